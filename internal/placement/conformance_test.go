package placement_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/rig"
)

// mesh has a cycle, and a spur that an Interest can only leave the way it came.
var mesh = [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 1}, {3, 5}}

// Writes are given time to spread, so every scheme that hears of them must serve the latest.
func TestEveryPlacementKeepsEverySchemesPromise(t *testing.T) {
	for name, config := range variants() {
		for _, scheme := range consistency.Names() {
			t.Run(name+"/"+scheme, func(t *testing.T) {
				s := newStage(t, config, scheme, mesh)
				hits, latest := 0, map[string]uint64{}
				for round := range 600 {
					object := fmt.Sprint(round % 7)
					if round%45 == 44 && scheme != "none" && scheme != "ttl" {
						latest[object] = s.origin.Put(object).Version
						s.wait(settle)
					}
					// Two reads at once, so that Interests meet in the PIT.
					for _, read := range []*rig.Read{s.clients[round%6].Get(object), s.clients[round/6%6].Get(object)} {
						if want := max(latest[object], rig.InitialVersion); s.await(read).Version != want {
							t.Fatalf("round %d read version %d of %s, want %d", round, read.Version, object, want)
						}
						if read.Hit {
							hits++
						}
					}
				}
				if (hits == 0) != (scheme == "nocache") {
					t.Errorf("%d hits", hits)
				}
				s.expectQuiet()
			})
		}
	}
}

func (s *stage) expectQuiet() {
	s.t.Helper()
	for node, r := range s.routers {
		if c := r.Counters(); c.Pending > 0 || c.Expired+c.Looped+c.NoRoute > 0 {
			s.t.Errorf("router %d: %+v", node, c)
		}
	}
}

func TestEveryPlacementCachesDataAskedForByName(t *testing.T) {
	for name, config := range variants() {
		t.Run(name, func(t *testing.T) {
			s := newStage(t, config, "none", mesh)
			var hits uint64
			for round := range 400 {
				s.await(s.clients[round%6].GetVersion(fmt.Sprint(round%7), rig.InitialVersion))
			}
			for _, r := range s.routers {
				hits += r.Counters().Hits
			}
			if s.expectQuiet(); hits < 200 {
				t.Errorf("%d hits in 400 reads of 7 objects", hits)
			}
		})
	}
}

// Router 2 of the line has no cache, and the reader is at router 4.
func TestWhereCopiesAreLeft(t *testing.T) {
	for name, after := range map[string][][]int{
		"everywhere":  {{1, 1, 0, 1, 1}},
		"edge":        {{0, 0, 0, 0, 1}},
		"copy-down":   {{1, 0, 0, 0, 0}, {1, 1, 0, 0, 0}, {1, 1, 0, 1, 0}, {1, 1, 0, 1, 1}},
		"move-down":   {{1, 0, 0, 0, 0}, {0, 1, 0, 0, 0}, {0, 0, 0, 1, 0}, {0, 0, 0, 0, 1}, {0, 0, 0, 0, 1}},
		"betweenness": {{0, 0, 0, 1, 0}, {0, 0, 0, 1, 1}},
	} {
		for _, scheme := range []string{"by name", "none", "reactive", "renew", "strict"} {
			t.Run(name+"/"+scheme, func(t *testing.T) {
				byName := scheme == "by name"
				if byName {
					scheme = "none"
				}
				s := newStage(t, configOf(name), scheme, line(5), 2)
				for i, want := range after {
					if byName {
						s.await(s.clients[4].GetVersion("a", rig.InitialVersion))
					} else {
						s.get(4, "a")
					}
					if got := s.cached(); !slices.Equal(got, want) {
						t.Fatalf("after read %d the routers hold %v, want %v", i+1, got, want)
					}
				}
			})
		}
	}
}

func TestChancesOfKeepingACopy(t *testing.T) {
	const objects = 3000
	for name, want := range map[string][]float64{
		"bernoulli":  {0.2, 0.2, 0, 0.2},
		"random-one": {1.0 / 3, 1.0 / 3, 0, 1.0 / 3},
		// Caches from the router above down to the reader, over T_tw, times (x/c)^c.
		"probcache": {3.0 / 2 / 27, 3.0 / 2 * 8 / 27, 0, 1.0 / 2},
		// A third each of no popularity, betweenness and nearness.
		"prob-bp": {(0 + 1.0/3) / 3, (2.0/3 + 1.0/2) / 3, 0, (0 + 1.0) / 3},
	} {
		s := newStage(t, configOf(name, func(s *placement.Settings) { s.TimeWindow = 2 }), "none", line(4), 2)
		for i := range objects {
			s.get(3, fmt.Sprint(i))
		}
		for node, held := range s.cached() {
			if got := float64(held) / objects; math.Abs(got-want[node]) > 0.03 {
				t.Errorf("%s: router %d kept %.3f of the objects, want %.3f", name, node, got, want[node])
			}
		}
	}
}

func TestMoveDownWithdrawsWhatItDrops(t *testing.T) {
	s := newStage(t, configOf("move-down"), "renew", line(2))
	withdrawals := 0
	s.Record(s.routers[0], s.origin, func(p *ndn.Packet) bool {
		if p.Op == ndn.OpWithdraw && len(p.Detail) == 0 {
			withdrawals++
		}
		return false
	})
	s.get(1, "a")
	if s.get(1, "a"); withdrawals != 1 {
		t.Errorf("router 0 withdrew its copy %d times, want once", withdrawals)
	}
}
