package consistency

import (
	"cmp"
	"slices"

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
	epoch, reads   uint64
	candidates     slab.Table[candidate]
	// handles lists the candidates, the chosen first as of the last epoch.
	handles []slab.Handle
}

type candidate struct {
	score   float64
	popular bool
}

// NewLearner makes a learner that chooses n objects.
func NewLearner(n int) *Learner {
	return &Learner{choose: n, epoch: uint64(min(max(readsPerChoice*int64(n), minEpoch), maxEpoch))}
}

// IsPopular reports whether an object is among those chosen.
func (l *Learner) IsPopular(subject ndn.Name) bool {
	h := l.candidates.Find(subject, subject.Hash())
	return h != 0 && l.candidates.At(h).popular
}

// ReadReport counts the hits that routers report on the objects under prefix.
func (l *Learner) ReadReport(prefix ndn.Name, report []byte) {
	for subject, hits := range reported(report) {
		if subject.HasPrefix(prefix) {
			l.Count(subject, subject.Hash(), hits)
		}
	}
}

// Count adds reads of an object. While there is room among the chosen, any object read is one.
func (l *Learner) Count(subject ndn.Name, hash uint64, reads uint32) {
	h := l.candidates.Find(subject, hash)
	if h == 0 && l.candidates.Len() < maxCandidates {
		h = l.candidates.Insert(subject, hash)
		*l.candidates.At(h) = candidate{popular: l.chosen < l.choose}
		l.chosen = min(l.chosen+1, l.choose)
		l.handles = append(l.handles, h)
	}
	if h != 0 {
		l.candidates.At(h).score += float64(reads)
	}
	if l.reads += uint64(reads); l.reads >= l.epoch {
		l.endEpoch()
	}
}

func (l *Learner) endEpoch() {
	// Changing the choice costs misses, so a challenger must be clearly ahead.
	merit := func(h slab.Handle) float64 {
		c := l.candidates.At(h)
		if c.popular {
			return c.score * incumbentAdvantage
		}
		return c.score
	}
	slices.SortFunc(l.handles, func(a, b slab.Handle) int { return cmp.Or(cmp.Compare(merit(b), merit(a)), cmp.Compare(a, b)) })
	kept := l.handles[:0]
	for rank, h := range l.handles {
		c := l.candidates.At(h)
		if c.score, c.popular = c.score*decay, rank < l.choose; c.score >= forgottenBelow {
			kept = append(kept, h)
		} else {
			l.candidates.Delete(h)
		}
	}
	l.handles, l.reads, l.chosen = kept, 0, 0
	for _, h := range kept {
		if l.candidates.At(h).popular {
			l.chosen++
		}
	}
}
