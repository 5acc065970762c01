package daemon

import (
	"math"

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
