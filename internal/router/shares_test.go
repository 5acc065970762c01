package router

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// flood gives the router Interests that differ in a number, and drops what it sends.
func (b *bench) flood(face ndn.FaceID, count int, format string) {
	for i := range count {
		p := b.packet(face, fmt.Sprintf(format, i))
		b.Receive(b.now, face, p, &b.out)
		p.Release()
		b.out.Reset()
	}
}

func TestAFloodFillsOnlyItsShareOfThePIT(t *testing.T) {
	b := newBench(t, Config{PendingLimit: 1000}, "/=4")
	b.flood(5, 2000, "I /five/%d")
	b.count("pending", uint64(b.Counters().Pending), 500)
	b.flood(6, 2000, "I /six/%d")
	b.count("pending", uint64(b.Counters().Pending), 750)
	b.count("refused", b.Counters().PendingFull, 3250)
	b.fetch("/a", "")
	b.FaceDown(b.now, 5, &b.out)
	b.count("pending", uint64(b.Counters().Pending), 250)
	b.wait(time.Minute)
	b.on(6, "I /b", "4 I /b")
}

func TestReadersAndLongNamesAreBoundedInBytes(t *testing.T) {
	for _, format := range []string{"I /%d/" + strings.Repeat("a", 8000), "I /a%[1]d token=%[1]d"} {
		b := newBench(t, Config{PendingLimit: 1024}, "/=4")
		b.flood(5, 400, format)
		for entry := range 8 {
			b.flood(5, 400, fmt.Sprint("I /", entry, " token=%d"))
		}
		if b.pit.bytes > 512<<10 || b.Counters().PendingFull == 0 {
			t.Errorf("one face holds %d bytes of 1 MiB", b.pit.bytes)
		}
		b.fetch("/a", "")
	}
}

func TestAFloodDisplacesNobodyElsesDeadNonces(t *testing.T) {
	b := newBench(t, Config{}, "/=4")
	b.on(1, "I /a nonce=7 life=1ms", "4 I /a")
	for round := range 3 * maxDeadNonces / 1024 {
		b.flood(5, 1024, fmt.Sprint("I /", round, "/%d life=1ms"))
		b.wait(2 * time.Millisecond)
	}
	b.on(6, "I /a nonce=7", "6 N100 /a")
}

func TestAnInterestThatCannotGetFarKeepsNobodyWaiting(t *testing.T) {
	for _, flaw := range []string{"life=1ms", "life=600ms", "hops=2", "hint=/elsewhere"} {
		b := newBench(t, cached, "/=4")
		b.on(5, "I /a "+flaw, "4 I /a")
		b.on(1, "I /a", "4 I /a")
		b.on(2, "I /a hops=64 life=2s", "")
	}
}

func TestOneReadersDuplicateNonceFailsOnlyItsOwnRead(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(5, "I /a", "4 I /a")
	b.on(1, "I /a", "")
	b.on(4, "N /a reason=100", "5 N100 /a, 4 I /a")
	b.on(4, "D /a", "1 D /a")
}

func TestALoopIsCaughtThoughItsHopLimitFalls(t *testing.T) {
	b := newBench(t, cached, "/=4")
	b.on(5, "I /a hops=9 nonce=7", "4 I /a")
	b.on(6, "I /a hops=6 nonce=7", "6 N100 /a")
}

func TestAFaceCannotPlantDataUnderAnothersPrefix(t *testing.T) {
	b := newBench(t, cached, "/=5", "/bank=4")
	b.on(1, "I /bank/a", "4 I /bank/a")
	b.on(6, "D /bank/a", "")
	b.on(6, "I / prefix", "5 I /")
	b.on(5, "D /bank/a", "6 D /bank/a")
	b.RemoveRoute(nil, 5)
	if err := b.AddRoute(ndn.MustParseName("/mine"), 5, 0); err != nil {
		t.Fatal(err)
	}
	b.on(6, "I /far hint=/mine", "5 I /far")
	b.on(5, "D /far", "6 D /far")
	b.count("cached", uint64(b.Counters().Cached), 0)
	b.on(4, "D /bank/a", "1 D /bank/a")
}
