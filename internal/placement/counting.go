package placement

import (
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// counting is the base of the strategies that need to know how far a packet has come.
type counting struct {
	everywhere
	node
}

func (c *counting) hasCache() bool { return c.capacity > 0 }

// Onward adds this router to a trail.
func (c *counting) Onward(trail ndn.Trail) ndn.Trail {
	if trail.Routers < math.MaxUint8 {
		trail.Routers++
	}
	if c.hasCache() && trail.Caches < math.MaxUint8 {
		trail.Caches++
	}
	return trail
}

// keepOnce takes the one copy that an answer leaves, if it is still to be had and this router wants it.
func (c *counting) keepOnce(answer ndn.Trail, wanted bool) (ndn.Trail, bool) {
	keep := wanted && c.hasCache() && !answer.Kept
	return ndn.Trail{Kept: answer.Kept || keep}, keep
}
