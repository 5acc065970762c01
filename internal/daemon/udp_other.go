//go:build !linux

package daemon

import (
	"net"
	"net/netip"
)

// udpAddress is a peer's address. The zero value is the peer of a connected socket.
type udpAddress = netip.AddrPort

// udpSocket moves one datagram a system call. These systems drop a datagram
// that they have no room for, so sending does not wait for a peer.
type udpSocket struct {
	conn     *net.UDPConn
	buffer   [datagramRoom]byte
	received [1]datagram
	// skipping is set from a datagram's loss to the end of its packet, whose rest is no use.
	skipping bool
	drops    *uint64
}

// newUDPSocket makes a socket that adds to drops for each packet it cannot send.
func newUDPSocket(conn *net.UDPConn, drops *uint64) (*udpSocket, error) {
	growBuffers(conn)
	return &udpSocket{conn: conn, drops: drops}, nil
}

// read waits for a datagram, which lasts until the next read.
func (s *udpSocket) read() ([]datagram, error) {
	n, from, err := s.conn.ReadFromUDPAddrPort(s.buffer[:])
	if err != nil && n < datagramRoom { // Windows calls an oversized datagram an error
		return nil, err
	}
	s.received[0] = datagram{s.buffer[:n], from}
	return s.received[:], nil
}

// send borrows a datagram, which either opens a packet or continues the last.
func (s *udpSocket) send(bytes []byte, to udpAddress, opens bool) {
	if s.skipping && !opens {
		return
	}
	var err error
	if to.IsValid() {
		_, err = s.conn.WriteToUDPAddrPort(bytes, to)
	} else {
		_, err = s.conn.Write(bytes)
	}
	if s.skipping = err != nil; s.skipping {
		*s.drops++
	}
}

func (s *udpSocket) flush() {}
