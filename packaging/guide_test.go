//go:build unix

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/freshet-ndn/freshet/internal/cli"
	"github.com/freshet-ndn/freshet/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"freshet": func() { os.Exit(cli.Main()) }})
}

func TestOperatingGuide(t *testing.T) { followGuide(t, shell{path: os.Getenv("PATH")}) }

// TestInstalled tries the program that FRESHET_INSTALLED names. Root runs it as FRESHET_USER, or as nobody.
func TestInstalled(t *testing.T) {
	program := os.Getenv("FRESHET_INSTALLED")
	if program == "" {
		t.Skip("needs the program that FRESHET_INSTALLED names")
	}
	s := shell{path: filepath.Dir(program) + ":/usr/bin:/bin", user: unprivileged(t)}
	if said := s.run(t, "id -u; freshet --version"); !regexp.MustCompile(`^[1-9]\d*\nfreshet version v\d+\.`).MatchString(said) {
		t.Errorf("the user and the version are %q", said)
	}
	followGuide(t, s)

	said := s.run(t, "freshet live --set consistency.scheme=strict --set warmup=200 --set requests=600 --json 2>log || cat log")
	var points []map[string]float64
	if err := json.Unmarshal([]byte(said), &points); err != nil || len(points) != 1 {
		t.Fatalf("%v: %s", err, said)
	}
	if p := points[0]; p["requests"] != 600 || p["hit_ratio"] == 0 || p["stale_reads"]+p["failed_reads"] > 0 {
		t.Errorf("live gave %s", said)
	}
}

var fencedBlock = regexp.MustCompile("(?s)```(sh|text)\n(.*?)```")

// followGuide runs the walk-through's commands. Each line of output that it shows must appear, in order.
func followGuide(t *testing.T, s shell) {
	testenv.Program(t, "curl")
	page, err := os.ReadFile("../docs/operating.md")
	must(t, err)
	_, walk, _ := strings.Cut(string(page), "\n## Walk-through\n")
	walk, _, _ = strings.Cut(walk, "\n## ")
	blocks := map[string]string{}
	for _, block := range fencedBlock.FindAllStringSubmatch(walk, -1) {
		blocks[block[1]] += block[2]
	}
	if blocks["sh"] == "" || blocks["text"] == "" {
		t.Fatal("the page has no walk-through")
	}
	ports := freePorts(t, 2)
	said := s.run(t, fmt.Sprintf("LINK_PORT=%d HTTP_PORT=%d\n%s", ports[0], ports[1], blocks["sh"]))
	rest := "\n" + said
	for line := range strings.Lines(blocks["text"]) {
		at := strings.Index(rest, "\n"+line)
		if at < 0 {
			t.Fatalf("%q is missing from:\n%s", line, said)
		}
		rest = rest[at+len(line):]
	}
}

type shell struct {
	path string
	user *syscall.Credential
}

// run runs a script in an empty home, and ends all that it started.
func (s shell) run(t *testing.T, script string) string {
	t.Helper()
	home, err := os.MkdirTemp("", "guide") // short enough for sockets, and outside the test's private folder
	must(t, err)
	defer os.RemoveAll(home)
	if s.user != nil {
		must(t, os.Chown(home, int(s.user.Uid), int(s.user.Gid)))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	cmd.Dir, cmd.Env, cmd.WaitDelay = home, []string{"PATH=" + s.path, "HOME=" + home, "TMPDIR=" + home}, time.Second
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: s.user}
	said, err := cmd.CombinedOutput()
	if err != nil {
		if cmd.Process != nil {
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // there may be none left
		}
		t.Fatalf("%v, after:\n%s", err, said)
	}
	return string(said)
}

func unprivileged(t *testing.T) *syscall.Credential {
	if os.Getuid() != 0 {
		return nil
	}
	account, err := user.Lookup(cmp.Or(os.Getenv("FRESHET_USER"), "nobody"))
	must(t, err)
	uid, err := strconv.ParseUint(account.Uid, 10, 32)
	must(t, err)
	gid, err := strconv.ParseUint(account.Gid, 10, 32)
	must(t, err)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func freePorts(t *testing.T, count int) (ports []int) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
