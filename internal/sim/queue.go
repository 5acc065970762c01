package sim

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// delivery is a packet on its way. It holds a reference to its message, and owns its header bytes.
type delivery struct {
	to     *Port
	packet ndn.Packet
	// lists holds the packet's Detail and Report.
	lists []byte
}

type event struct {
	at time.Duration
	// order breaks ties, so that a link delivers packets as they were sent.
	order    uint64
	delivery *delivery
}

func (e *event) before(other *event) bool {
	return e.at < other.at || e.at == other.at && e.order < other.order
}

// queue holds the packets in flight, as a binary heap. Requests and timers are
// kept elsewhere, so it stays small.
type queue struct {
	heap   []event
	pushed uint64
	free   []*delivery
}

func (q *queue) deadline() time.Duration {
	if len(q.heap) == 0 {
		return ndn.Never
	}
	return q.heap[0].at
}

// push retains p's message and copies the rest.
func (q *queue) push(at time.Duration, to *Port, p *ndn.Packet) {
	var d *delivery
	if last := len(q.free) - 1; last >= 0 {
		d, q.free = q.free[last], q.free[:last]
	} else {
		d = new(delivery)
	}
	d.to, d.packet = to, *p
	p.Retain()
	if len(p.Detail)+len(p.Report) > 0 {
		d.lists = append(append(d.lists[:0], p.Detail...), p.Report...)
		d.packet.Detail, d.packet.Report = d.lists[:len(p.Detail)], d.lists[len(p.Detail):]
	}

	q.pushed++
	e, i := event{at, q.pushed, d}, len(q.heap)
	q.heap = append(q.heap, e)
	for ; i > 0 && e.before(&q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = e
}

// pop returns the earliest delivery, which the caller hands to done.
func (q *queue) pop() *delivery {
	first, last := q.heap[0].delivery, q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	i := 0
	for child := 1; child < len(q.heap); child = 2*i + 1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(&q.heap[child]) {
			child++
		}
		if !q.heap[child].before(&last) {
			break
		}
		q.heap[i], i = q.heap[child], child
	}
	if i < len(q.heap) {
		q.heap[i] = last
	}
	return first
}

func (q *queue) done(d *delivery) {
	d.packet.Release()
	q.free = append(q.free, d)
}
