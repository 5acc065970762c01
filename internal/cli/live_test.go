//go:build unix

package cli

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/live"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const livePatience = time.Minute

// liveRun is freshet live on three routers, as the leader of a process group.
type liveRun struct {
	*exec.Cmd
	stdout *bufio.Scanner
	stderr strings.Builder
	temp   string
	// alive reaches its end when the parent and every router, which all inherit the other end, have exited.
	alive *os.File
}

func startLive(t *testing.T, args ...string) *liveRun {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	topology := filepath.Join(t.TempDir(), "line.txt")
	must(os.WriteFile(topology, []byte("a b\nb c\n"), 0o600))
	temp, err := os.MkdirTemp("/tmp", "live") // short enough for live to use it
	must(err)
	t.Cleanup(func() { must(os.RemoveAll(temp)) })
	ctx, cancel := context.WithTimeout(t.Context(), livePatience)
	t.Cleanup(cancel)

	args = append([]string{"live", "abilene", "--set", "topology.source=" + topology, "--set", "warmup=0"}, args...)
	r := &liveRun{Cmd: exec.CommandContext(ctx, "freshet", args...), temp: temp}
	alive, inherited, err := os.Pipe()
	must(err)
	t.Cleanup(func() { must(alive.Close()) })
	r.alive, r.ExtraFiles = alive, []*os.File{inherited}
	r.Env, r.Stderr, r.SysProcAttr = append(os.Environ(), "TMPDIR="+temp), &r.stderr, &syscall.SysProcAttr{Setpgid: true}
	stdout, err := r.StdoutPipe()
	must(err)
	r.stdout = bufio.NewScanner(stdout)
	must(r.Start())
	must(inherited.Close())
	return r
}

// end signals the process group, checks that nothing is left, and returns the exit code.
func (r *liveRun) end(t *testing.T, signal syscall.Signal) int {
	t.Helper()
	if err := syscall.Kill(-r.Process.Pid, signal); err != nil {
		t.Fatal(err)
	}
	_ = r.Wait() // the exit code says as much
	if err := r.alive.SetReadDeadline(time.Now().Add(livePatience)); err != nil {
		t.Fatal(err)
	}
	if _, err := r.alive.Read(make([]byte, 1)); os.IsTimeout(err) {
		t.Error("a router outlived its parent")
	}
	if left, err := os.ReadDir(r.temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v (%v)", left, err)
	}
	return r.ProcessState.ExitCode()
}

func (r *liveRun) awaitSockets(t *testing.T, count int) {
	t.Helper()
	for deadline := time.Now().Add(livePatience); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if sockets, _ := filepath.Glob(r.temp + "/*/router.sock"); len(sockets) >= count {
			return
		}
	}
	t.Fatalf("fewer than %d routers came up", count)
}

func TestLiveLeavesNothingBehind(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		for phase, settle := range map[string]time.Duration{"starting": 0, "playing": 500 * time.Millisecond} {
			t.Run(fmt.Sprint(signal, " while ", phase), func(t *testing.T) {
				t.Parallel()
				r := startLive(t, "--set", "consistency.scheme=pior")
				r.awaitSockets(t, 1)
				time.Sleep(settle)
				code := r.end(t, signal)
				if signal != syscall.SIGKILL && (code != 1 || !strings.HasSuffix(r.stderr.String(), "minutes\nfreshet: interrupted\n")) {
					t.Errorf("exit %d after %q", code, &r.stderr)
				}
			})
		}
	}
}

func TestLiveKeepServesReads(t *testing.T) {
	t.Parallel()
	r := startLive(t, "--keep", "--set", "requests=10", "--vary", "consistency.scheme=nocache,pior")
	var printed string
	for !strings.Contains(printed, "popular object") && r.stdout.Scan() {
		printed += r.stdout.Text() + "\n"
	}
	match := regexp.MustCompile(`(?ms)^c +\d+ +unix://(\S+)$.*object is (\S+)$`).FindStringSubmatch(printed)
	if match == nil {
		t.Fatalf("no socket or name in %q", printed)
	}
	if folders, _ := os.ReadDir(r.temp); len(folders) != 3 {
		t.Errorf("%d routers are up, want the last point's 3", len(folders))
	}
	name := ndn.MustParseName(match[2])
	if answer := readOnce(t, match[1], name); answer.Kind != ndn.Data || !answer.Subject.Equal(name) || answer.Size != 1024 {
		t.Errorf("got %v of %d bytes, want the object", answer.Name, answer.Size)
	}
	if code := r.end(t, syscall.SIGINT); code != 0 {
		t.Errorf("exit %d after %q", code, &r.stderr)
	}
}

func readOnce(t *testing.T, socket string, name ndn.Name) (answer ndn.Packet) {
	t.Helper()
	conn, err := net.Dial("unix", socket)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	pool := new(ndn.Pool)
	interest := pool.NewInterest(name, ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true, Lifetime: livePatience})
	frame, err := ndn.AppendPacket(nil, &ndn.Packet{Message: interest, Nonce: 1, HasNonce: true})
	if err == nil {
		err = conn.SetDeadline(time.Now().Add(livePatience))
	}
	if err == nil {
		_, err = conn.Write(frame)
	}
	buffer, size := make([]byte, ndn.MaxPacketSize), 0
	if err == nil {
		size, err = conn.Read(buffer) // the router writes a packet at once
	}
	if err == nil {
		err = pool.Decode(buffer[:size], &answer)
	}
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestLiveRefusesTooManyRouters(t *testing.T) {
	var star []byte
	for leaf := range live.MaxRouters {
		star = fmt.Appendf(star, "hub leaf%d\n", leaf)
	}
	topology := filepath.Join(t.TempDir(), "star.txt")
	if err := os.WriteFile(topology, star, 0o600); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	code := execute(t.Context(), newRootCommand(), []string{"live", "--set", "topology.source=" + topology}, &stdout, &stderr)
	if code != 2 || !strings.Contains(stderr.String(), "129 routers, and live runs at most 128; freshet sim") {
		t.Errorf("exit %d after %q", code, &stderr)
	}
}
