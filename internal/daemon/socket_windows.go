package daemon

import (
	"net"

	"golang.org/x/sys/windows"
)

const errRefused = windows.WSAECONNREFUSED

func newSocket(conn net.Conn, buffers bufferPool) (streamSocket, error) {
	return plainSocket{conn, buffers}, nil
}
