package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// betweenness leaves one copy, in the most central cache below the one that answered,
// and of equals in the nearest to the consumer (Chai, He, Psaras and Pavlou, 2013).
// An Interest's weight is the highest betweenness of the caches it has passed.
type betweenness struct{ counting }

func newBetweenness(n node) Strategy { return &betweenness{counting{node: n}} }

func (b *betweenness) Onward(asked ndn.Trail) ndn.Trail {
	if b.hasCache() {
		asked.Weight = max(asked.Weight, float32(b.Betweenness))
	}
	return b.counting.Onward(asked)
}

func (b *betweenness) Pass(_ time.Duration, asked Request, answer ndn.Trail) (ndn.Trail, bool) {
	return b.keepOnce(answer, asked.Caches == 0 || float32(b.Betweenness) > asked.Weight)
}
