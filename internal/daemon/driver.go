// Package daemon runs a node of the core on real sockets and a real clock.
//
// A [Driver] serves any [Node]: a router, an origin or a consumer. One lock
// guards the node, its pool and every face's queue. Each socket has a goroutine
// that reads many packets at once, runs them through the node under that lock,
// and writes once to each face they touched, without ever waiting for a peer.
//
// [Router] is the router daemon: a Driver with static routes and management.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

// Node is what a Driver drives. Calls never overlap, and now never goes back.
type Node interface {
	FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox)
	// FaceDown also drops the face's routes.
	FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox)
	// Receive borrows p, and may change it.
	Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox)
	Tick(now time.Duration, out *ndn.Outbox)
	// Deadline is when Tick is next due, or ndn.Never.
	Deadline() time.Duration
}

// Defaults for Options.
const (
	DefaultMaxFaces    = 4096
	DefaultMaxUDPFaces = 1024
	DefaultQueueBytes  = 2 << 20
	DefaultUDPIdle     = 10 * time.Minute
)

// Options tune a Driver. A zero field takes its default.
type Options struct {
	// Logger hears of listeners, faces and the final counters. Nil is silent.
	Logger *slog.Logger
	// MaxFaces bounds the faces that peers open. Outgoing faces are exempt, so
	// that a crowd cannot keep an upstream link from coming back.
	MaxFaces int
	// MaxUDPFaces bounds the part of those that is UDP, where a sender's address costs nothing.
	MaxUDPFaces int
	// QueueBytes bounds what waits for one peer to read it.
	QueueBytes int
	// UDPIdle is how long a UDP face that a peer opened outlives its last datagram.
	UDPIdle time.Duration
	// TLS is what tls:// links need. A Router that has it takes promises only from those and from local faces.
	TLS Credentials
	// MaxBackoff is the longest pause before an outgoing face is dialled again.
	MaxBackoff time.Duration
	// WebOrigins lists, as ParseWebOrigin gives them, the pages that may open a
	// WebSocket face besides those from loopback and from the router's own host.
	WebOrigins []string
	// OnConnectError hears why an outgoing face failed to open, or closed. It runs outside the loop.
	OnConnectError func(endpoint Endpoint, err error)
	// OnFace hears of each new face, and of the endpoint given to the Listen or
	// Connect that made it. It runs inside the loop, after the node's FaceUp.
	OnFace func(face ndn.FaceID, endpoint Endpoint)
	// OnSend sees each packet that the node sends to an open face, and its encoded
	// size, before any queue or emulated link can drop it. It runs inside the
	// loop and borrows p.
	OnSend func(now time.Duration, face ndn.FaceID, p *ndn.Packet, size int)
}

func (o Options) withDefaults() Options {
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	o.MaxFaces = cmp.Or(o.MaxFaces, DefaultMaxFaces)
	o.MaxUDPFaces = cmp.Or(o.MaxUDPFaces, DefaultMaxUDPFaces)
	o.QueueBytes = cmp.Or(o.QueueBytes, DefaultQueueBytes)
	o.UDPIdle = cmp.Or(o.UDPIdle, DefaultUDPIdle)
	o.MaxBackoff = max(cmp.Or(o.MaxBackoff, maxBackoff), minBackoff)
	return o
}

// ErrClosed is the error of a Driver that has been closed.
var ErrClosed = errors.New("the daemon has stopped")

// Driver joins a Node to sockets and a clock. Its methods may be called from any
// goroutine, but, Dial apart, not from inside the loop: a Node method, Do or a callback.
type Driver struct {
	options Options
	log     *slog.Logger
	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	buffers bufferPool

	mu       sync.Mutex // guards the rest, and every face
	now      time.Duration
	node     Node
	pool     *ndn.Pool
	out      ndn.Outbox
	received ndn.Packet // here, so that lending it to the node allocates nothing
	encoded  []byte
	alarm    *alarm
	counters Counters
	closed   bool

	listeners []*listener
	faces     map[ndn.FaceID]*face
	touched   []*face
	lastFace  ndn.FaceID
	accepted  int // open faces that peers opened
	udpPeers  int // those of them that are UDP

	closedTraffic nfdmgmt.Traffic // of the faces that have closed

	dialing   int           // outgoing faces that are down
	connected chan struct{} // closed while dialing is zero
}

