package actors

import (
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// Prefetch asks the processor for the memory that will judge the read so many after the next.
// It returns that read's Interest and face, or nil if it has not been drawn.
func (c *Consumers) Prefetch(hints *prefetch.List, ahead int) (*ndn.Message, ndn.FaceID) {
	if c.begun+int64(ahead) >= c.drawn {
		return nil, 0
	}
	r := c.planned(c.begun + int64(ahead))
	r.origin.prefetchWatch(hints, 2-ahead, r.interest)
	if g, ok := c.cast.history.(generated); ok && g.updates != nil && ahead == 1 {
		g.updates.Prefetch(hints, int(r.Object&math.MaxInt))
	}
	return r.interest, ndn.FaceID(r.Consumer + 1)
}

// Prefetch is a step of asking the processor for the memory that Receive will need for a message.
func (o *Origin) Prefetch(hints *prefetch.List, step int, m *ndn.Message) {
	o.core.Prefetch(hints, step, m)
	o.prefetchWatch(hints, step, m)
}

func (o *Origin) prefetchWatch(hints *prefetch.List, step int, m *ndn.Message) {
	switch step {
	case 0:
		o.watched.PrefetchCell(hints, m.Hash)
	case 1:
		o.watched.Prefetch(hints, o.watched.Guess(m.Hash))
	}
}
