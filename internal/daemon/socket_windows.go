package daemon

import (
	"net"

	"golang.org/x/sys/windows"
)

const errRefused = windows.WSAECONNREFUSED

// socket makes do with package net: a waiting read holds its buffer, and a
// stream's writes all go through its draining goroutine.
type socket struct {
	conn    net.Conn
	buffers bufferPool
}

func newSocket(conn net.Conn, buffers bufferPool) (*socket, error) {
	return &socket{conn, buffers}, nil
}

func (s *socket) read(prefix []byte) ([]byte, error) {
	buffer := append(s.buffers.get(), prefix...)
	n, err := s.conn.Read(buffer[len(prefix):bufferSize])
	if n == 0 && err != nil {
		s.buffers.put(buffer)
		return nil, err
	}
	return buffer[:len(prefix)+n], nil
}

func (s *socket) tryWrite([]byte) int { return 0 }
