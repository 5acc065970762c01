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
	// It goes to a host's face if it left by an exit, and else to a port.
	host   *Host
	face   ndn.FaceID
	to     *Port
	packet ndn.Packet
	// lists holds the packet's Detail and Report.
	lists []byte
}

func (d *delivery) before(other *delivery) bool {
	return d.at < other.at || d.at == other.at && d.order < other.order
}

func (d *delivery) ownLists() {
	p := &d.packet
	d.lists = append(append(d.lists[:0], p.Detail...), p.Report...)
	p.Detail, p.Report = d.lists[:len(p.Detail)], d.lists[len(p.Detail):]
}

// line is deliveries that were pushed in the order they are due.
type line struct {
	// ring holds the deliveries from first up to end, modulo its length.
	ring       []delivery
	first, end int
	lastDue    time.Duration
}

func (l *line) at(i int) *delivery { return &l.ring[i&(len(l.ring)-1)] }

func (l *line) isEmpty() bool { return l.first == l.end }

func (l *line) hasDue(now time.Duration) bool { return !l.isEmpty() && l.at(l.first).at <= now }

// hasRoom keeps the place of the delivery in hand free.
func (l *line) hasRoom() bool { return l.end-l.first+1 < len(l.ring) }

func (l *line) extend(at time.Duration) *delivery {
	l.end, l.lastDue = l.end+1, at
	return l.at(l.end - 1)
}

// grow leaves the old ring to the delivery in hand, if it is there.
func (l *line) grow() {
	old := *l
	l.ring = make([]delivery, max(2*len(old.ring), 4))
	for i := l.first; i < l.end; i++ {
		*l.at(i) = *old.at(i)
	}
}

// queue holds the packets in flight. Links of one delay deliver in the order of sending,
// so most packets need no sorting: one line takes those that cross links between routers,
// the other those that overtake them, as from an application, and a heap the rest.
// Requests and timers are kept elsewhere, so it stays small.
type queue struct {
	slow, fast line
	// heap keeps spare deliveries beyond its length. The one last taken from it waits in taken.
	heap   []*delivery
	taken  *delivery
	pushed uint64
}

// push takes over the caller's reference to p's message, and copies the rest.
func (q *queue) push(at time.Duration, host *Host, face ndn.FaceID, p *ndn.Packet) *delivery {
	var d *delivery
	if l := &q.slow; at >= l.lastDue && l.hasRoom() {
		d = l.extend(at)
	} else {
		d = q.place(at)
	}
	q.pushed++
	d.at, d.order, d.host, d.face = at, q.pushed, host, face
	if d.packet = *p; len(p.Detail)|len(p.Report) != 0 {
		d.ownLists()
	}
	return d
}

// place returns the place for the newest delivery.
func (q *queue) place(at time.Duration) *delivery {
	for _, l := range [...]*line{&q.slow, &q.fast} {
		if at >= l.lastDue || l.isEmpty() {
			if !l.hasRoom() {
				l.grow()
			}
			return l.extend(at)
		}
	}
	return q.pushHeap(at)
}

// hasDue reports whether any delivery is due by now.
func (q *queue) hasDue(now time.Duration) bool {
	return q.slow.hasDue(now) || q.fast.hasDue(now) || len(q.heap) > 0 && q.heap[0].at <= now
}

// pop takes out the earliest delivery if it is due by limit, or returns nil. It lasts until the next pop.
func (q *queue) pop(limit time.Duration) *delivery {
	var d *delivery
	l := &q.slow
	if !l.isEmpty() {
		d = l.at(l.first)
	}
	if !q.fast.isEmpty() {
		if fast := q.fast.at(q.fast.first); d == nil || fast.before(d) {
			d, l = fast, &q.fast
		}
	}
	if len(q.heap) > 0 && (d == nil || q.heap[0].before(d)) {
		return q.popHeap(limit)
	}
	if d == nil || d.at > limit {
		return nil
	}
	l.first++
	return d
}

func (q *queue) pushHeap(at time.Duration) *delivery {
	i := len(q.heap)
	if i == cap(q.heap) {
		q.heap = append(q.heap, nil)
	}
	q.heap = q.heap[:i+1]
	d := q.heap[i]
	if d == nil {
		d = new(delivery)
	}
	for ; i > 0 && at < q.heap[(i-1)/2].at; i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = d
	return d
}

func (q *queue) popHeap(limit time.Duration) *delivery {
	if q.heap[0].at > limit {
		return nil
	}
	size := len(q.heap) - 1
	earliest, last := q.heap[0], q.heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(last) {
			break
		}
		q.heap[i], i = q.heap[child], child
	}
	q.heap[i] = last
	q.heap[size], q.taken = q.taken, earliest
	q.heap = q.heap[:size]
	return earliest
}
