package daemon

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"net"
	"os"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// keepAliveInterval is short enough for a NAT's mapping, too.
	keepAliveInterval = 25 * time.Second
	// udpBufferSize is asked of the kernel, whose default overflows with one window of large Data.
	udpBufferSize = 4 << 20
	// datagramRoom has a byte to spare, to tell an oversized datagram.
	datagramRoom = ndn.MaxPacketSize + 1
	// idlePacket is an LpPacket with nothing in it.
	idlePacket = "\x64\x00"
)

var errIdleFace = errors.New("the peer went quiet")

type datagram struct {
	bytes []byte
	from  udpAddress
}

// datagrams is the transport of a UDP face.
type datagrams struct {
	driver     *Driver
	socket     *udpSocket
	to         udpAddress
	conn       net.Conn // nil if the socket is a listener's
	mtu        int
	fragmenter ndn.Fragmenter
}

func newDatagrams(d *Driver, socket *udpSocket, endpoint Endpoint) *datagrams {
	return &datagrams{
		driver:     d,
		socket:     socket,
		mtu:        cmp.Or(endpoint.MTU, DefaultMTU),
		fragmenter: ndn.Fragmenter{Sequence: rand.Uint64()},
	}
}

func (t *datagrams) send(frame []byte) {
	opens := true
	err := t.fragmenter.Split(frame, t.mtu, func(fragment []byte) {
		t.socket.send(fragment, t.to, opens)
		opens = false
	})
	if err != nil {
		t.driver.counters.Unsendable++
	}
}

func (t *datagrams) flush() { t.socket.flush() }

func (t *datagrams) close() {
	if t.conn != nil {
		_ = t.conn.Close()
	}
}

// serve feeds the node from an outgoing face until the peer's host refuses a
// datagram. It sends keep-alives, which hold the peer's face open.
func (t *datagrams) serve(f *face) error {
	d := t.driver
	interval := min(keepAliveInterval, d.options.UDPIdle/4)
	for {
		d.mu.Lock()
		t.socket.send([]byte(idlePacket), t.to, true)
		t.socket.flush()
		d.mu.Unlock()
		err := readFor(t.conn, interval, func() error {
			batch, err := t.socket.read()
			if err == nil {
				d.enter()
				for _, in := range batch {
					if d.admitDatagram(in.bytes) {
						d.receive(f, in.bytes)
					}
				}
				d.leave()
			} else if errors.Is(err, errRefused) && f.dialer.ignoresRefusals {
				return nil
			}
			return err
		})
		if err != nil {
			return err
		}
	}
}

// readFor repeats a read until a period has passed, or until it fails.
func readFor(conn net.Conn, period time.Duration, read func() error) error {
	err := conn.SetReadDeadline(time.Now().Add(period))
	for err == nil {
		err = read()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	return err
}

// admitDatagram counts a datagram, and reports whether it holds exactly one frame.
func (d *Driver) admitDatagram(datagram []byte) bool {
	d.counters.BytesIn += uint64(len(datagram))
	if len(datagram) > ndn.MaxPacketSize {
		d.counters.Oversized++
		return false
	}
	if size, err := ndn.FrameSize(datagram); err != nil || size == 0 || size != len(datagram) {
		d.counters.Malformed++
		return false
	}
	return true
}

func growBuffers(conn *net.UDPConn) {
	// The kernel grants what it will, and the default still works.
	_ = conn.SetReadBuffer(udpBufferSize)
	_ = conn.SetWriteBuffer(udpBufferSize)
}

// udpListener makes a face for each address that sends to its socket.
type udpListener struct {
	driver   *Driver
	endpoint Endpoint
	conn     *net.UDPConn
	socket   *udpSocket
	peers    map[udpAddress]*udpPeer
}

type udpPeer struct {
	face
	heard time.Duration
}

func (l *udpListener) serve() {
	d := l.driver
	read := func() error {
		batch, err := l.socket.read()
		if err == nil {
			d.enter()
			for _, in := range batch {
				l.deliver(in.from, in.bytes)
			}
			d.leave()
		}
		return err
	}
	for {
		err := readFor(l.conn, d.options.UDPIdle/4, read)
		if errors.Is(err, net.ErrClosed) {
			l.closePeers(ndn.Never, err)
			return
		}
		if err != nil {
			d.log.Warn("cannot read", "uri", l.endpoint.URI, "error", err)
			sleep(d.ctx, retryPause)
		}
		l.closePeers(Now()-d.options.UDPIdle, errIdleFace)
	}
}

func (l *udpListener) deliver(from udpAddress, datagram []byte) {
	d := l.driver
	if !d.admitDatagram(datagram) {
		return
	}
	peer := l.peers[from]
	if peer != nil && peer.closed { // by a command
		delete(l.peers, from)
		d.udpPeers--
		peer = nil
	}
	if peer == nil {
		if peer = l.open(from); peer == nil {
			return
		}
	}
	peer.heard = d.now
	d.receive(&peer.face, datagram)
}

func (l *udpListener) open(from udpAddress) *udpPeer {
	d := l.driver
	name := address{"udp", from.String()}
	if d.udpPeers >= d.options.MaxUDPFaces {
		d.refuseFace(name)
		return nil
	}
	transport := newDatagrams(d, l.socket, l.endpoint)
	transport.to = from
	peer := &udpPeer{face: face{peer: name, self: addressOf(l.conn.LocalAddr()), transport: transport, reassembler: new(ndn.Reassembler)}}
	if !d.openFace(&peer.face, l.endpoint) {
		return nil
	}
	l.peers[from] = peer
	d.udpPeers++
	return peer
}

// closePeers closes the faces last heard from before a time.
func (l *udpListener) closePeers(before time.Duration, cause error) {
	d := l.driver
	d.enter()
	defer d.leave()
	for from, peer := range l.peers {
		if peer.heard < before {
			delete(l.peers, from)
			d.udpPeers--
			d.closeFace(&peer.face, cause)
		}
	}
}