// New starts to drive a node whose messages come from pool. From now on both
// may be used only inside the loop.
func New(node Node, pool *ndn.Pool, options Options) *Driver {
	d := &Driver{
		options:   options.withDefaults(),
		buffers:   newBufferPool(),
		node:      node,
		pool:      pool,
		faces:     map[ndn.FaceID]*face{},
		connected: make(chan struct{}),
	}
	close(d.connected)
	d.log = d.options.Logger
	d.ctx, d.stop = context.WithCancel(context.Background())
	d.alarm = d.newAlarm(func() {}) // entering the loop ticks a node that is due
	d.enter()
	d.leave()
	return d
}

// Do runs f inside the loop, where it may use the node and the pool, and sends
// what f adds to out. After Close, f still runs but nothing is sent.
func (d *Driver) Do(f func(now time.Duration, out *ndn.Outbox)) {
	d.enter()
	defer d.leave()
	f(d.now, &d.out)
}

// Close closes every listener and face, and waits for the driver's goroutines.
func (d *Driver) Close() {
	d.stop()
	d.mu.Lock()
	d.closed = true
	d.alarm.stop()
	for _, l := range d.listeners {
		_ = l.socket.Close() // nothing is left to do about a failure
	}
	d.listeners = nil
	for _, f := range d.faces {
		f.transport.close()
	}
	d.mu.Unlock()
	d.workers.Wait()
}

// enter begins a turn of the loop. It reads the clock only now, after the caller
// has read its socket: a time from before a pause would let the node answer a
// later Interest under a lease that has since run out.
func (d *Driver) enter() {
	d.mu.Lock()
	d.now = Now()
	if !d.closed && d.node.Deadline() <= d.now {
		d.node.Tick(d.now, &d.out)
		d.dispatch()
	}
}

// leave ends a turn: what the node sent goes out, one write a face.
func (d *Driver) leave() {
	d.dispatch()
	for i, f := range d.touched {
		f.touched, d.touched[i] = false, nil
		f.transport.flush()
	}
	d.touched = d.touched[:0]
	if !d.closed {
		d.alarm.ringBy(d.node.Deadline())
	}
	d.mu.Unlock()
}

// receive gives the node one frame, which it borrows.
func (d *Driver) receive(f *face, frame []byte) {
	if f.closed {
		return // it was read just before the face was hung up
	}
	p := &d.received
	err := d.pool.Decode(frame, p)
	if err != nil && f.reassembler != nil && errors.Is(err, ndn.ErrFragment) {
		if frame, err = f.reassembler.Add(d.now, frame); err == nil {
			if frame == nil {
				return
			}
			err = d.pool.Decode(frame, p)
		}
	}
	switch {
	case err == nil:
		d.counters.PacketsIn++
		f.traffic.In.Count(p, len(frame))
		message := p.Message // the node may change p
		d.node.Receive(d.now, f.id, p, &d.out)
		d.dispatch()
		message.Release()
	case errors.Is(err, ndn.ErrIdle):
	case errors.Is(err, ndn.ErrTooLarge):
		d.counters.Oversized++
	default:
		d.counters.Malformed++
	}
}

// dispatch moves the outbox into the faces' queues.
func (d *Driver) dispatch() {
	for i := range d.out.Sends {
		send := &d.out.Sends[i]
		f := d.faces[send.Face]
		if f == nil || d.closed {
			d.counters.Unsendable++
			continue
		}
		frame, err := ndn.AppendPacket(d.encoded[:0], &send.Packet)
		if err != nil {
			d.counters.Unsendable++
			continue
		}
		d.encoded = frame
		d.counters.PacketsOut++
		f.traffic.Out.Count(&send.Packet, len(frame))
		d.counters.BytesOut += uint64(len(frame))
		if d.options.OnSend != nil {
			d.options.OnSend(d.now, f.id, &send.Packet, len(frame))
		}
		if f.emulator != nil {
			f.emulator.send(frame)
		} else {
			d.transmit(f, frame)
		}
	}
	d.out.Reset()
}

// transmit hands a frame to a face's transport, which has sent it by the turn's end.
func (d *Driver) transmit(f *face, frame []byte) {
	f.transport.send(frame)
	if !f.touched {
		f.touched = true
		d.touched = append(d.touched, f)
	}
}
