package placement

import (
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// probCache keeps a copy the more likely the nearer the consumer is, and the more room
// the rest of the path has (Psaras, Chai and Pavlou, 2012), in the form that Icarus gives it.
// An Interest's weight is the capacity it has passed, an answer's that of the last router.
type probCache struct{ counting }

func newProbCache(n node) Strategy { return &probCache{counting{node: n}} }

func (p *probCache) Onward(asked ndn.Trail) ndn.Trail {
	asked.Weight = min(asked.Weight+p.capacity, math.MaxFloat32)
	return p.counting.Onward(asked)
}

func (p *probCache) Hit(ndn.Trail) (ndn.Trail, bool) {
	return ndn.Trail{Kept: true, Weight: p.capacity}, false
}

func (p *probCache) Pass(_ time.Duration, asked Request, answer ndn.Trail) (ndn.Trail, bool) {
	onward := p.counting.Onward(answer)
	onward.Weight = p.capacity
	if !p.hasCache() {
		return onward, false
	}
	passed := float64(onward.Caches)
	all := passed + float64(asked.Caches)
	if answer.Kept {
		all++ // the cache that answered
	}
	room := float64(answer.Weight) + float64(p.capacity) + float64(asked.Weight)
	return onward, p.random.Float64() < room/(p.Settings.TimeWindow*float64(p.capacity))*math.Pow(passed/all, all)
}
