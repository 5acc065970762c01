package router

import (
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var cached = Config{CacheSize: 10}

func TestNameFetchedTwiceIsOneMissAndOneHit(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.fetch("/a", "")
	b.on(2, "I /a token=7", "2 D /a")
	if b.last[2].Token != ndn.NumberedToken(7) {
		t.Error("the token was not echoed")
	}
	b.count("lookups", b.Counters().Lookups, 2)
	b.count("hits", b.Counters().Hits, 1)
}

func TestAggregationAnswersEachFaceAndToken(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a", "4 I /a")
	b.on(2, "I /a token=1", "")
	b.on(2, "I /a token=2", "")
	b.on(1, "I /a prefix", "4 I /a")
	b.on(4, "D /a", "1 D /a, 2 D /a, 2 D /a")
	b.count("aggregated", b.Counters().Aggregated, 2)
}

func TestUnsolicitedDataIsNeverCached(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(4, "D /a", "")
	b.on(1, "I /a", "4 I /a")
	b.on(5, "D /a", "") // from a face that was not asked
	b.on(4, "D /a/b", "")
	b.count("unsolicited", b.Counters().Unsolicited, 3)
	b.count("cached", uint64(b.Counters().Cached), 0)
}

func TestNoCacheIsObeyed(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.fetch("/a", "nocache")
	b.fetch("/a", "")
}

func TestPendingInterestsExpireEachAtItsOwnTime(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a life=150ms", "4 I /a")
	b.on(2, "I /a life=250ms", "")
	b.on(1, "I /b life=100ms", "4 I /b")
	b.wait(200 * time.Millisecond)
	b.on(4, "D /a", "2 D /a")
	b.on(4, "D /b", "")
	b.count("expired", b.Counters().Expired, 1)
}

func TestCanBePrefix(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a prefix", "4 I /a")
	b.on(2, "I /a/b prefix", "4 I /a/b")
	b.on(4, "D /a/b/c", "1 D /a/b/c, 2 D /a/b/c")
	b.on(3, "I /a prefix", "3 D /a/b/c")
	b.on(3, "I /a/b/c prefix", "3 D /a/b/c")
	b.on(3, "I /a", "4 I /a")
	b.on(3, "I /a/bb prefix", "4 I /a/bb")
}

func TestMustBeFreshNeverGetsExpiredData(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.fetch("/a/old", "fresh=10s")
	b.fetch("/a/new", "fresh=1s")
	b.wait(999 * time.Millisecond)
	b.on(1, "I /a/new fresh", "1 D /a/new")
	b.wait(time.Millisecond)
	b.on(1, "I /a/new", "1 D /a/new")
	b.on(1, "I /a prefix fresh", "1 D /a/old")
	// Data with no freshness satisfies a pending Interest, and is stale at once.
	for range 2 {
		b.on(1, "I /a/new fresh", "4 I /a/new")
		b.on(4, "D /a/new", "1 D /a/new")
	}
}

func TestImplicitDigest(t *testing.T) {
	b := newBench(t, cached, "/=4")
	data := b.packet(4, "D /a")
	right, wrong := fmt.Sprintf("/a/sha256digest=%x", data.Digest()), fmt.Sprintf("/a/sha256digest=%064x", 1)
	data.Release()
	b.on(1, "I "+right, "4 I "+right)
	b.on(2, "I "+wrong, "4 I "+wrong)
	b.on(4, "D /a", "1 D /a")
	b.on(3, "I "+right, "3 D /a")
	b.on(3, "I "+wrong, "")
}

func TestLongestPrefixAndHint(t *testing.T) {
	b := newBench(t, cached, "/a=4", "/a/b=5", "/a/b/c/d=6")
	b.on(1, "I /a/bc", "4 I /a/bc")
	b.on(1, "I /a/b/c", "5 I /a/b/c")
	b.on(1, "I /z", "1 N150 /z")
	b.on(1, "I /z hint=/a/b", "5 I /z")
	b.on(4, "I /a/x", "4 N150 /a/x") // never back where it came from
	b.RemoveRoute(ndn.MustParseName("/a/b"), 5)
	b.on(1, "I /a/b", "4 I /a/b")
}

func TestAHintComesBeforeOnlyTheDefaultRoute(t *testing.T) {
	b := newBench(t, cached, "/=4", "/isp=5", "/here=6")
	b.on(1, "I /far hint=/isp/site", "5 I /far")
	b.on(1, "I /farther hint=/unknown", "4 I /farther")
	b.on(1, "I /here/a hint=/isp", "6 I /here/a")
}

func TestHopLimit(t *testing.T) {
	b := newBench(t, cached, "/=4", "/local=5", "/local=2")
	b.fetch("/cached", "")
	b.on(1, "I /cached hops=0", "")
	b.on(1, "I /cached hops=1", "1 D /cached")
	b.on(1, "I /a hops=1", "1 N150 /a")
	b.on(1, "I /local hops=1", "2 I /local")
	b.on(1, "I /a hops=2", "4 I /a")
	b.count("hop limit sent", uint64(b.last[4].HopLimit), 1)
}

func TestScopes(t *testing.T) {
	b := newBench(t, cached, "/localhost=4", "/localhost=2", "/localhop=4", "/localhop/app=2")
	b.on(1, "I /localhost/a", "2 I /localhost/a")
	b.on(2, "D /localhost/a", "1 D /localhost/a")
	b.on(5, "I /localhost/a", "")
	b.on(1, "I /localhop/a", "4 I /localhop/a")
	b.on(5, "I /localhop/b", "5 N150 /localhop/b")
	b.on(5, "I /localhop/app", "2 I /localhop/app")
}

func TestLoops(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a nonce=1 life=1s", "4 I /a")
	b.on(5, "I /a nonce=1", "5 N100 /a")
	b.on(1, "I /a nonce=1 life=1s", "") // a duplicate on its own face is no loop
	b.wait(2 * time.Second)
	b.wait(5 * time.Second)
	b.on(5, "I /a nonce=1", "5 N100 /a")
	b.wait(8 * time.Second)
	b.on(5, "I /a nonce=1", "4 I /a")
	b.on(1, "I /b nononce", "4 I /b")
	if !b.last[4].HasNonce {
		t.Error("a missing nonce was not added")
	}
}

func TestRetransmissionTriesEachRouteInTurn(t *testing.T) {
	b := newBench(t, cached, "/=4", "/=5")
	b.on(1, "I /a", "4 I /a")
	b.wait(9 * time.Millisecond)
	b.on(1, "I /a", "")
	b.wait(time.Millisecond)
	b.on(1, "I /a", "5 I /a")
	b.wait(19 * time.Millisecond)
	b.on(1, "I /a", "")
	b.wait(time.Millisecond)
	b.on(1, "I /a", "4 I /a")
	b.on(5, "D /a", "1 D /a")
}

func TestNackFailsOverAndThenGoesDownstream(t *testing.T) {
	b := newBench(t, cached, "/=4", "/=5")
	b.on(1, "I /a nonce=1", "4 I /a")
	b.on(2, "I /a nonce=2", "")
	b.on(4, "N /a reason=50 nonce=9", "") // not the nonce that was sent
	b.on(4, "N /a reason=50", "5 I /a")
	b.on(5, "N /a reason=150", "1 N50 /a, 2 N50 /a")
	b.count("the second reader's nonce", uint64(b.last[2].Nonce), 2)
}

func TestADuplicateOnAFormerRouteDoesNotRepeatAnInterestForever(t *testing.T) {
	b := newBench(t, cached, "/=4", "/=5")
	b.on(1, "I /a", "4 I /a")
	b.on(2, "I /a", "")
	b.on(4, "N /a reason=100", "5 I /a")
	b.RemoveRoute(nil, 4)
	b.on(5, "N /a reason=150", "1 N100 /a, 5 I /a")
	b.on(5, "N /a reason=150", "2 N100 /a")
}

func TestFaceDown(t *testing.T) {
	b := newBench(t, cached, "/=4", "/=5")
	b.on(1, "I /a", "4 I /a")
	b.on(2, "I /b", "4 I /b")
	b.FaceDown(b.now, 2, &b.out)
	b.FaceDown(b.now, 4, &b.out)
	b.sent("the upstream face closed", "5 I /a")
	b.FaceDown(b.now, 5, &b.out)
	b.sent("the last one closed", "1 N150 /a")
}

func TestMulticast(t *testing.T) {
	b := newBench(t, cached, "/=4", "/=5", "/=6")
	if err := b.SetStrategy(ndn.MustParseName("/m"), Multicast); err != nil {
		t.Fatal(err)
	}
	b.on(1, "I /a", "4 I /a")
	b.on(6, "I /m/a nonce=1", "4 I /m/a, 5 I /m/a")
	b.on(4, "N /m/a reason=150", "")
	b.on(5, "D /m/a nocache", "6 D /m/a")
	b.on(4, "I /m/a nonce=1", "4 N100 /m/a")
}

func TestFullPITRefusesAndCounts(t *testing.T) {
	b := newBench(t, Config{PendingLimit: 1}, "/=4")
	b.on(1, "I /a", "4 I /a")
	b.on(1, "I /b", "1 N50 /b")
	for token := range maxReaders / 2 {
		b.on(2, fmt.Sprint("I /a token=", token), "")
	}
	b.on(2, "I /a", "2 N50 /a")
	b.on(3, "I /a", "")
	b.count("refusals", b.Counters().PendingFull, 2)
}

func TestHeadIsBoundToItsToken(t *testing.T) {
	forever := fmt.Sprint(" promise=", ndn.Forever)
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a prefix fresh", "4 I /a")
	b.on(4, "D /a/v=1/seg=0 token=5"+forever, "")
	b.on(4, "D /a/b/v=1/seg=0 echo"+forever, "")
	b.on(4, "D /a/v=2/seg=0 echo"+forever, "1 D /a/v=2/seg=0")
	b.on(4, "D /a/v=1/seg=0 echo"+forever, "")
	b.wait(time.Hour)
	b.on(2, "I /a prefix fresh", "2 D /a/v=2/seg=0")
	b.on(2, "I /a/v=2/seg=0", "2 D /a/v=2/seg=0")
	b.on(2, "I /a/v=1/seg=0", "4 I /a/v=1/seg=0")
}

func TestUnknownPromiseIsNotCached(t *testing.T) {
	b := newBench(t, cached, "/=4")
	for range 2 {
		b.on(1, "I /a prefix fresh promise=200", "4 I /a")
		b.on(4, "D /a/v=1/seg=0 fresh=1h echo promise=200", "1 D /a/v=1/seg=0")
	}
}

func TestSteadyForwardingAllocatesNothing(t *testing.T) {
	b := newBench(t, Config{CacheSize: 100}, "/=4")
	var name ndn.Name
	var p ndn.Packet
	prefix, serial := ndn.MustParseName("/a/b"), uint64(1<<20)
	receive := func(face ndn.FaceID, m *ndn.Message) {
		p = ndn.Packet{Message: m, Nonce: uint32(b.now), HasNonce: true}
		b.now += time.Millisecond
		b.Receive(b.now, face, &p, &b.out)
		b.out.Reset()
		m.Release()
	}
	rounds := func() {
		for range 1000 {
			serial++
			name = append(name[:0], prefix...).AppendNumber(ndn.ComponentSequence, serial).AppendHead(1)
			receive(1, b.pool.NewInterest(name, ndn.InterestOptions{CanBePrefix: true}))
			receive(4, b.pool.NewData(name, ndn.DataOptions{}))
			receive(2, b.pool.NewInterest(name, ndn.InterestOptions{}))
		}
	}
	if allocations := testing.AllocsPerRun(3, rounds); allocations != 0 {
		t.Errorf("%v allocations in 1,000 rounds", allocations)
	}
	b.count("hits", b.Counters().Hits, 4000)
}

func TestRenewedRouteKeepsItsPlaceAmongEquals(t *testing.T) {
	b := newBench(t, cached)
	route := func(face ndn.FaceID, cost uint64) {
		if err := b.AddRoute(ndn.MustParseName("/a"), face, cost); err != nil {
			t.Fatal(err)
		}
	}
	route(4, 1)
	route(5, 1)
	route(4, 1)
	b.on(1, "I /a/1", "4 I /a/1")
	route(4, 2)
	b.on(1, "I /a/2", "5 I /a/2")
}

func TestRetransmissionThatHitsIsNotAnsweredAgain(t *testing.T) {
	forever := fmt.Sprint(" promise=", ndn.Forever)
	b := newBench(t, cached, "/=4", "/=5")
	b.on(1, "I /a prefix fresh", "4 I /a")
	b.on(2, "I /a prefix fresh", "")
	b.RemoveRoute(nil, 4)
	b.on(3, "I /a prefix fresh hint=/h", "5 I /a")
	b.on(5, "D /a/v=2/seg=0 echo"+forever, "3 D /a/v=2/seg=0")
	b.on(1, "I /a prefix fresh", "1 D /a/v=2/seg=0")
	// Face 1 has no token by which to tell this from the answer to its next read.
	b.on(4, "D /a/v=1/seg=0 echo"+forever, "2 D /a/v=1/seg=0")
}

func TestOneNameHasBoundedEntries(t *testing.T) {
	b := newBench(t, cached, "/=4")
	for hint := range maxEntriesPerName / 2 {
		b.on(1, fmt.Sprint("I /a hint=/", hint), "4 I /a")
	}
	b.on(1, "I /a hint=/more", "1 N50 /a")
	b.on(2, "I /a hint=/0", "")
	b.on(2, "I /a hint=/more", "4 I /a")
	b.on(1, "I /b hint=/more", "4 I /b")
	b.on(4, "D /a", "2 D /a, 1 D /a")
}

// One Data packet answers 64 nested prefixes, each with all the readers that a face may have.
func BenchmarkDataForManyReaders(b *testing.B) {
	r := newBench(b, Config{}, "/=4")
	for b.Loop() {
		b.StopTimer()
		var name ndn.Name
		for range 64 {
			name = name.Append(ndn.ComponentGeneric, []byte("a"))
			interest := r.pool.NewInterest(name, ndn.InterestOptions{CanBePrefix: true})
			for range maxReaders / 2 {
				r.nonce++
				r.Receive(0, 1, &ndn.Packet{Message: interest, Nonce: r.nonce, HasNonce: true, Token: ndn.NumberedToken(uint64(r.nonce))}, &r.out)
			}
			interest.Release()
		}
		r.out.Reset()
		data := r.pool.NewData(name, ndn.DataOptions{})
		b.StartTimer()
		r.Receive(0, 4, &ndn.Packet{Message: data}, &r.out)
		data.Release()
	}
}

func TestHitsAreNotKeptForAClosedFace(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(1, "I /a prefix fresh", "4 I /a")
	head := b.packet(4, fmt.Sprint("D /a/v=1/seg=0 echo promise=", ndn.Subscribed))
	head.Flags = ndn.Counted | ndn.Registered
	b.Receive(b.now, 4, head, &b.out)
	head.Release()
	b.sent("the head", "1 D /a/v=1/seg=0")
	reported := func() bool {
		b.on(1, "I /a prefix fresh", "1 D /a/v=1/seg=0")
		return len(b.hits.Take(4, &b.out)) > 0
	}
	if !reported() {
		t.Error("a hit was not counted")
	}
	if b.FaceDown(b.now, 4, &b.out); reported() {
		t.Error("a hit was kept for a face that will never take it")
	}
}
