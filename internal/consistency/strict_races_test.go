package consistency_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

func TestInvalidationOvertakesTheAnswerThatFillsTheCache(t *testing.T) {
	s := newStage(t)
	slow := s.Catch(s.middle, s.edgeA, answers)
	first := s.get(s.a, "x")
	s.RunFor(10 * hop)
	w := s.put("x")
	s.RunFor(10 * hop)
	s.expectWait(w, 4*hop, 4*hop)
	slow.Release()
	s.RunFor(10 * hop)
	expect(t, "the read that overlapped the write", outcome(first), "v1 miss")
	s.expectRead(s.a, "x", "v2 miss")
}

func TestReaderJoinsAnInterestWhoseAnswerLeftBeforeTheWrite(t *testing.T) {
	for _, joiner := range []string{"on another face", "on the same face"} {
		s := newStage(t)
		slow := s.Catch(s.origin, s.middle, answers)
		first := s.get(s.a, "x")
		s.RunFor(10 * hop)
		w := s.put("x")
		s.RunFor(10 * hop)
		s.expectWait(w, 2*hop, 2*hop)
		late := s.get(map[string]*rig.Client{"on another face": s.b, "on the same face": s.a}[joiner], "x")
		s.RunFor(10 * hop)
		slow.Release()
		s.RunFor(10 * hop)
		expect(t, "the first reader", outcome(first), "v1 miss")
		expect(t, "the reader who joined "+joiner, outcome(late), "v2 miss")
	}
}

func TestJoiningCostsNothingWhenNoWriteIntervenes(t *testing.T) {
	s := newStage(t)
	first := s.get(s.a, "x")
	s.RunFor(hop)
	late := s.get(s.b, "x")
	s.RunFor(10 * hop)
	expect(t, "both end at", late.Ended, first.Ended)
	expect(t, "asked again", s.middle.Counters().AskedAgain, 0)
}

func TestPendingInterestMeetsAnOldVersionAskedForByName(t *testing.T) {
	s := newStage(t)
	s.put("x")
	slow := s.Catch(s.origin, s.middle, func(p *ndn.Packet) bool { return p.Promise == ndn.Leased })
	current := s.get(s.a, "x")
	byName := s.b.GetVersion("x", 1)
	s.RunFor(10 * hop)
	expect(t, "by name", byName.Version, 1)
	expect(t, "the pending read meanwhile", current.Version, 0)
	slow.Release()
	s.RunFor(10 * hop)
	expect(t, "the pending read", current.Version, 2)
}

func TestNoReaderSeesTheNewVersionWhileAnotherCanSeeTheOld(t *testing.T) {
	both(t, func(s *stage, object string) {
		slow := s.Catch(s.middle, s.edgeB, updates)
		w := s.put(object)
		s.RunFor(10 * hop)
		s.expectRead(s.a, object, "v1 miss")
		s.expectRead(s.b, object, "v1 hit")
		byName := s.a.GetVersion(object, 2)
		s.RunFor(10 * hop)
		expect(s.t, "the new version by name", byName.Version, 0)
		slow.Release()
		s.hammer(object, 20*hop)
		s.expectWait(w, 60*hop, 62*hop)
		s.expectRead(s.b, object, "v2 hit")
	})
}

func TestMiddleRouterRestartsWhileItsChildrensLeasesRun(t *testing.T) {
	for _, facesClose := range []bool{false, true} {
		both(t, func(s *stage, object string) {
			s.Partition(s.middle, s.edgeA)
			if s.Crash(s.middle.Host); facesClose {
				s.Close(s.Port(s.middle, s.origin))
				s.Reopen(s.Port(s.middle, s.origin), sim.NewIDs)
			}
			s.middle.Restart()
			s.hammer("other", 10*hop) // the new router gets a lease of its own
			w := s.put(object)
			if hits := s.hammer(object, longestWrite); hits < 1000 {
				s.t.Errorf("edge A served only %d reads under its old lease", hits)
			}
			s.expectWait(w, term/2, longestWrite)
			s.Heal(s.middle, s.edgeA)
			s.hammer(object, term)
			s.expectRead(s.a, object, "v2 hit")
		})
	}
}

