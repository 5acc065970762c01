package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// probBP is the Prob-CH paper's baseline: every router on the path keeps a copy with the probability of equation 1.
type probBP struct {
	counting
	odds odds
}

func newProbBP(n node) Strategy { return &probBP{counting{node: n}, newOdds(n)} }

func (p *probBP) Arrive(now time.Duration, interest *ndn.Packet) Course {
	if p.hasCache() {
		p.odds.count(now, interest.Message)
	}
	return Course{}
}

func (p *probBP) Pass(now time.Duration, asked Request, _ ndn.Trail) (ndn.Trail, bool) {
	return ndn.Trail{}, p.random.Float64() < p.odds.of(now, asked)
}
