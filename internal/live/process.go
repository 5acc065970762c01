package live

import (
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
)

const (
	// answerTimeout is far more than a router needs, even on a crowded machine.
	answerTimeout = time.Minute
	// exitTimeout is how long routers have to stop before they are killed.
	exitTimeout = 5 * time.Second
	// maxStderr keeps the start of what a router says, where a panic names its cause.
	maxStderr = 8 << 10
)

// process is a router's process, as its parent sees it.
type process struct {
	name    string
	plan    *routerPlan
	cmd     *exec.Cmd
	stdin   io.Closer
	orders  *gob.Encoder
	answers *gob.Decoder
	exited  chan struct{}
}

// startProcess runs command, and calls onExit when it ends, for whatever reason.
func startProcess(command []string, name string, plan *routerPlan, onExit func(error)) (*process, error) {
	cmd, stderr := exec.Command(command[0], command[1:]...), new(headWriter)
	cmd.SysProcAttr, cmd.Stderr = ownProcessGroup(), stderr
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{name, plan, cmd, stdin, gob.NewEncoder(stdin), gob.NewDecoder(stdout), make(chan struct{})}
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // ProcessState says as much
		said := strings.TrimSpace(string(stderr.head))
		if said != "" {
			said = ":\n" + said
		}
		onExit(fmt.Errorf("the router %q stopped (%v)%s", name, cmd.ProcessState, said))
	}()
	return p, nil
}

// ask gives an order and waits for its answer. The process's exit must end ctx.
func (p *process) ask(ctx context.Context, o order) (counts, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, answerTimeout,
		fmt.Errorf("the router %q did not answer within %v", p.name, answerTimeout))
	defer cancel()
	answered := make(chan counts, 1)
	go func() {
		// A pipe fails when the process exits, and the exit tells more of why.
		var answer counts
		if p.orders.Encode(o) == nil && p.answers.Decode(&answer) == nil {
			answered <- answer
		}
	}()
	select {
	case answer := <-answered:
		return answer, nil
	case <-ctx.Done():
		return counts{}, context.Cause(ctx)
	}
}

// stop ends the process, and removes what it leaves if it was killed.
func (p *process) stop() error {
	_ = p.stdin.Close() // already closed if the process has exited
	select {
	case <-p.exited:
	case <-time.After(exitTimeout):
		_ = p.cmd.Process.Kill() // fails only if it has just exited
		<-p.exited
	}
	return os.RemoveAll(p.plan.Folder)
}

// headWriter keeps the first maxStderr bytes written to it.
type headWriter struct{ head []byte }

func (w *headWriter) Write(b []byte) (int, error) {
	w.head = append(w.head, b[:min(len(b), maxStderr-len(w.head))]...)
	return len(b), nil
}
