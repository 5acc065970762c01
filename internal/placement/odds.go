package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// maxCounted bounds the names whose popularity a router knows. It forgets the longest unasked.
const maxCounted = 1 << 16

// odds is the caching probability of Prob-CH (Qin, Yang and Liu, IEEE HotICN 2018), with
// popularity taken from the requests that this router sees.
type odds struct {
	weights     Weights
	constants   Popularity
	betweenness float64

	demands slab.Table[demand]
	byUse   slab.Queue
}

type demand struct {
	popularity float64
	// requests counts those since popularity was updated.
	requests int
	updated  time.Duration
}

func newOdds(n node) odds {
	return odds{weights: n.Settings.Weights, constants: n.Settings.Popularity, betweenness: n.Betweenness}
}

func (o *odds) count(now time.Duration, interest *ndn.Message) {
	h := o.demands.Find(interest.Subject, interest.SubjectHash)
	if h != 0 {
		o.byUse.Renew(h)
	} else {
		if o.demands.Len() >= maxCounted {
			oldest := o.byUse.Oldest()
			o.byUse.Remove(oldest)
			o.demands.Delete(oldest)
		}
		h = o.demands.Insert(interest.Subject, interest.SubjectHash)
		*o.demands.At(h) = demand{updated: now}
		o.byUse.Push(h)
	}
	d := o.demands.At(h)
	d.requests++
	o.update(now, d)
}

// update is equation 2, with time in seconds.
func (o *odds) update(now time.Duration, d *demand) {
	if c, elapsed := &o.constants, now-d.updated; elapsed > c.Period {
		share := min(float64(d.requests)/float64(c.Threshold), 1)
		*d = demand{popularity: min(c.Old*d.popularity+c.New*share/elapsed.Seconds(), 1), updated: now}
	}
}

// of is equation 1.
func (o *odds) of(now time.Duration, asked Request) float64 {
	var popularity float64
	if h := o.demands.Find(asked.Subject, asked.SubjectHash); h != 0 {
		o.update(now, o.demands.At(h))
		popularity = o.demands.At(h).popularity
	}
	w, nearness := &o.weights, 1/float64(max(asked.Routers, 1))
	return (w.Popularity*popularity + w.Betweenness*o.betweenness + w.Distance*nearness) / (w.Popularity + w.Betweenness + w.Distance)
}
