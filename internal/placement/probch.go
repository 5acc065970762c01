package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// probCH is Prob-CH (Qin, Yang and Liu, IEEE HotICN 2018): hash, but the edge router also sends
// each Interest straight to the origin, and the mapped router keeps a copy only by the odds of equation 1.
type probCH struct {
	*hash
	odds odds
}

func newProbCH(n node) Strategy { return &probCH{makeHash(n), newOdds(n)} }

func (p *probCH) Arrive(now time.Duration, interest *ndn.Packet) Course {
	course := p.hash.Arrive(now, interest)
	// A direct copy that passes the mapped router has a twin in the lane, and is no second request.
	if !course.Bypass && (interest.Lane != 0 || isAtEdge(interest)) {
		p.odds.count(now, interest.Message)
	}
	if s := &p.Settings; course.Wait > 0 && s.Hedge {
		course.Wait = p.peer(course.Lane).usualTime(s.HedgeDeviations, s.Ring.Timeout)
	} else {
		course.Wait = 0
	}
	return course
}

func (p *probCH) Pass(now time.Duration, asked Request, _ ndn.Trail) (ndn.Trail, bool) {
	return ndn.Trail{}, p.random.Float64() < p.odds.of(now, asked)
}