func TestOriginRestartsWhileLeasesRun(t *testing.T) {
	for _, lease := range []time.Duration{term, term / 20} {
		both(t, func(s *stage, object string) {
			s.Partition(s.middle, s.edgeA)
			s.origin.RestartWithLease(lease)
			s.expectRead(s.b, "other", "v1 miss") // reads need not wait
			w := s.put(object)
			if hits := s.hammer(object, term+100*hop); hits < 1000 {
				s.t.Errorf("edge A served only %d reads under its old lease", hits)
			}
			s.expectWait(w, term, consistency.RestartWait(term))
			s.expectRead(s.b, object, "v2 hit")
		})
	}
}

func TestOriginRestartsBetweenStoringAWriteAndFinishingIt(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.Partition(s.middle, s.edgeA)
		s.origin.Store(object)
		s.origin.Restart()
		s.hammer("other", 10*hop) // the middle router meets the new origin, and forgets its copy
		waits := s.get(s.b, object)
		s.hammer(object, term+100*hop)
		if waits.Version != 2 || waits.Ended-waits.Begun < term {
			s.t.Errorf("a read that reached the origin got v%d after %v", waits.Version, waits.Ended-waits.Begun)
		}
	})
}

func TestFaceClosesWhileItsLeaseRunsAndItsIDIsReused(t *testing.T) {
	both(t, func(s *stage, object string) {
		// Only the middle router learns of it. Edge A goes on under its lease, and a newcomer gets its face id.
		s.Partition(s.middle, s.edgeA)
		s.Do(s.middle.Host, func(now time.Duration, out *ndn.Outbox) { s.middle.FaceDown(now, s.Face(s.middle, s.edgeA), out) })
		newcomer, reader := s.AddRouter("newcomer", router.Config{CacheSize: 10}), s.AddClient("c")
		s.Link(reader, newcomer, hop)
		s.Link(newcomer, s.middle, hop)
		reused, own := s.Port(s.middle, s.edgeA), s.Port(newcomer, s.middle)
		own.Peer, reused.Link = reused, own.Link
		reused.Peer = own
		s.expectRead(reader, object, "v1 hit")

		w := s.put(object)
		if hits := s.hammer(object, longestWrite); hits < 1000 {
			s.t.Errorf("edge A served only %d reads under its old lease", hits)
		}
		s.expectWait(w, term/2, longestWrite)
		s.expectRead(reader, object, "v2 hit")
	})
}

func TestRouteChangesWhileCopiesAreHeld(t *testing.T) {
	both(t, func(s *stage, object string) {
		// The middle router moves to a detour, which knows nothing of the copies below it.
		detour := s.AddRouter("detour", router.Config{CacheSize: 10})
		s.Link(detour, s.origin, hop)
		s.Join(s.middle, detour, hop)
		s.Reroute(s.middle, detour)
		s.Partition(s.middle, s.origin)
		s.expectRead(s.b, "other", "v1 miss")
		w := s.put(object)
		s.hammer(object, longestWrite+term)
		s.expectWait(w, term/2, longestWrite)
		s.expectRead(s.a, object, "v2 hit")
	})
}

func TestRouteLoopsWhileCopiesAreHeld(t *testing.T) {
	both(t, func(s *stage, object string) {
		// Edge A holds a copy that the middle router lacks, and becomes its upstream by way of edge B.
		s.Join(s.edgeB, s.edgeA, hop)
		s.Reroute(s.middle, s.edgeB)
		s.Reroute(s.edgeB, s.edgeA)
		s.Partition(s.middle, s.origin)
		reader := s.AddClient("c")
		s.Link(reader, s.middle, hop)
		w := s.put(object)
		for range 3 * term / (10 * hop) {
			s.get(reader, object)
			s.hammer(object, hop)
			s.RunFor(9 * hop)
		}
		s.expectWait(w, term/2, longestWrite)
		for _, client := range []*rig.Client{s.a, s.b, reader} {
			s.expectRead(client, object, "failed")
		}
	})
}

