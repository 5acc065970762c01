//go:build unix

package daemon

import (
	"errors"
	"io"
	"net"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

const errRefused = unix.ECONNREFUSED

// socket is what package net lacks: a read that holds no buffer while it waits,
// and a write that does not wait. One goroutine at a time may do each.
type socket struct {
	plainSocket
	raw syscall.RawConn

	// The callbacks are made once and take their arguments from here, because a
	// closure for each call would be allocated.
	onReadable func(fd uintptr) bool
	prefix     []byte
	filled     []byte
	readErr    error

	onWritable func(fd uintptr)
	outgoing   []byte
	written    int
}

func newSocket(conn net.Conn, buffers bufferPool) (streamSocket, error) {
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return nil, err
	}
	s := &socket{plainSocket: plainSocket{conn, buffers}, raw: raw}
	s.onReadable, s.onWritable = s.readNow, s.writeNow
	return s, nil
}

func (s *socket) read(prefix []byte) ([]byte, error) {
	s.prefix = prefix
	if err := s.raw.Read(s.onReadable); err != nil {
		return nil, err
	}
	filled := s.filled
	s.filled = nil
	return filled, s.readErr
}

func (s *socket) readNow(fd uintptr) bool {
	buffer := s.buffers.get()[:bufferSize]
	n, err := readSocket(fd, buffer[len(s.prefix):])
	for errors.Is(err, unix.EINTR) {
		n, err = readSocket(fd, buffer[len(s.prefix):])
	}
	if n > 0 {
		s.filled = buffer[:copy(buffer, s.prefix)+n]
		return true
	}
	s.buffers.put(buffer)
	switch {
	case errors.Is(err, unix.EAGAIN):
		return false
	case err == nil:
		s.readErr = io.EOF
	default:
		s.readErr = os.NewSyscallError("read", err)
	}
	return true
}

func (s *socket) tryWrite(b []byte) int {
	s.outgoing, s.written = b, 0
	_ = s.raw.Control(s.onWritable) // fails only on a closed socket, which takes nothing
	s.outgoing = nil
	return s.written
}

func (s *socket) writeNow(fd uintptr) {
	n, _ := writeSocket(fd, s.outgoing)
	s.written = max(n, 0)
}
