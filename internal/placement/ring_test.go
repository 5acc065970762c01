package placement

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func ringOf(t *testing.T, routers ...string) *Ring {
	ring, err := NewRing(routers, Defaults().Ring.Points)
	if err != nil {
		t.Fatal(err)
	}
	return ring
}

func owner(r *Ring, name ndn.Name) ndn.Lane {
	for i := range r.clockwise(name) {
		return r.Members[i].Lane
	}
	return 0
}

// naiveOwner scans for the point that is the least way clockwise of the name.
func naiveOwner(r *Ring, name ndn.Name) ndn.Lane {
	place, best := name.StableHash(), r.Points[0]
	for _, p := range r.Points {
		if p.Place-place < best.Place-place {
			best = p
		}
	}
	return r.Members[best.Member].Lane
}

func TestOnlyAMembersShareMovesWithIt(t *testing.T) {
	const names = 20_000
	routers := []string{"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"}
	with, without := ringOf(t, routers...), ringOf(t, routers[1:]...)
	slices.Reverse(routers)
	reordered, shares := ringOf(t, routers...), map[ndn.Lane]float64{}
	for i := range names {
		name := ndn.MustParseName(fmt.Sprint("/p/", i))
		lane := owner(with, name)
		shares[lane] += 1.0 / names
		if lane != naiveOwner(with, name) || lane != owner(reordered, name) {
			t.Fatalf("%v maps to %x, but %x by a scan and %x in another order", name, lane, naiveOwner(with, name), owner(reordered, name))
		}
		if moved := owner(without, name) != lane; moved != (lane == laneOf("a")) {
			t.Fatalf("%v maps to %x with a, and to %x without", name, lane, owner(without, name))
		}
	}
	for _, router := range routers {
		if share := shares[laneOf(router)]; math.Abs(share-0.1) > 0.025 {
			t.Errorf("%s has %.3f of the names, want about a tenth", router, share)
		}
	}
}

func TestUsualTimeFollowsTheAnswers(t *testing.T) {
	const ms, limit = time.Millisecond, time.Second
	var p peer
	expect := func(when string, want time.Duration) {
		t.Helper()
		if got := p.usualTime(4, limit); got != want {
			t.Errorf("%s the usual time is %v, want %v", when, got, want)
		}
	}
	expect("before any answer", limit)
	p.measure(10 * ms)
	expect("after one", 30*ms)
	for range 100 {
		p.measure(10 * ms)
	}
	expect("after many alike", 11*ms)
	p.late()
	expect("once late", 22*ms)
	for range 300 {
		p.late()
	}
	expect("always late", limit)
}
