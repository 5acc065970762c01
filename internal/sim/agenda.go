package sim

import (
	"container/heap"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// At runs f at a true time, or as soon as it can if that has passed. Those due
// together run in the order they were given. A node may call At, and f may do
// anything to the network but run it.
func (n *Network) At(when time.Duration, f func()) {
	if n.agenda == nil {
		n.agenda = new(agenda)
		n.agenda.host = n.newHost("agenda", n.agenda)
	}
	n.agenda.added++
	heap.Push(n.agenda, appointment{when, n.agenda.added, f})
	n.rearm(n.agenda.host)
}

// After is At, a span from now.
func (n *Network) After(span time.Duration, f func()) { n.At(ndn.After(n.now, span), f) }

type appointment struct {
	at    time.Duration
	order uint64
	run   func()
}

// agenda is a node with no links, and a heap of what it has to do.
type agenda struct {
	host    *Host
	pending []appointment
	added   uint64
}

func (*agenda) Receive(time.Duration, ndn.FaceID, *ndn.Packet, *ndn.Outbox) {}

func (a *agenda) Tick(time.Duration, *ndn.Outbox) { heap.Pop(a).(appointment).run() }

func (a *agenda) Deadline() time.Duration {
	if len(a.pending) == 0 {
		return ndn.Never
	}
	return a.pending[0].at
}

func (a *agenda) Len() int      { return len(a.pending) }
func (a *agenda) Swap(i, j int) { a.pending[i], a.pending[j] = a.pending[j], a.pending[i] }
func (a *agenda) Push(x any)    { a.pending = append(a.pending, x.(appointment)) }

func (a *agenda) Less(i, j int) bool {
	x, y := &a.pending[i], &a.pending[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

func (a *agenda) Pop() any {
	last := a.pending[len(a.pending)-1]
	a.pending = a.pending[:len(a.pending)-1]
	return last
}
