package placement_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// fork has the reader's router 2 and the only cache, router 3, side by side below router 1.
// So both copies cross the link 2-1, and one that misses crosses router 1 twice.
var fork = [][2]int{{0, 1}, {1, 2}, {1, 3}}

func always(s *placement.Settings) {
	s.Weights, s.Popularity.Period = placement.Weights{Distance: 1}, time.Hour
}
func hedged(s *placement.Settings) { s.Hedge = true }

// fill reads an object at router 2 until router 3 has taken a copy.
func (s *stage) fill(object string) {
	for before := s.cached()[3]; s.cached()[3] == before; {
		s.get(2, object)
	}
}

func TestAnAnswerRetracesTheWayThroughTheMappedRouter(t *testing.T) {
	s := newStage(t, configOf("hash"), "strict", fork, 0, 1, 2)
	miss, hit := s.get(2, "a"), s.get(2, "a")
	if miss.Hit || miss.Ended-miss.Begun != 10*hop || !hit.Hit || hit.Ended-hit.Begun != 4*hop || s.asked != 1 {
		t.Errorf("read %+v and then %+v, with %d at the origin; want 5 links and then 2", miss, hit, s.asked)
	}
}

func TestDualForwardingAsksTheOriginEvenOnAHit(t *testing.T) {
	s := newStage(t, configOf("prob-ch", always), "strict", fork, 0, 1, 2)
	if miss := s.get(2, "a"); miss.Ended-miss.Begun != 6*hop {
		t.Errorf("a miss took %v, want the direct way's 3 links", miss.Ended-miss.Begun)
	}
	s.fill("b")
	before := s.asked
	if hit := s.get(2, "b"); !hit.Hit || hit.Ended-hit.Begun != 4*hop || s.asked != before+1 {
		t.Errorf("read %+v, with %d at the origin; want a hit 2 links away, and 1", hit, s.asked-before)
	}
}

func TestTheHedgeGoesOnlyWhenTheMappedRouterIsLate(t *testing.T) {
	s := newStage(t, configOf("prob-ch", always, hedged), "none", fork, 0, 1, 2)
	s.fill("a")
	before := s.asked
	for range 50 {
		s.get(2, "a")
	}
	if s.asked != before {
		t.Errorf("%d of 50 hits reached the origin", s.asked-before)
	}
	s.Partition(s.routers[1], s.routers[3])
	if read := s.get(2, "a"); (read.Ended - read.Begun).Round(hop/10) != (4+1+6)*hop {
		t.Errorf("the read took %v, want the usual 4 ms, a margin of 1 and the direct way's 6", read.Ended-read.Begun)
	}
}

func TestAnOutrunAnswerDoesNotServeALaterRead(t *testing.T) {
	s := newStage(t, configOf("prob-ch"), "strict", fork, 0, 1, 2)
	late := s.Catch(s.routers[1], s.routers[2], func(p *ndn.Packet) bool { return p.Lane != 0 })
	s.get(2, "a")
	written := s.origin.Put("a")
	s.wait(settle)
	read := s.clients[2].Get("a")
	s.wait(hop / 2)
	late.Release()
	if s.await(read).Version != written.Version {
		t.Errorf("read version %d after version %d was written", read.Version, written.Version)
	}
}

// Router 4 is a leaf, so that its failure cuts off no other.
func TestOnlyAFailedRoutersShareMoves(t *testing.T) {
	star := [][2]int{{0, 1}, {1, 2}, {1, 3}, {1, 4}}
	for _, name := range []string{"hash", "prob-ch", "hedged"} {
		for _, closes := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/links close=", closes), func(t *testing.T) {
				s := newStage(t, variants()[name], "none", star, 0, 1)
				const objects, downtime = 60, time.Hour
				readAll := func() []int {
					for round := range 40 * objects {
						s.get(1, fmt.Sprint(round%objects))
					}
					return s.cached()
				}
				before, failing, injector := readAll(), s.routers[4], sim.NewInjector(s.Network)
				if before[2]+before[3]+before[4] != objects || slices.Contains(before[2:], 0) {
					t.Fatalf("the routers hold %v, want one copy of each of %d objects", before, objects)
				}
				if injector.Crash(failing.Host, failing.Restart, downtime); closes {
					injector.Close(s.Port(s.routers[1], failing), sim.NewIDs, downtime)
				}
				during := readAll()
				if during[2]+during[3] != objects || during[2] <= before[2] || during[3] <= before[3] {
					t.Errorf("the routers held %v and now %v; want the last one's share spread over the others", before, during)
				}
				s.wait(downtime)
				if after := readAll(); !slices.Equal(after, append(during[:4:4], before[4])) {
					t.Errorf("the routers held %v, then %v and now %v; want the last to take back its share", before, during, after)
				}
			})
		}
	}
}
