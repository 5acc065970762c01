package consistency_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const hop = time.Millisecond

// fork is two edge routers under a middle one, under an origin. Objects named hot... are popular.
type fork struct {
	*rig.Rig
	a, b                 *rig.Client
	edgeA, edgeB, middle *rig.Router
	origin               *rig.Origin
	originSent           []ndn.Op
}

func newFork(t *testing.T, scheme string, cacheSize, tableSize int) *fork {
	f := &fork{Rig: rig.New(1)}
	f.Wire = true
	config := router.Config{CacheSize: cacheSize}
	f.edgeA, f.edgeB, f.middle = f.AddRouter("edgeA", config), f.AddRouter("edgeB", config), f.AddRouter("middle", config)
	f.a, f.b = f.AddClient("a"), f.AddClient("b")
	found, err := consistency.Find(scheme)
	if err != nil {
		t.Fatal(err)
	}
	f.a.Asks, f.b.Asks = found.Asks, found.Asks
	f.origin = f.AddOrigin("origin", scheme, consistency.Settings{
		TTL: 10 * time.Second, TableSize: tableSize, TableExpiry: time.Hour,
		Popular: func(name ndn.Name) bool { return strings.Contains(string(name), "hot") },
	})
	for _, link := range [][2]rig.Member{{f.a, f.edgeA}, {f.b, f.edgeB}, {f.edgeA, f.middle}, {f.edgeB, f.middle}, {f.middle, f.origin}} {
		f.Link(link[0], link[1], hop)
	}
	f.OnSend = func(from, _ *sim.Host, p *ndn.Packet) {
		if from == f.origin.Host && (p.Op == ndn.OpPush || p.Op == ndn.OpRemove) {
			f.originSent = append(f.originSent, p.Op)
		}
	}
	t.Cleanup(func() {
		if f.Err() != nil {
			t.Error(f.Err())
		}
	})
	return f
}

// read returns, say, "v2 hit".
func (f *fork) read(client *rig.Client, object string) string {
	r := client.Get(object)
	f.RunFor(100 * hop)
	return outcome(r)
}

func outcome(r *rig.Read) string {
	if r.Version == 0 {
		return "failed"
	}
	return fmt.Sprintf("v%d %s", r.Version, map[bool]string{true: "hit", false: "miss"}[r.Hit])
}

