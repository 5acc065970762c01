package client

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const ms = time.Millisecond

func askAll(w *window, now time.Duration) (segments []uint64) {
	for segment, ok := w.next(now); ok; segment, ok = w.next(now) {
		segments = append(segments, segment)
	}
	return segments
}

func TestTheWindowDoublesUntilALossAndThenGrowsByOne(t *testing.T) {
	w, now := newWindow(0, 1<<20), time.Duration(0)
	var sizes []int
	for round := range 8 {
		asked := askAll(w, now)
		sizes = append(sizes, len(asked))
		if now += 10 * ms; round == 2 {
			now += minRTO
			w.expire(now) // all 32 are lost, which is one event
			now += ms
			continue
		}
		for _, segment := range asked {
			w.receive(now, segment, nil)
		}
		for w.ready() {
			w.take()
		}
	}
	if want := []int{8, 16, 32, 16, 16, 17, 18, 19}; !slices.Equal(sizes, want) {
		t.Errorf("asked for %v a round, want %v", sizes, want)
	}
}

func TestCongestionNacksHalveTheWindowOnceAndDelayTheRetry(t *testing.T) {
	w := newWindow(0, 100)
	for _, segment := range askAll(w, 0) {
		w.congested(ms, segment)
	}
	if asked := askAll(w, ms); asked != nil {
		t.Errorf("asked for %v at once", asked)
	}
	now := w.deadline
	w.expire(now)
	if asked := askAll(w, now); now != ms+minPause || !slices.Equal(asked, []uint64{0, 1, 2, 3}) {
		t.Errorf("asked for %v at %v", asked, now)
	}
}

func TestAnIdleReaderStopsTheWindow(t *testing.T) {
	w, total := newWindow(1000, 1<<20), 0
	for now := time.Duration(0); now < time.Second; now += ms {
		for _, segment := range askAll(w, now) {
			w.receive(now+ms, segment, nil)
			total++
		}
	}
	w.take()
	if asked := askAll(w, time.Second); total != readAhead || !slices.Equal(asked, []uint64{1000 + readAhead}) {
		t.Errorf("asked for %d, and for %v after one was taken", total, asked)
	}
}

func TestTheTimeoutLearnsASlowPath(t *testing.T) {
	const rtt = 1500 * ms
	w, sent := newWindow(0, 400), 0
	arrivals := map[time.Duration][]uint64{}
	for now := time.Duration(0); w.taken < w.end; now += 10 * ms {
		for _, segment := range arrivals[now] {
			if w.wants(segment) {
				w.receive(now, segment, nil)
			}
		}
		for w.ready() {
			w.take()
		}
		w.expire(now)
		asked := askAll(w, now)
		arrivals[now+rtt], sent = asked, sent+len(asked)
	}
	if sent > 420 {
		t.Errorf("sent %d Interests for 400 segments on a path that loses none", sent)
	}
}

// The naive twin is a set of the segments that have arrived.
func TestTheWindowDeliversInOrderWhateverTheNetworkDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := rapid.Uint64Range(0, 1<<40).Draw(t, "first")
		end := first + rapid.Uint64Range(1, 700).Draw(t, "count")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		loss := rapid.Float64Range(0, 0.4).Draw(t, "loss")
		jitter := rapid.IntRange(1, 60).Draw(t, "jitter")

		w, next := newWindow(first, end), first
		arrived, network := map[uint64]bool{}, map[int][]uint64{}
		for step := 0; next < end; step++ {
			now := time.Duration(step) * 10 * ms
			if now > time.Hour {
				t.Fatalf("stuck at segment %d", next)
			}
			for _, segment := range network[step] {
				switch {
				case w.wants(segment) == arrived[segment]:
					t.Fatalf("wants(%d) is %v", segment, arrived[segment])
				case arrived[segment]:
				case random.Float64() < loss/4:
					w.congested(now, segment)
				default:
					arrived[segment] = true
					w.receive(now, segment, binary.BigEndian.AppendUint64(nil, segment))
				}
			}
			for ; random.IntN(20) > 0 && w.ready(); next++ {
				if got := binary.BigEndian.Uint64(w.take()); got != next {
					t.Fatalf("took segment %d, want %d", got, next)
				}
			}
			if w.ready() != arrived[next] {
				t.Fatalf("ready is %v at segment %d", w.ready(), next)
			}
			w.expire(now)
			for _, segment := range askAll(w, now) {
				if arrived[segment] || segment < next || segment >= min(end, next+readAhead) || w.flying > int(w.size) {
					t.Fatalf("asked for %d at %d, with %d flying of %v", segment, next, w.flying, w.size)
				}
				for copies := 1 + random.IntN(5)/4; copies > 0 && random.Float64() >= loss; copies-- {
					at := step + 1 + random.IntN(jitter)
					network[at] = append(network[at], segment)
				}
			}
		}
		if w.flying != 0 || w.lost != 0 {
			t.Fatalf("%d flying and %d lost at the end", w.flying, w.lost)
		}
	})
}
