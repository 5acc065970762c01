package router

import (
	"fmt"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
)

func TestShrinkingKeepsTheMostRecentlyUsed(t *testing.T) {
	b := newBench(t, Config{CacheSize: 3}, "/=4")
	for _, name := range []string{"/a", "/b", "/c"} {
		b.fetch(name, "")
	}
	b.on(1, "I /a", "1 D /a")
	if err := b.ResizeCache(0, Config{CacheSize: 2}, &b.out); err != nil {
		t.Fatal(err)
	}
	b.fetch("/b", "") // evicts /c
	b.on(1, "I /a", "1 D /a")
	b.fetch("/c", "")
}

func TestEveryPolicyCanBeResized(t *testing.T) {
	for _, policy := range replacement.Names() {
		b := newBench(t, Config{CacheSize: 20, Replacement: policy}, "/=4")
		for round, size := range []int{20, 7, 30, 0, 1, 10} {
			held := b.Counters().Cached
			if err := b.ResizeCache(0, Config{CacheSize: size, Replacement: policy}, &b.out); err != nil {
				t.Fatal(err)
			}
			b.count(policy+" after resizing", uint64(b.Counters().Cached), uint64(min(held, size)))
			for i := range 40 {
				name := fmt.Sprintf("/%d/%d", round, i)
				if b.fetch(name, ""); size > 0 && i%3 == 0 {
					b.on(1, "I "+name, "1 D "+name)
				}
			}
			b.count(policy+" when full", uint64(b.Counters().Cached), uint64(size))
		}
	}
}

func TestErasingAndShrinkingWithdrawFromTheOrigin(t *testing.T) {
	for what, evict := range map[string]func(*bench){
		"erasing":   func(b *bench) { b.EraseCached(0, ndn.MustParseName("/a"), 1, &b.out) },
		"shrinking": func(b *bench) { _ = b.ResizeCache(0, Config{}, &b.out) },
	} {
		b := newBench(t, Config{CacheSize: 2}, "/=4")
		b.on(1, "I /a prefix fresh", "4 I /a")
		head := b.packet(4, fmt.Sprint("D /a/v=1/seg=0 echo promise=", int(ndn.Subscribed)))
		head.Flags = ndn.Holder
		b.Receive(0, 4, head, &b.out)
		head.Release()
		b.out.Reset()
		b.count("cached", uint64(b.Counters().Cached), 1)
		if evict(b); len(b.out.Sends) != 1 || b.out.Sends[0].Op != ndn.OpWithdraw {
			t.Errorf("%s sent %+v, want a withdrawal", what, b.out.Sends)
		}
	}
}

func TestErasingStopsAtItsLimitAndPrefix(t *testing.T) {
	b := newBench(t, Config{CacheSize: 9}, "/=4")
	for _, name := range []string{"/a/1", "/ab", "/a/2", "/a/3"} {
		b.fetch(name, "")
	}
	for _, want := range []string{"2 true", "1 false", "0 false"} {
		if got := fmt.Sprint(b.EraseCached(0, ndn.MustParseName("/a"), 2, &b.out)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	b.on(1, "I /ab", "1 D /ab")
}

func TestTheCacheCanStopAdmittingOrServing(t *testing.T) {
	b := newBench(t, Config{CacheSize: 9}, "/=4")
	b.SwitchCache(true, false)
	b.fetch("/a", "")
	b.fetch("/a", "")
	b.SwitchCache(false, true)
	b.on(1, "I /a", "1 D /a")
	b.fetch("/b", "")
	b.fetch("/b", "")
}

func TestAMovedRouteOutlastsChangesToTheConfiguredOne(t *testing.T) {
	b, prefix := newBench(t, Config{}, "/a=4"), ndn.MustParseName("/a")
	b.fib.moved.At(b.fib.moved.add(prefix)).hops = []nextHop{{face: 6}}
	if err := b.SetNextHops(prefix, []NextHop{{5, 1}, {4, 1}}); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(b.Routes()); got != "[{/a [{6 0}] true}]" {
		t.Errorf("while moved: %s", got)
	}
	(*mobileHost)(b.Router).ClearRoute(0, prefix)
	if got := fmt.Sprint(b.Routes()); got != "[{/a [{5 1} {4 1}] false}]" {
		t.Errorf("once home: %s", got)
	}
}