func (f *fork) write(object string) {
	f.origin.Put(object)
	f.RunFor(100 * hop)
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Every scheme has a row here: two reads, an update, two reads, a long wait and a last read.
func TestEverySchemeAcrossAnUpdate(t *testing.T) {
	const (
		pushed   = "v1 miss, v1 hit, v2 hit, v2 hit, v2 hit"
		removed  = "v1 miss, v1 hit, v2 miss, v2 hit, v2 hit"
		uncached = "v1 miss, v1 miss, v2 miss, v2 miss, v2 miss"
		ignored  = "v1 miss, v1 hit, v1 hit, v1 hit, v1 hit"
		timed    = "v1 miss, v1 hit, v1 hit, v1 hit, v2 miss"
	)
	hotAndCold := map[string][2]string{
		"none": {ignored, ignored}, "nocache": {uncached, uncached}, "ttl": {timed, timed}, "reactive": {removed, removed},
		"remove": {removed, removed}, "renew": {pushed, pushed}, "optional-renew": {pushed, removed}, "pior": {pushed, uncached},
		"strict": {pushed, removed},
	}
	for _, scheme := range consistency.Names() {
		for i, object := range []string{"hot", "cold"} {
			f := newFork(t, scheme, 10, 10)
			got := []string{f.read(f.a, object), f.read(f.a, object)}
			f.write(object)
			got = append(got, f.read(f.a, object), f.read(f.b, object))
			f.RunFor(20 * time.Second)
			got = append(got, f.read(f.b, object))
			expect(t, scheme+" "+object, strings.Join(got, ", "), hotAndCold[scheme][i])
		}
	}
}

func TestReadersWhoShareAnInterestAreAllKeptCurrent(t *testing.T) {
	for _, scheme := range []string{"remove", "renew"} {
		f := newFork(t, scheme, 10, 10)
		first, second := f.a.Get("x"), f.b.Get("x")
		f.RunFor(100 * hop)
		expect(t, "joined reads", outcome(first)+", "+outcome(second), "v1 miss, v1 miss")
		expect(t, "aggregated", f.middle.Counters().Aggregated, 1)
		f.write("x")
		expect(t, scheme+" at b", f.read(f.b, "x")[:2], "v2")
		expect(t, scheme+" at a", f.read(f.a, "x")[:2], "v2")
	}
}

func TestReactiveConfirmationReachesOnlyThoseWhoHoldTheCopy(t *testing.T) {
	f := newFork(t, "reactive", 10, 10)
	f.read(f.a, "x")
	holder, newcomer := f.a.Get("x"), f.b.Get("x")
	f.RunFor(100 * hop)
	expect(t, "reads", outcome(holder)+", "+outcome(newcomer), "v1 hit, v1 hit")
	expect(t, "a hit's round trip", holder.Ended-holder.Begun, 6*hop)
}

func TestEvictedCopiesAreNotPushed(t *testing.T) {
	f := newFork(t, "renew", 1, 10)
	f.read(f.a, "x")
	f.read(f.b, "y") // evicts x in the middle, but not at edge A
	f.write("x")
	expect(t, "x through a router that evicted it", f.read(f.a, "x"), "v2 hit")
	f.read(f.a, "y")
	f.write("x")
	expect(t, "pushes", len(f.originSent), 1)
}

func TestRenewalLeavesRecencyAlone(t *testing.T) {
	f := newFork(t, "renew", 2, 10)
	f.read(f.a, "x")
	f.read(f.a, "y")
	f.write("x")
	f.read(f.a, "z")
	expect(t, "y", f.read(f.a, "y"), "v1 hit")
	expect(t, "x", f.read(f.a, "x"), "v2 miss")
}

func TestFullTableRemovesTheCopiesItForgets(t *testing.T) {
	f := newFork(t, "renew", 10, 2)
	for _, object := range []string{"x", "y", "z"} {
		f.read(f.a, object)
	}
	expect(t, "one removal was sent", slices.Equal(f.originSent, []ndn.Op{ndn.OpRemove}), true)
	f.write("x")
	expect(t, "y", f.read(f.a, "y"), "v1 hit")
	expect(t, "x", f.read(f.a, "x"), "v2 miss")
}

func TestPushIsTakenOnlyFromUpstream(t *testing.T) {
	push := func(f *fork, from *sim.Host, face ndn.FaceID, op ndn.Op, version uint64) {
		data := f.Pool.NewData(rig.Name("x").AppendHead(version), ndn.DataOptions{})
		f.Do(from, func(_ time.Duration, out *ndn.Outbox) {
			out.Add(face, data).Header = ndn.Header{Promise: ndn.Subscribed, Op: op}
		})
		data.Release()
		f.RunFor(10 * hop)
	}
	f := newFork(t, "renew", 10, 10)
	f.read(f.a, "x")
	push(f, f.a.Host, 1, ndn.OpPush, 9)
	push(f, f.a.Host, 1, ndn.OpRemove, 9)
	expect(t, "after a consumer's push", f.read(f.a, "x"), "v1 hit")
	expect(t, "refused", f.edgeA.Counters().RefusedControl, 2)

	f.edgeA.RemoveRoute(rig.Prefix, f.Face(f.edgeA, f.middle))
	push(f, f.middle.Host, f.Face(f.middle, f.edgeA), ndn.OpPush, 9)
	push(f, f.middle.Host, f.Face(f.middle, f.edgeA), ndn.OpPush, 8)
	expect(t, "after pushes, out of order, by the face the copy came by", f.read(f.a, "x"), "v9 hit")
}

func TestVersionFetchedByNameIsNeverTakenForTheCurrentOne(t *testing.T) {
	f := newFork(t, "remove", 10, 10)
	f.write("x")
	byName := f.a.GetVersion("x", 1)
	f.RunFor(hop)
	current := f.a.Get("x")
	f.RunFor(100 * hop)
	expect(t, "by name", byName.Version, 1)
	expect(t, "current", current.Version, 2)
}
