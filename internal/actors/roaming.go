package actors

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/radio"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// whereabouts follows the nodes of a scenario with mobility, to measure paths against the best.
type whereabouts struct {
	graph *topology.Graph
	// consumers holds each one's router.
	consumers []int
	// hops holds, for each producer, the links on every router's best route to it.
	hops [][]int32
}

func newWhereabouts(graph *topology.Graph, producers, consumers []int) *whereabouts {
	w := &whereabouts{graph: graph, consumers: append([]int(nil), consumers...), hops: make([][]int32, len(producers))}
	for i, router := range producers {
		w.hops[i] = make([]int32, len(graph.Nodes))
		w.placeProducer(i, router)
	}
	return w
}

func (w *whereabouts) placeProducer(i, router int) {
	for node, routes := range w.graph.RoutesTo(router) {
		w.hops[i][node] = 1 // its own link
		if len(routes) > 0 {
			w.hops[i][node] += int32(routes[0].Cost.Hops)
		}
	}
}

func (w *whereabouts) bestHops(consumer ndn.FaceID, object uint64) int {
	return int(w.hops[object%uint64(len(w.hops))][w.consumers[consumer-1]])
}

// Arrived tells the cast that a move's new link is up.
func (c *Cast) Arrived(m radio.Move) {
	if m.Producer {
		c.whereabouts.placeProducer(m.Index, m.To)
	} else {
		c.whereabouts.consumers[m.Index] = m.To
	}
}

// Reexpress sends a consumer's open reads again, once it has a new link. That uses up no retry, and puts off no timeout.
func (c *Consumers) Reexpress(face ndn.FaceID, out *ndn.Outbox) {
	for h := c.byTimeout.Oldest(); h != 0; h = c.byTimeout.Newer(h) {
		if r := &c.reads[h]; r.face == face {
			c.express(r, out)
		}
	}
}
