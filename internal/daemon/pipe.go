package daemon

import (
	"context"
	"sync"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// InProcess is the URI of a face between two drivers of one process.
const InProcess = "internal://"

// Join keeps a face open between this driver and a host in the same process, until
// either closes. The face is not local: what comes by it has the rights of a stranger.
func (d *Driver) Join(host *Driver) {
	first := d.openPipe(host)
	d.workers.Go(func() {
		for carry := first; ; carry = d.openPipe(host) {
			// Management may have closed the face, and then it is made again.
			if carry(); !sleep(d.ctx, minBackoff) || host.ctx.Err() != nil {
				return
			}
		}
	})
}

// openPipe opens both faces, and returns what carries their frames until one closes.
func (d *Driver) openPipe(host *Driver) (carry func()) {
	ctx, cut := context.WithCancel(d.ctx)
	far, near := host.openPipeEnd(cut), d.openPipeEnd(cut)
	return func() {
		var both sync.WaitGroup
		both.Go(func() { near.receiveFrom(ctx, far) })
		far.receiveFrom(ctx, near)
		both.Wait()
	}
}

// pipeEnd is the transport of an in-process face. Frames cross on a goroutine of
// their own, so that neither driver's lock is ever taken under the other's.
type pipeEnd struct {
	driver *Driver
	face   *face // nil if there was no room for it
	cut    context.CancelFunc
	ready  chan struct{}
	queue  []byte // guarded by the driver's lock
}

func (d *Driver) openPipeEnd(cut context.CancelFunc) *pipeEnd {
	p := &pipeEnd{driver: d, cut: cut, ready: make(chan struct{}, 1)}
	f := &face{peer: address{network: "internal"}, self: address{network: "internal"}, outgoing: true, transport: p}
	d.enter()
	defer d.leave()
	if d.openFace(f, Endpoint{URI: InProcess, NonLocal: true}) {
		p.face = f
	} else {
		cut()
	}
	return p
}

func (p *pipeEnd) send(frame []byte) {
	if len(p.queue)+len(frame) > p.driver.options.QueueBytes {
		p.driver.counters.QueueDrops++
		return
	}
	p.queue = append(p.queue, frame...)
}

func (p *pipeEnd) flush() {
	select {
	case p.ready <- struct{}{}:
	default:
	}
}

func (p *pipeEnd) close() { p.cut() }

// receiveFrom feeds this end's node until the pipe is cut, and then closes the face.
func (p *pipeEnd) receiveFrom(ctx context.Context, other *pipeEnd) {
	if p.face == nil {
		return
	}
	d := p.driver
	for frames := []byte(nil); ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case <-other.ready:
			other.driver.mu.Lock()
			frames, other.queue = other.queue, frames[:0]
			other.driver.mu.Unlock()
			p.deliver(frames)
		}
	}
	d.enter()
	defer d.leave()
	d.closeFace(p.face, errHungUp)
}

func (p *pipeEnd) deliver(frames []byte) {
	d := p.driver
	d.enter()
	defer d.leave()
	d.counters.BytesIn += uint64(len(frames))
	for len(frames) > 0 {
		_, _, rest, _ := ndn.ReadElement(frames) // the other driver encoded them
		d.receive(p.face, frames[:len(frames)-len(rest)])
		frames = rest
	}
}
