package httpd

import (
	"errors"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"
)

// limitedListener bounds the open connections, and how long each may stall a write.
type limitedListener struct {
	net.Listener
	log     *slog.Logger
	stall   time.Duration
	slots   chan struct{}
	refused uint64
}

func (l *limitedListener) Accept() (net.Conn, error) {
	for {
		accepted, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		select {
		case l.slots <- struct{}{}:
			return &conn{Conn: accepted, stall: l.stall, release: sync.OnceFunc(func() { <-l.slots })}, nil
		default:
		}
		_ = accepted.Close() // nothing was written to it
		// Logged at each doubling, so that a flood cannot fill the log.
		if l.refused++; l.refused&(l.refused-1) == 0 {
			l.log.Warn("too many HTTP connections: refused one", "limit", cap(l.slots), "refused", l.refused)
		}
	}
}

type conn struct {
	net.Conn
	stall   time.Duration
	release func()
}

// Write fails only if the peer takes nothing for the whole stall. It tries several
// times in that while, as the kernel wakes a writer only once much room is free.
func (c *conn) Write(p []byte) (written int, err error) {
	const tries = 4
	for idle := 0; idle < tries; idle++ {
		if err = c.SetWriteDeadline(time.Now().Add(c.stall / tries)); err != nil {
			break
		}
		var n int
		n, err = c.Conn.Write(p[written:])
		if written += n; !errors.Is(err, os.ErrDeadlineExceeded) {
			break
		}
		if n > 0 {
			idle = -1
		}
	}
	return written, err
}

// CloseWrite lets the server deliver a refusal before it closes on unread bytes.
func (c *conn) CloseWrite() error { return c.Conn.(*net.TCPConn).CloseWrite() }

func (c *conn) Close() error {
	c.release()
	return c.Conn.Close()
}
