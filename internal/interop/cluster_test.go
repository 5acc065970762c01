//go:build unix

package interop

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

const (
	prefix = "/live"
	lease  = 200 * time.Millisecond
)

// process is a router or an origin that a test can kill, pause and start again.
type process struct {
	name string
	args []string
	log  *os.File
	cmd  *exec.Cmd
}

func (p *process) start(t *testing.T) {
	t.Helper()
	binary, err := freshetBinary()
	must(t, err)
	p.cmd = command(t, binary, p.args...)
	p.cmd.Stderr = p.log
	must(t, p.cmd.Start())
}

// kill checks that it was the signal that ended the process.
func (p *process) kill(t *testing.T) {
	t.Helper()
	must(t, p.cmd.Process.Kill())
	err := p.cmd.Wait()
	if status := p.cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGKILL {
		t.Fatalf("%s had ended by itself: %v", p.name, err)
	}
}

// pause returns once the kernel has stopped the process.
func (p *process) pause(t *testing.T) {
	t.Helper()
	must(t, p.cmd.Process.Signal(syscall.SIGSTOP))
	var status syscall.WaitStatus
	err := error(syscall.EINTR)
	for errors.Is(err, syscall.EINTR) {
		_, err = syscall.Wait4(p.cmd.Process.Pid, &status, syscall.WUNTRACED, nil)
	}
	if err != nil || status.Exited() || status.Signaled() {
		t.Fatalf("%s did not stop: status %#x, %v", p.name, status, err)
	}
}

func (p *process) resume(t *testing.T) {
	t.Helper()
	must(t, p.cmd.Process.Signal(syscall.SIGCONT))
}

// cluster is an origin and three routers.
type cluster struct {
	folder      string
	readTimeout time.Duration
	dir         string // the origin's
	origin      *process
	routers     [3]*process
	uris        [3]string
}

// newCluster lays out a cluster, none of whose processes runs yet.
func newCluster(t *testing.T) *cluster {
	t.Helper()
	folder, err := os.MkdirTemp(scratch, "")
	must(t, err)
	c := &cluster{folder: folder, dir: filepath.Join(folder, "origin"), readTimeout: 4 * lease}
	for i := range c.uris {
		c.uris[i] = "unix://" + filepath.Join(folder, fmt.Sprint("router", i))
	}
	return c
}

func (c *cluster) start(t *testing.T, name string, args ...string) *process {
	t.Helper()
	log, err := os.Create(filepath.Join(c.folder, name+".log"))
	must(t, err)
	t.Cleanup(func() {
		if text, _ := os.ReadFile(log.Name()); t.Failed() {
			t.Logf("%s said:\n%s", name, text)
		}
		log.Close()
	})
	p := &process{name: name, args: args, log: log}
	p.start(t)
	return p
}

// startCluster puts the origin at the head of a chain.
func startCluster(t *testing.T, scheme string) *cluster {
	t.Helper()
	c := newCluster(t)
	for i := range c.routers {
		args := []string{"router", "--listen", c.uris[i]}
		if i > 0 {
			args = append(args, "--route", prefix+"="+c.uris[i-1])
		}
		c.routers[i] = c.start(t, fmt.Sprint("router", i), args...)
	}
	// Of the test's three objects, one at a time is pushed and the others are removed.
	c.origin = c.start(t, "origin", "origin", prefix, "--dir", c.dir, "--connect", c.uris[0],
		"--consistency", scheme, "--lease", lease.String(), "--renew", "1")
	return c
}
