package consistency

import (
	"math"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Where nothing is evicted, a read hits if anyone has read its object since the last update.
func TestForecastOfRoomyCachesIsThatOfOne(t *testing.T) {
	const reads, updates = 3.0, 2.0
	for _, levels := range [][]int{{1}, {1, 1}} {
		f := forecast{levels: levels, cachesOthers: true, updates: updates, bands: []band{{objects: 10, rate: reads}}}
		for pushed, want := range map[int]float64{0: 10 * reads * reads / (reads + updates), 10: 10 * reads} {
			if got := f.hits(pushed, 100); !(math.Abs(got/want-1) < 0.05) {
				t.Errorf("levels %v, %d pushed: %.3f hits a second, want %.3f", levels, pushed, got, want)
			}
		}
	}
}

func TestTunerSurvivesReadsThatTakeNoTime(t *testing.T) {
	l := NewLearner(Auto, Scheme{}, nil)
	l.Advance(time.Hour)
	name := ndn.MustParseName("/a")
	for range 10 * minTunedEpoch {
		l.Count(name, name.Hash())
	}
	if l.Choice() != 1 || !l.IsPopular(name) {
		t.Errorf("it chooses %d objects; the only one read is popular: %v", l.Choice(), l.IsPopular(name))
	}
}

// BenchmarkRevision is the pause at the end of an epoch, with 100,000 objects ranked.
func BenchmarkRevision(b *testing.B) {
	const objects = 100_000
	l := NewLearner(Auto, Scheme{}, []int{1, 4, 16})
	l.choose = objects
	for rank := range objects {
		name := ndn.MustParseName("/" + time.Duration(rank).String())
		l.count(name, name.Hash(), 1, true)
	}
	var now time.Duration
	for b.Loop() {
		b.StopTimer()
		now += time.Minute
		l.Advance(now)
		for _, r := range l.ranking {
			c, reads := l.candidates.At(r.handle), 1+uint32(r.handle)*2654435761%50
			c.score += float64(reads)
			l.tuner.count(c, reads, reads < 5)
		}
		b.StartTimer()
		l.endEpoch()
	}
}