func TestCacheIsFilledDuringTheFirstPhaseAndTheSecondIsLost(t *testing.T) {
	s := newStage(t)
	s.expectRead(s.a, "hot2", "v1 miss")
	slow := s.Catch(s.middle, s.origin, withOp(ndn.OpAcknowledge))
	s.Catch(s.origin, s.middle, withOp(ndn.OpCommit))
	w := s.put("hot2")
	s.RunFor(10 * hop)
	s.expectRead(s.b, "hot2", "v1 miss")
	s.expectRead(s.b, "hot2", "v1 miss")
	slow.Release()
	s.RunFor(10 * hop)
	expect(t, "the write is done", w.Done, true)
	s.expectRead(s.b, "hot2", "v2 miss")
	s.expectRead(s.a, "hot2", "v2 hit")
}

// The daemon's half of this race is that it reads the boot clock, and only after the socket.
func TestRouterIsPausedOrSuspendedPastItsLease(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.Pause(s.edgeA.Host)
		s.Catch(s.middle, s.edgeA, updates) // so that the read is first in its socket, behind a stale grant
		s.RunFor(term / 2)
		w := s.put(object)
		s.RunFor(longestWrite)
		s.expectWait(w, term/2, longestWrite)
		read := s.get(s.a, object)
		s.RunFor(10 * hop)
		s.Resume(s.edgeA.Host)
		s.RunFor(10 * hop)
		expect(s.t, "the read that waited in its socket", read.Version, 2)
	})
}

func TestSlowClockStillEndsItsLeaseInTime(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.SetClock(s.edgeA.Host, s.Now(), 0.99)
		s.RunFor(2 * term)
		s.Partition(s.middle, s.edgeA)
		w := s.put(object)
		s.hammer(object, longestWrite+50*hop)
		s.expectWait(w, term/2, longestWrite)
	})
}

func TestGrantsArriveButUpdatesNeverDo(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.Catch(s.middle, s.edgeA, updates)
		w := s.put(object)
		s.hammer(object, longestWrite+term/2)
		s.expectWait(w, term/2, longestWrite)
	})
}

func TestOldGrantsAreReplayed(t *testing.T) {
	both(t, func(s *stage, object string) {
		grants := s.Record(s.middle, s.edgeA, nil)
		s.RunFor(term)
		s.Partition(s.middle, s.edgeA)
		s.put(object)
		for range 6 {
			grants.Deliver()
			s.hammer(object, term/4)
		}
		s.expectRead(s.a, object, "failed")
	})
}

func TestOldPushesAndCommitsAreReplayed(t *testing.T) {
	s := newStage(t)
	old := s.Record(s.middle, s.edgeA, nil)
	s.put("hot")
	s.RunFor(10 * hop)
	old.Stop()
	slow := s.Catch(s.middle, s.edgeB, updates)
	s.put("hot")
	s.RunFor(10 * hop)
	old.Deliver()
	s.expectRead(s.a, "hot", "v2 miss")
	slow.Release()
	s.RunFor(10 * hop)
	old.Deliver()
	s.expectRead(s.a, "hot", "v3 hit")
}

func TestOldAcknowledgementsAreReplayed(t *testing.T) {
	both(t, func(s *stage, object string) {
		old := s.Record(s.edgeA, s.middle, withOp(ndn.OpAcknowledge))
		s.put(object)
		s.hammer(object, 20*hop)
		s.Partition(s.middle, s.edgeA)
		old.Deliver() // that of a removal says that edge A holds nothing
		s.RunFor(hop)
		w := s.put(object)
		s.RunFor(10 * hop)
		old.Deliver()
		s.hammer(object, longestWrite)
		s.expectWait(w, term/2, longestWrite)
	})
}

