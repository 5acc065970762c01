package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// bernoulli keeps each copy with one fixed probability.
type bernoulli struct {
	everywhere
	node
}

func newBernoulli(n node) Strategy { return &bernoulli{node: n} }

func (b *bernoulli) Pass(time.Duration, Request, ndn.Trail) (ndn.Trail, bool) {
	return ndn.Trail{}, b.random.Float64() < b.Settings.Probability
}
