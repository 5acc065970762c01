package consistency_test

import (
	"fmt"
	"testing"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

func TestHealthyWriteTakesOneRoundTripAndCrossesEachLinkOnce(t *testing.T) {
	both(t, func(s *stage, object string) {
		top, left := s.Record(s.origin, s.middle, updates), s.Record(s.middle, s.edgeA, updates)
		w := s.put(object)
		s.RunFor(term)
		s.expectWait(w, 4*hop, 4*hop)
		expect(s.t, "updates sent", len(top.Packets)+len(left.Packets), 2)
		s.expectWait(s.put("never read"), 0, 0)
	})
}

func TestLostUpdateIsRepeatedLongBeforeTheLeaseEnds(t *testing.T) {
	both(t, func(s *stage, object string) {
		lost := s.Catch(s.middle, s.edgeA, updates)
		first := s.put(object)
		s.RunFor(10 * hop)
		lost.Stop()
		second := s.put(object)
		s.hammer(object, term/4)
		s.expectWait(first, term/16, term/8)
		s.expectWait(second, 0, term/8)
		s.expectRead(s.a, object, "v3 hit")
	})
}

func TestCopiesOutliveAPartitionButAreNotServedDuringIt(t *testing.T) {
	s := newStage(t)
	s.Partition(s.middle, s.edgeA)
	s.put("cold")
	s.RunFor(2 * term)
	s.expectRead(s.a, "hot", "failed")
	s.Heal(s.middle, s.edgeA)
	s.RunFor(term / 2)
	s.Partition(s.middle, s.edgeA)
	s.expectRead(s.a, "hot", "v1 hit")
	s.expectRead(s.a, "cold", "failed")
}

func TestMissingObjectIsCachedUnderTheSameGuarantee(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.writes = append(s.writes, s.origin.Delete(object))
		s.hammer(object, 20*hop)
		s.expectRead(s.a, object, "v2 hit")
		expect(s.t, "missing", s.reads[len(s.reads)-1].Missing, true)
		s.put(object)
		s.hammer(object, 20*hop)
		s.expectRead(s.a, object, "v3 hit")
	})
}

func TestHoldersAreRememberedPastEvictionAndReleasedOnceEmpty(t *testing.T) {
	f := newFork(t, "strict", 1, 10)
	f.read(f.a, "hot1")
	f.read(f.b, "hot2") // evicts hot1 in the middle, but not at edge A
	f.write("hot1")
	expect(t, "hot1 through a router that evicted it", f.read(f.a, "hot1"), "v2 hit")
	f.read(f.a, "hot2")
	f.write("hot1") // finds that nobody holds it
	f.write("hot1")
	expect(t, "pushes", len(f.originSent), 2)
}

func TestFullTableRecallsACopyBeforeItForgetsTheHolder(t *testing.T) {
	s := &stage{fork: newFork(t, "strict", 10, 2), t: t}
	defer s.judge()
	s.expectRead(s.a, "x", "v1 miss")
	s.expectRead(s.a, "y", "v1 miss")
	s.Partition(s.middle, s.edgeA)
	for i := range 10 {
		s.expectRead(s.b, fmt.Sprint("z", i), "v1 miss")
	}
	s.expectRead(s.b, "z9", "v1 miss") // no room is left, even among the recalls
	w := s.put("x")
	s.hammer("x", longestWrite)
	s.expectWait(w, term/2, longestWrite)
}

func TestIdleStateIsDroppedAndLeaksNothing(t *testing.T) {
	s := newStage(t)
	s.Partition(s.origin, s.middle)
	s.Partition(s.middle, s.edgeA)
	s.put("hot")
	s.RunFor(20 * term)
	for name, deadline := range map[string]any{"origin": s.origin.Deadline(), "middle": s.middle.Deadline(), "edge": s.edgeB.Deadline()} {
		expect(t, name+"'s next deadline", deadline, any(ndn.Never))
	}
	expect(t, "messages live, for six copies", s.Pool.Live(), 6)
}

func TestApplicationsGetNoLeaseAndNoSignal(t *testing.T) {
	s := newStage(t)
	got := s.Record(s.edgeA, s.a, func(p *ndn.Packet) bool { return p.Kind != ndn.Data || p.Op != ndn.OpNone || len(p.Detail) > 0 })
	s.put("hot")
	s.hammer("hot", term)
	expect(t, "packets that an application would not expect", len(got.Packets), 0)
}

// Reads are two hops from the origin and mostly hits, so it can only know them from reports.
func TestLearnedPopularityFollowsAShift(t *testing.T) {
	for _, scheme := range []string{"strict", "optional-renew", "pior"} {
		r := rig.New(1)
		r.Wire = true
		client, config := r.AddClient("a"), router.Config{CacheSize: 20}
		edge, middle := r.AddRouter("edge", config), r.AddRouter("middle", config)
		source := r.AddOriginWith("origin", origin.Config{
			Scheme: scheme, Learn: 3, Settings: consistency.Settings{TableSize: 1000, TableExpiry: ndn.Never},
		})
		r.Link(client, edge, hop)
		r.Link(edge, middle, hop)
		r.Link(middle, source, hop)
		var pushed []string
		r.OnSend = func(from, _ *sim.Host, p *ndn.Packet) {
			if from == source.Host && p.Op == ndn.OpPush {
				pushed = append(pushed, p.Subject.String())
			}
		}
		for _, favourite := range []string{"early", "late"} {
			for i := range 3000 {
				switch i % 10 {
				case 0:
					client.Get(fmt.Sprint("rare", i%500))
				case 1:
					client.Get(fmt.Sprint("early", i/10%3))
				default:
					client.Get(fmt.Sprint(favourite, i%3))
				}
				r.RunFor(10 * hop)
			}
			pushed = nil
			for _, object := range []string{"rare490", "early0", "early1", "early2", "late0", "late1", "late2"} {
				source.Put(object)
			}
			expect(t, scheme, fmt.Sprint(pushed), fmt.Sprintf("[/p/%[1]s0 /p/%[1]s1 /p/%[1]s2]", favourite))
		}
	}
}
