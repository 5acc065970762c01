package consistency

import (
	"cmp"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// An epoch is this many reads for each object to choose, so the least popular of them is seen in most epochs.
	readsPerChoice     = 25
	minEpoch, maxEpoch = 100, 1 << 20
	decay              = 7.0 / 8
	forgottenBelow     = 0.5
	maxCandidates      = 1 << 20
	incumbentAdvantage = 1.2
)

// Learner finds an origin's most popular objects. Each has a count of reads that
// decays from epoch to epoch. Epochs are measured in reads, so it learns alike at any rate.
type Learner struct {
	choose, chosen int
	reads          uint64
	candidates     slab.Table[candidate]
	// ranking lists the candidates, the chosen first as of the last epoch.
	ranking []ranked
	// tuner is nil if the number to choose is fixed.
	tuner   *tuner
	started bool
}

type ranked struct {
	merit  float64
	handle slab.Handle
}

type candidate struct {
	score   float64
	popular bool
	// cached is whether it has been read since it became popular, so that a miss means an eviction.
	cached bool
	// band is the tuner's band for its rank, from 1, or 0 until it has a rank.
	band uint16
}

// NewLearner makes a learner that chooses n objects for a scheme to push. If n is
// Auto, it reckons with cacheLevels: how many caches there are at each distance from
// the origin, nearest first and none zero. Nil means one cache.
func NewLearner(n int, scheme Scheme, cacheLevels []int) *Learner {
	if n == Auto {
		if len(cacheLevels) == 0 {
			cacheLevels = []int{1}
		}
		f := forecast{levels: cacheLevels, cachesOthers: !scheme.CachesOnlyChosen}
		return &Learner{choose: firstChoice, tuner: &tuner{forecast: f, margin: maxMargin}}
	}
	return &Learner{choose: n}
}

// Choice is how many objects it chooses at present.
func (l *Learner) Choice() int { return l.choose }

// IsPopular reports whether an object is among those chosen.
func (l *Learner) IsPopular(subject ndn.Name) bool {
	h := l.candidates.Find(subject, subject.Hash())
	return h != 0 && l.candidates.At(h).popular
}

// ReadReport counts the hits that routers report on the objects under prefix. One report
// ends one epoch at most, whatever it claims: each costs a sort, and fades every other count.
func (l *Learner) ReadReport(prefix ndn.Name, report []byte) {
	ended := false
	for subject, hits := range reported(report) {
		if subject.HasPrefix(prefix) {
			l.count(subject, subject.Hash(), min(hits, maxClaim), false)
			ended = ended || l.endEpochIfDue()
		}
	}
}

// Count adds a read that reached the origin.
func (l *Learner) Count(subject ndn.Name, hash uint64) {
	l.count(subject, hash, 1, true)
	l.endEpochIfDue()
}

// count adds reads of an object. While there is room among the chosen, any object read is one.
func (l *Learner) count(subject ndn.Name, hash uint64, reads uint32, missed bool) {
	h := l.candidates.Find(subject, hash)
	if h == 0 && l.candidates.Len() < maxCandidates {
		h = l.candidates.Insert(subject, hash)
		*l.candidates.At(h) = candidate{popular: l.chosen < l.choose}
		l.chosen = min(l.chosen+1, l.choose)
		l.ranking = append(l.ranking, ranked{handle: h})
	}
	var c *candidate
	if h != 0 {
		c = l.candidates.At(h)
		c.score += float64(reads)
	}
	if l.tuner != nil {
		l.tuner.count(c, reads, missed)
	}
	l.reads += uint64(reads)
}

func (l *Learner) endEpochIfDue() bool {
	due := l.reads >= l.epoch()
	if due {
		l.endEpoch()
	}
	return due
}

func (l *Learner) epoch() uint64 {
	least := int64(minEpoch)
	if l.tuner != nil {
		least = minTunedEpoch
	}
	return uint64(min(max(readsPerChoice*int64(l.choose), least), maxEpoch))
}

func (l *Learner) endEpoch() {
	if l.tuner != nil {
		l.choose = l.tuner.revise(l.choose)
		l.tuner.unrank()
	}
	l.sortByMerit()
	kept := l.ranking[:0]
	l.reads, l.chosen = 0, 0
	for rank, r := range l.ranking {
		c := l.candidates.At(r.handle)
		if c.score, c.popular = c.score*decay, rank < l.choose; c.score < forgottenBelow {
			l.candidates.Delete(r.handle)
			continue
		}
		if c.popular {
			l.chosen++
		}
		if l.tuner != nil {
			l.tuner.rank(c, len(kept))
		}
		kept = append(kept, r)
	}
	l.ranking = kept
}

func (l *Learner) sortByMerit() {
	for i := range l.ranking {
		r := &l.ranking[i]
		c := l.candidates.At(r.handle)
		// Changing the choice costs misses, so a challenger must be clearly ahead.
		if r.merit = c.score; c.popular {
			r.merit *= incumbentAdvantage
		}
	}
	slices.SortFunc(l.ranking, func(a, b ranked) int {
		if a.merit != b.merit {
			return cmp.Compare(b.merit, a.merit)
		}
		return cmp.Compare(a.handle, b.handle)
	})
}

// Advance tells the learner the time, before whatever happens at it.
func (l *Learner) Advance(now time.Duration) {
	if t := l.tuner; t != nil && !l.started {
		t.now, t.epochStart, l.started = now, now, true
	} else if t != nil {
		t.advance(now)
	}
}

// Tracked counts objects that routers have come to hold, or, if negative, hold no more.
func (l *Learner) Tracked(change int) {
	if l.tuner != nil {
		l.tuner.tracked += change
	}
}

// Written counts a write of an object that routers hold.
func (l *Learner) Written() {
	if l.tuner != nil {
		l.tuner.writes.events++
	}
}
