package sim

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// delivery is a packet on its way. It holds a reference to its message, and owns its header bytes.
type delivery struct {
	at time.Duration
	// order breaks ties, so that a link delivers packets as they were sent.
	order uint64
	// next follows it in its line, or among the free ones.
	next   *delivery
	to     *Port
	packet ndn.Packet
	// lists holds the packet's Detail and Report.
	lists []byte
}

// before reports whether d is due before other, which may be nil for never.
func (d *delivery) before(other *delivery) bool {
	return other == nil || d.at < other.at || d.at == other.at && d.order < other.order
}

// line is deliveries that were pushed in the order they are due.
type line struct{ first, last *delivery }

// join adds d, unless it is due before the last.
func (l *line) join(d *delivery) bool {
	switch {
	case l.first == nil:
		l.first = d
	case d.at < l.last.at:
		return false
	default:
		l.last.next = d
	}
	l.last = d
	return true
}

// queue holds the packets in flight. Links of one delay deliver in the order of sending,
// so most packets need no sorting: one line takes those that cross links between routers,
// the other those that overtake them, as from an application, and a heap the rest.
// Requests and timers are kept elsewhere, so it stays small.
type queue struct {
	// earliest is nil if it is empty.
	earliest   *delivery
	slow, fast line
	heap       []*delivery
	pushed     uint64
	free       *delivery
}

// push takes over the caller's reference to p's message, and copies the rest.
func (q *queue) push(at time.Duration, to *Port, p *ndn.Packet) {
	if q.free == nil {
		q.free = new(delivery)
	}
	d := q.free
	q.free = d.next
	q.pushed++
	d.at, d.order, d.to, d.next = at, q.pushed, to, nil
	d.packet = *p
	if q.earliest == nil || at < q.earliest.at {
		q.earliest = d
	}
	if !q.slow.join(d) && !q.fast.join(d) {
		q.pushHeap(d)
	}
	if len(p.Detail)+len(p.Report) > 0 {
		d.ownLists()
	}
}

func (d *delivery) ownLists() {
	p := &d.packet
	d.lists = append(append(d.lists[:0], p.Detail...), p.Report...)
	p.Detail, p.Report = d.lists[:len(p.Detail)], d.lists[len(p.Detail):]
}

// pop takes out the earliest delivery, which the caller later hands to done.
func (q *queue) pop() {
	switch d := q.earliest; d {
	case q.slow.first:
		q.slow.first = d.next
	case q.fast.first:
		q.fast.first = d.next
	default:
		q.popHeap()
	}
	next := q.slow.first
	if q.fast.first != nil && q.fast.first.before(next) {
		next = q.fast.first
	}
	if len(q.heap) > 0 && q.heap[0].before(next) {
		next = q.heap[0]
	}
	q.earliest = next
}

func (q *queue) done(d *delivery) {
	d.packet.Release()
	d.next, q.free = q.free, d
}

func (q *queue) pushHeap(d *delivery) {
	i := len(q.heap)
	q.heap = append(q.heap, d)
	for ; i > 0 && d.before(q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = d
}

func (q *queue) popHeap() {
	last := q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	i := 0
	for child := 1; child < len(q.heap); child = 2*i + 1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(last) {
			break
		}
		q.heap[i], i = q.heap[child], child
	}
	if i < len(q.heap) {
		q.heap[i] = last
	}
}
