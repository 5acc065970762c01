package radio

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Each node draws from a stream of its own, so its way does not depend on how many others there are.
const (
	producerStream = 0x70726f64 << 32
	consumerStream = 0x636f6e73 << 32
)

// Field is a plane and the rules by which nodes move in it.
type Field struct {
	Plane
	Motion
	Seed uint64
	// Gap is the least time from losing one link to having the next.
	Gap time.Duration
}

// Start returns the router that a node is attached to at first.
func (f *Field) Start(n Node) int { return f.place(n).cell.Router }

// Moves returns the moves that some nodes complete by a time, in the order of Down, and then false.
func (f *Field) Moves(nodes []Node, until time.Duration) func() (Move, bool) {
	var (
		rovers = make([]*rover, len(nodes))
		due    slab.Timers
	)
	plan := func(i int) {
		if rovers[i].plan(until.Seconds()) {
			due.Set(slab.Handle(i+1), rovers[i].next.Down)
		} else {
			due.Set(slab.Handle(i+1), ndn.Never)
		}
	}
	for i, n := range nodes {
		if rovers[i] = f.place(n); f.Speed > 0 {
			plan(i)
		}
	}
	return func() (Move, bool) {
		if due.Deadline() == ndn.Never {
			return Move{}, false
		}
		i := int(due.Due(due.Deadline())) - 1
		move := rovers[i].next
		plan(i)
		return move, true
	}
}

// rover is a node on its way. It stays with a router until it leaves that one's range, and then joins the nearest.
type rover struct {
	field *Field
	path  path
	// It joins cell at now, which is the end of next.
	cell *Cell
	now  float64
	next Move
}

// place puts a node at a random place that is in range of a router.
func (f *Field) place(n Node) *rover {
	stream := uint64(consumerStream)
	if n.Producer {
		stream = producerStream
	}
	r := &rover{field: f, next: Move{Node: n}}
	r.path = path{Motion: f.Motion, side: f.Side, random: rand.New(rand.NewPCG(f.Seed, stream+uint64(n.Index)))}
	for r.cell == nil {
		r.path.from = r.path.randomPlace()
		r.cell = f.nearest(r.path.from)
	}
	return r
}

// plan finds the next move, and reports whether there is one by the horizon.
func (r *rover) plan(horizon float64) bool {
	if !r.leave(horizon) {
		return false
	}
	m := Move{Node: r.next.Node, Since: r.next.Up, From: r.cell.Router, Reach: r.field.reach(r.path.at(r.now), r.cell)}
	m.Down = max(toDuration(r.now), m.Since+1)
	if r.now += r.field.Gap.Seconds(); !r.join(horizon) {
		return false
	}
	m.Up, m.To = max(toDuration(r.now), m.Down+r.field.Gap), r.cell.Router
	r.next = m
	return true
}

// leave goes on to the edge of the cell's range.
func (r *rover) leave(horizon float64) bool {
	for ; r.now <= horizon; r.path.turn() {
		if r.path.end <= r.now {
			continue
		}
		if _, leaves, ok := r.path.within(r.cell.At, r.field.Range); !ok || leaves <= r.path.end {
			r.now = max(r.now, leaves)
			return true
		}
		r.now = r.path.end
	}
	return false
}

// join picks the nearest cell, or goes on to the first that comes into range.
func (r *rover) join(horizon float64) bool {
	for ; r.now <= horizon; r.path.turn() {
		if r.path.end <= r.now {
			continue
		}
		if r.cell = r.field.nearest(r.path.at(r.now)); r.cell != nil {
			return true
		}
		first := r.path.end
		for i := range r.field.Cells {
			c := &r.field.Cells[i]
			if enters, leaves, ok := r.path.within(c.At, joinShare*r.field.Range); ok && leaves > r.now && enters < first {
				r.cell, first = c, max(enters, r.now)
			}
		}
		if r.now = first; r.cell != nil {
			return r.now <= horizon
		}
	}
	return false
}
