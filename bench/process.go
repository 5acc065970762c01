package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

const (
	// commandLimit ends a program that hangs.
	commandLimit = 30 * time.Minute
	startLimit   = time.Minute
)

// A process is a program that runs in the scratch folder, which is also its home.
type process struct {
	cmd            *exec.Cmd
	stdout, stderr bytes.Buffer
	kill           context.CancelFunc

	// The rest may be read once done is closed.
	done    chan struct{}
	err     error
	elapsed time.Duration
}

func (b *bench) start(ctx context.Context, env []string, program string, args ...string) *process {
	ctx, kill := context.WithTimeout(ctx, commandLimit)
	p := &process{cmd: exec.CommandContext(ctx, program, args...), kill: kill, done: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = b.scratch, &p.stdout, &p.stderr, time.Second
	p.cmd.Env = append(append(os.Environ(), "HOME="+b.scratch), env...)
	go func() {
		defer close(p.done)
		defer kill()
		begun := time.Now()
		p.err = p.cmd.Run()
		p.elapsed = time.Since(begun)
	}()
	return p
}

// wait returns once the program has ended, with an error unless it succeeded.
func (p *process) wait() error {
	if <-p.done; p.err != nil {
		return fmt.Errorf("%s: %w\n%s", filepath.Base(p.cmd.Path), p.err, p.lastWords())
	}
	return nil
}

// stop kills the program, and may be called again.
func (p *process) stop() {
	p.kill()
	<-p.done
}

func (p *process) lastWords() []byte {
	text := bytes.TrimSpace(p.stderr.Bytes())
	return text[max(0, len(text)-2000):]
}

// await polls until a server is ready. If it never is, it is stopped.
func (p *process) await(ready func() error) error {
	for begun := time.Now(); ; {
		err := ready()
		if err == nil {
			return nil
		}
		select {
		case <-time.After(20 * time.Millisecond):
			if time.Since(begun) < startLimit {
				continue
			}
		case <-p.done:
		}
		p.stop()
		return fmt.Errorf("%s did not start: %w\n%s", filepath.Base(p.cmd.Path), err, p.lastWords())
	}
}

// result waits for a program, and decodes the JSON that it printed.
func result[T any](p *process) (value T, err error) {
	if err := p.wait(); err != nil {
		return value, err
	}
	if err := json.Unmarshal(p.stdout.Bytes(), &value); err != nil {
		return value, fmt.Errorf("the output of %s: %w", filepath.Base(p.cmd.Path), err)
	}
	return value, nil
}

// onlyRow is result for a table that should have one row.
func onlyRow[T any](p *process) (row T, err error) {
	rows, err := result[[]T](p)
	if err != nil {
		return row, err
	} else if len(rows) != 1 {
		return row, fmt.Errorf("%s printed %d rows, not one", filepath.Base(p.cmd.Path), len(rows))
	}
	return rows[0], nil
}

// socket is where the one forwarder that runs at a time listens.
func (b *bench) socket() string { return filepath.Join(b.scratch, "ndn.sock") }

func (b *bench) socketURI() string { return "unix://" + filepath.ToSlash(b.socket()) }

// listen starts a forwarder, and waits for its socket.
func (b *bench) listen(ctx context.Context, program string, args ...string) (*process, error) {
	if err := os.RemoveAll(b.socket()); err != nil {
		return nil, err
	}
	p := b.start(ctx, nil, program, args...)
	return p, p.await(func() error {
		conn, err := net.Dial("unix", b.socket())
		if err != nil {
			return err
		}
		return conn.Close()
	})
}

// write makes a file in the scratch folder.
func (b *bench) write(name, text string) error {
	return os.WriteFile(filepath.Join(b.scratch, name), []byte(text), 0o600)
}