func TestLateOrDuplicatedAnswerMeetsANewerInterest(t *testing.T) {
	for _, link := range []string{"between routers", "to the consumer"} {
		s := newStage(t)
		from, to := rig.Member(s.middle), rig.Member(s.edgeA)
		if link == "to the consumer" {
			from, to = s.edgeA, s.a
		}
		old := s.Record(from, to, answers)
		s.expectRead(s.a, "x", "v1 miss")
		old.Stop()
		s.put("x")
		s.RunFor(10 * hop)
		read := s.get(s.a, "x")
		s.RunFor(2 * hop)
		old.Deliver()
		s.RunFor(10 * hop)
		expect(t, link, outcome(read), "v2 miss")
	}
}

// Two origins share no history, so what can hold is that one's lease never covers the other's copies.
func TestTwoOriginsClaimOnePrefix(t *testing.T) {
	both(t, func(s *stage, object string) {
		rival := s.AddOrigin("rival", "strict", consistency.Settings{TableSize: 10})
		for range 5 {
			rival.Put(object)
		}
		s.Link(s.middle, rival, hop)
		s.put(object)
		s.hammer(object, term)
		s.expectRead(s.a, object, "v2 hit") // the first route still wins

		s.Reroute(s.middle, rival)
		s.expectRead(s.a, "other", "v1 miss")
		s.RunFor(term)
		expect(s.t, "once the rival is preferred", s.read(s.a, object), "v6 miss")
	})
}

func TestHolderStaysAliveButNeverAcknowledges(t *testing.T) {
	both(t, func(s *stage, object string) {
		s.expectRead(s.b, "only-b", "v1 miss")
		s.Catch(s.edgeA, s.middle, withOp(ndn.OpAcknowledge))
		var burst []*rig.Write
		for range 20 {
			burst = append(burst, s.put(object))
			s.hammer(object, 40*hop)
		}
		s.expectRead(s.a, "kept", "v1 miss")
		other := s.put("only-b")
		s.RunFor(longestWrite)
		s.expectWait(other, 4*hop, 4*hop)
		s.expectWait(burst[0], term/2, longestWrite)
		for _, w := range burst {
			s.expectWait(w, 0, longestWrite)
		}
		s.expectRead(s.a, "kept", "v1 hit") // its lease was renewed all along
	})
}

func TestDeadLeafStarvesNoOneElse(t *testing.T) {
	s := newStage(t)
	s.Crash(s.edgeA.Host)
	for range 30 {
		s.put("hot")
		s.RunFor(term / 4)
		s.expectRead(s.b, "cold", "v1 hit")
	}
	s.expectRead(s.b, "hot", "v31 hit")
}

func TestChainOfThirtyRouters(t *testing.T) {
	const depth, link = 30, 2 * time.Millisecond
	s := newStage(t)
	var up rig.Member = s.origin
	for i := range depth {
		down := s.AddRouter(fmt.Sprint("r", i), router.Config{CacheSize: 10})
		s.SetClock(down.Host, s.Now(), 1-0.01*float64(i%2))
		s.Link(down, up, link)
		up = down
	}
	leaf := s.AddClient("leaf")
	s.Link(leaf, up, hop)
	s.get(leaf, "hot")
	s.RunFor(term)
	for range 5 * term / (20 * hop) {
		read := s.get(leaf, "hot")
		s.RunFor(20 * hop)
		if read.Ended-read.Begun != 2*hop {
			t.Fatalf("the last router had no lease at %v", read.Begun)
		}
	}
	w := s.put("hot")
	s.RunFor(term)
	s.expectWait(w, 2*depth*link, 2*depth*link)
	s.expectRead(leaf, "hot", "v2 hit")
}
