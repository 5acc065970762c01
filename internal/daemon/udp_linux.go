package daemon

import (
	"encoding/binary"
	"net"
	"net/netip"
	"os"
	"strconv"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// udpBatch is the most datagrams that one system call moves.
const udpBatch = 32

// udpAddress is a peer's address as the kernel spells it, in either family.
// The zero value is the peer of a connected socket.
type udpAddress unix.RawSockaddrInet6

func (a udpAddress) String() string {
	port := binary.BigEndian.Uint16(binary.NativeEndian.AppendUint16(nil, a.Port))
	if a.Family == unix.AF_INET {
		return netip.AddrPortFrom(netip.AddrFrom4((*unix.RawSockaddrInet4)(unsafe.Pointer(&a)).Addr), port).String()
	}
	ip := netip.AddrFrom16(a.Addr)
	if a.Scope_id != 0 {
		ip = ip.WithZone(strconv.Itoa(int(a.Scope_id)))
		if device, err := net.InterfaceByIndex(int(a.Scope_id)); err == nil {
			ip = ip.WithZone(device.Name)
		}
	}
	return netip.AddrPortFrom(ip, port).String()
}

// messageVector is the argument of recvmmsg or sendmmsg.
type messageVector struct {
	headers [udpBatch]struct {
		unix.Msghdr
		size uint32
	}
	data  [udpBatch]unix.Iovec
	peers [udpBatch]udpAddress
}

// set points message i at bytes and, if it is addressed, at peers[i].
func (v *messageVector) set(i int, bytes []byte, addressed bool) {
	v.data[i].Base = &bytes[0]
	v.data[i].SetLen(len(bytes))
	header := &v.headers[i].Msghdr
	*header = unix.Msghdr{Iov: &v.data[i], Iovlen: 1}
	if addressed {
		header.Name, header.Namelen = (*byte)(unsafe.Pointer(&v.peers[i])), unix.SizeofSockaddrInet6
	}
}

// call moves some of the messages from start up to end, without waiting, and returns how many.
func (v *messageVector) call(trap, fd uintptr, start, end int) (int, syscall.Errno) {
	n, _, errno := unix.RawSyscall6(trap, fd, uintptr(unsafe.Pointer(&v.headers[start])), uintptr(end-start), unix.MSG_DONTWAIT, 0, 0)
	return int(n), errno
}

// udpSocket moves datagrams in batches, and never waits for one to fill. One
// goroutine at a time may read, and one may send and flush.
type udpSocket struct {
	raw syscall.RawConn
	// The callbacks are made once, because a closure for each call would be allocated.
	onReadable func(fd uintptr) bool
	onWritable func(fd uintptr)

	in messageVector
	// slots is how many of in have a buffer. It grows when a read fills them, so a quiet socket stays small.
	slots    int
	received []datagram
	readErr  error

	out    messageVector
	bytes  []byte
	queued int
	// opens marks the datagrams that begin a packet.
	opens [udpBatch]bool
	// skipping is set from a datagram's loss to the end of its packet, whose rest is no use.
	skipping bool
	drops    *uint64
}

// newUDPSocket makes a socket that adds to drops for each packet it cannot send.
func newUDPSocket(conn *net.UDPConn, drops *uint64) (*udpSocket, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	growBuffers(conn)
	s := &udpSocket{raw: raw, drops: drops}
	s.onReadable, s.onWritable = s.readNow, s.writeNow
	return s, nil
}

// read waits for a datagram, and returns it with those behind it. They last until the next read.
func (s *udpSocket) read() ([]datagram, error) {
	if len(s.received) == s.slots {
		for want := min(2*s.slots+1, udpBatch); s.slots < want; s.slots++ {
			s.in.set(s.slots, make([]byte, datagramRoom), true)
		}
	}
	s.received, s.readErr = s.received[:0], nil
	if err := s.raw.Read(s.onReadable); err != nil {
		return nil, err
	}
	return s.received, s.readErr
}

func (s *udpSocket) readNow(fd uintptr) bool {
	n, errno := s.in.call(unix.SYS_RECVMMSG, fd, 0, s.slots)
	if errno == unix.EAGAIN {
		return false
	}
	if errno != 0 {
		s.readErr = os.NewSyscallError("recvmmsg", errno)
		return true
	}
	for i := range n {
		s.received = append(s.received, datagram{unsafe.Slice(s.in.data[i].Base, s.in.headers[i].size), s.in.peers[i]})
	}
	return true
}

// send borrows a datagram, which either opens a packet or continues the last, and sends it by the next flush.
func (s *udpSocket) send(bytes []byte, to udpAddress, opens bool) {
	i, start := s.queued, len(s.bytes)
	s.bytes = append(s.bytes, bytes...) // if this moves them, earlier messages keep the old copy
	s.out.peers[i], s.opens[i] = to, opens
	s.out.set(i, s.bytes[start:], to != udpAddress{})
	if s.queued++; s.queued == udpBatch {
		s.flush()
	}
}

func (s *udpSocket) flush() {
	if s.queued > 0 {
		_ = s.raw.Control(s.onWritable) // fails only on a closed socket, whose faces are closing
		s.queued, s.bytes = 0, s.bytes[:0]
	}
}

// writeNow carries on past a failure, as the next datagram may be for another peer.
func (s *udpSocket) writeNow(fd uintptr) {
	for i := 0; i < s.queued; {
		if s.skipping = s.skipping && !s.opens[i]; s.skipping {
			i++
		} else if n, errno := s.out.call(unix.SYS_SENDMMSG, fd, i, s.queued); errno == 0 {
			i += n
		} else {
			*s.drops++
			s.skipping = true
			i++
		}
	}
}
