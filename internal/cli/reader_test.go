//go:build unix

package cli

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestReaderScripts runs the sessions that read from a router and an origin of their own.
func TestReaderScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/reader",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			short, err := os.MkdirTemp("", "freshet") // $WORK is too long for a socket
			env.Defer(func() { os.RemoveAll(short) })
			env.Setenv("DIR", filepath.Join(short, "origin"))
			env.Setenv("NOBODY", "unix://"+filepath.Join(short, "nobody"))
			env.Setenv("NDN_CLIENT_TRANSPORT", "unix://"+filepath.Join(short, "router"))
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "noise": noise, "awaitmatch": awaitMatch},
	})
}

// noise is the script command "noise FILE BYTES".
func noise(ts *testscript.TestScript, _ bool, args []string) {
	size, err := strconv.Atoi(args[1])
	ts.Check(err)
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), content, 0o600))
}

// awaitMatch is the script command "awaitmatch PATTERN FILE": grep, until it succeeds.
func awaitMatch(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		text, _ := os.ReadFile(ts.MkAbs(args[1])) // it may not be there yet
		if pattern.Match(text) {
			return
		}
		if time.Since(start) > time.Minute {
			ts.Fatalf("no match in:\n%s", text)
		}
	}
}
