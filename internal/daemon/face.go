package daemon

import (
	"math"
	"net"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

// transport carries a face's frames. It is used inside the loop, so it never waits.
type transport interface {
	// send borrows a frame, and sends it now, by the next flush, or not at all.
	send(frame []byte)
	flush()
	// close makes the transport's reader, if it has one of its own, close the face.
	close()
}

// face is one connection, or one UDP peer.
type face struct {
	id          ndn.FaceID
	peer        address
	local       bool
	outgoing    bool
	transport   transport
	reassembler *ndn.Reassembler // nil on streams
	emulator    *emulator        // nil on a link that is not emulated
	self        address
	dialer      *Outgoing // nil if the peer opened it
	traffic     nfdmgmt.Traffic
	touched     bool
	closed      bool

	// authenticated is whether the peer has shown a certificate from the CA.
	authenticated bool
}

// serve runs a face on a connection, closes both, and returns the cause. The
// Outgoing is nil if the peer made the connection.
func (d *Driver) serve(conn net.Conn, endpoint Endpoint, c *Outgoing) error {
	defer conn.Close()
	f := &face{peer: addressOf(conn.RemoteAddr()), self: addressOf(conn.LocalAddr()), local: isLocal(conn) && !endpoint.NonLocal, outgoing: c != nil}
	read, err := d.attach(f, conn, endpoint)
	if err != nil {
		return err
	}

	d.enter()
	opened := (c == nil || c.ctx.Err() == nil) && d.openFace(f, endpoint)
	if opened && f.outgoing {
		c.opened(f)
	}
	d.leave()
	if !opened {
		return errNoRoom
	}

	err = read(f)

	d.enter()
	defer d.leave()
	if !f.outgoing {
		d.closeFace(f, err)
	} else if !f.closed {
		c.closed(err)
	}
	return err
}

// attach gives a face the transport for its connection, and returns what reads from it.
func (d *Driver) attach(f *face, conn net.Conn, endpoint Endpoint) (read func(*face) error, err error) {
	switch conn := conn.(type) {
	case *webConn:
		t := newWebSocket(d, conn)
		f.transport = t
		return t.serve, nil
	case tlsConn:
		t := newStream(d, conn, plainSocket{conn, d.buffers})
		f.transport, f.authenticated = t, true
		return t.serve, nil
	case *net.UDPConn:
		socket, err := newUDPSocket(conn, &d.counters.QueueDrops)
		if err != nil {
			return nil, err
		}
		t := newDatagrams(d, socket, endpoint)
		t.conn = conn
		f.transport, f.reassembler = t, new(ndn.Reassembler)
		return t.serve, nil
	}
	socket, err := newSocket(conn, d.buffers)
	if err != nil {
		return nil, err
	}
	t := newStream(d, conn, socket)
	f.transport = t
	return t.serve, nil
}

// openFace gives a face its id and tells the node, or reports that there is no room.
func (d *Driver) openFace(f *face, endpoint Endpoint) bool {
	if d.closed {
		return false
	}
	// An id is never used twice: state that names a closed face must not reach a new peer.
	if d.lastFace == math.MaxUint32 || !f.outgoing && d.accepted >= d.options.MaxFaces {
		d.refuseFace(f.peer)
		return false
	}
	d.lastFace++
	f.id = d.lastFace
	d.faces[f.id] = f
	if !f.outgoing {
		d.accepted++
	}
	if endpoint.Link.isEmulated() {
		f.emulator = newEmulator(d, f, endpoint.Link)
	}
	d.counters.FacesOpened++
	d.log.Debug("face opened", "face", f.id, "peer", f.peer.String(), "local", f.local)
	d.node.FaceUp(d.now, f.id, f.local, &d.out)
	if d.options.OnFace != nil {
		d.options.OnFace(f.id, endpoint)
	}
	return true
}

func (d *Driver) refuseFace(peer address) {
	d.counters.FacesRefused++
	// Logged at each doubling, so that a flood cannot fill the log.
	if count := d.counters.FacesRefused; count&(count-1) == 0 {
		d.log.Warn("too many faces: refused a peer", "peer", peer.String(), "refused", count)
	}
}

func (d *Driver) closeFace(f *face, cause error) {
	if f.closed {
		return // a command was ahead of its reader
	}
	d.closedTraffic.In.Add(f.traffic.In)
	d.closedTraffic.Out.Add(f.traffic.Out)
	delete(d.faces, f.id)
	f.closed = true
	if !f.outgoing {
		d.accepted--
	}
	if f.emulator != nil {
		f.emulator.stop()
	}
	f.transport.flush()
	f.transport.close()
	d.counters.FacesClosed++
	d.log.Debug("face closed", "face", f.id, "cause", cause)
	d.node.FaceDown(d.now, f.id, &d.out)
}
