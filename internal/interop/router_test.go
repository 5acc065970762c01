//go:build unix

package interop

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience bounds each process. Only a failing test uses it up.
const patience = 2 * time.Minute

// scratch holds binaries and sockets. Its path is short enough for the latter.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "freshet"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func build(name, source string) (string, error) {
	binary := filepath.Join(scratch, name)
	if output, err := exec.Command("go", "build", "-C", source, "-buildvcs=false", "-o", binary, ".").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", name, err, output)
	}
	return binary, nil
}

var freshetBinary = sync.OnceValues(func() (string, error) { return build("freshet", "../../cmd/freshet") })

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// command makes a process that ends with the test at the latest.
func command(t *testing.T, program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	cmd := exec.CommandContext(ctx, program, args...)
	t.Cleanup(func() {
		cancel()
		_ = cmd.Wait() // fails if the test has waited already
	})
	return cmd
}

func output(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := command(t, program, args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return stdout
}

type routerProcess struct {
	*exec.Cmd
	log       *bufio.Reader
	socket    string
	unix, tcp string // URIs
}

func startRouter(t *testing.T) *routerProcess {
	t.Helper()
	binary, err := freshetBinary()
	must(t, err)
	folder, err := os.MkdirTemp(scratch, "")
	must(t, err)
	r := &routerProcess{socket: filepath.Join(folder, "s")}
	r.Cmd = command(t, binary, "router", "--listen", "unix://"+r.socket, "--listen", "tcp://127.0.0.1:0")
	stderr, err := r.StderrPipe()
	must(t, err)
	must(t, r.Start())
	r.log = bufio.NewReader(stderr)
	for _, uri := range []*string{&r.unix, &r.tcp} {
		line, err := r.log.ReadString('\n')
		var found bool
		if _, *uri, found = strings.Cut(strings.TrimSpace(line), "msg=listening uri="); !found {
			t.Fatalf("the router said %q, then %v", line, err)
		}
	}
	return r
}

// stop checks that a signal ends the router cleanly, with no packet misread.
func (r *routerProcess) stop(t *testing.T, signal os.Signal) {
	t.Helper()
	must(t, r.Process.Signal(signal))
	log, err := io.ReadAll(r.log)
	if err = errors.Join(err, r.Wait()); err != nil || !bytes.Contains(log, []byte("msg=stopped")) || bytes.Contains(log, []byte("drops.malformed")) {
		t.Fatalf("the router ended with %v:\n%s", err, log)
	}
	if _, err := os.Lstat(r.socket); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the socket file is left: %v", err)
	}
}

func TestASignalStopsTheRouterCleanly(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		startRouter(t).stop(t, signal)
	}
}
