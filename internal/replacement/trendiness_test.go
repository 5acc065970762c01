package replacement

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// naiveMatch is the paper's p: how many prefixes two names share.
func naiveMatch(a, b ndn.Name) (shared uint64) {
	for prefix := range a.Prefixes() {
		if len(prefix) > 0 && b.HasPrefix(prefix) {
			shared++
		}
	}
	if shared >= MaxDepth && !a.Equal(b) {
		return MaxDepth - 1
	}
	return min(shared, MaxDepth)
}

// equation1 is as the paper prints it.
func equation1(cached row, j Item) Trend {
	t := Trend{Depth: max(naiveMatch(j.Name, j.Name), 1)}
	for _, i := range cached {
		if len(j.Name) == 0 && i.Key == j.Key {
			t.Sum += uint64(i.reads)
		}
		t.Sum += naiveMatch(j.Name, i.Name) * uint64(i.reads)
	}
	return t
}

func naiveTrendiness(c *naiveCache, _ uint64) twin {
	read := func(o *object) { o.reads++; c.refresh(o) }
	return twin{insert: read, touch: read, evict: func() *object {
		victim, least := c.fresh[0], equation1(c.fresh, c.fresh[0].Item)
		for _, o := range c.fresh[1:] {
			if t := equation1(c.fresh, o.Item); t.Sum*least.Depth < least.Sum*t.Depth {
				victim, least = o, t
			}
		}
		return c.take(victim.Key)
	}}
}

func named(uri string) Item {
	name := ndn.MustParseName(uri)
	return Item{Key: name.StableHash(), Name: name}
}

// The example of section 4.1. Its prose gives p2 as 2, and its formula, rightly, as 3.
func TestTrendinessOfThePapersExample(t *testing.T) {
	const f1, f2, f3 = 2, 5, 11
	c := newCache(t, Trendiness, Capacity{Objects: 3})
	for uri, reads := range map[string]int{"/x/y/z/c1": f1, "/x/y/z/c2": f2, "/x/u/v/c1": f3} {
		for range reads {
			c.Read(named(uri))
		}
	}
	for uri, want := range map[string]Trend{
		"/x/y/z/c1": {4*f1 + 3*f2 + f3, 4},
		"/x/y/z/c3": {3*f1 + 3*f2 + f3, 4},
		"/x/u":      {f1 + f2 + 2*f3, 2},
		"/w/y/z":    {0, 3},
		"/":         {},
	} {
		if got, ok := c.tracker.Trendiness(named(uri).Name); !ok || got != want {
			t.Errorf("%s has trendiness %v, %v; want %v", uri, got, ok, want)
		}
	}
	if c.Read(named("/w")); c.holds(named("/x/y/z/c1").Key) {
		t.Error("the least trendy object was not evicted")
	}
	if _, ok := newCache(t, "lru", Capacity{}).tracker.Trendiness(nil); ok {
		t.Error("lru rates names")
	}
}

func TestTrendsCompareExactly(t *testing.T) {
	for _, test := range []struct {
		a, b Trend
		want int
	}{
		{Trend{2, 4}, Trend{1, 2}, 0},
		{Trend{}, Trend{0, 3}, 0},
		{Trend{}, Trend{1, 3}, -1},
		{Trend{1<<63 + 1, 32}, Trend{1 << 62, 16}, 1},
	} {
		if got := test.a.Compare(test.b); got != test.want {
			t.Errorf("%v against %v is %d, want %d", test.a, test.b, got, test.want)
		}
	}
}

// randomNames has mixed depths, names that are prefixes of others, equal ones, and empty ones.
func randomNames(dice *rand.Rand, count int, stem string) []ndn.Name {
	names, width := make([]ndn.Name, count), 2+dice.IntN(12)
	for i := range names {
		uri := stem
		for range dice.IntN(5) {
			uri += fmt.Sprint("/", dice.IntN(1+dice.IntN(width)))
		}
		if uri != "" {
			names[i] = ndn.MustParseName(uri)
		}
	}
	return names
}

func namedWorkload(seed uint64, names []ndn.Name, length int) []step {
	steps := workload(seed, len(names), length)
	for i := range steps {
		steps[i].Name = names[steps[i].Key]
	}
	return steps
}

func TestTreeMatchesEquation1(t *testing.T) {
	for seed := range uint64(30) {
		dice := rand.New(rand.NewPCG(seed, 1))
		config, stem := Config{Capacity{Objects: 1 + dice.IntN(24), Bytes: 300}, seed}, ""
		if seed%10 == 0 {
			config.Capacity.Objects, stem = 6, strings.Repeat("/a", MaxDepth-2)
		}
		names := randomNames(dice, 3*config.Capacity.Objects+2, stem)
		steps := namedWorkload(seed, names, 500)
		compare(t, Trendiness, config, steps)

		c, naive := newCache(t, Trendiness, config.Capacity), &naiveCache{Capacity: config.Capacity}
		naive.twin = naiveTrendiness(naive, seed)
		for _, s := range steps[:200] {
			c.apply(s)
			naive.apply(s)
		}
		for _, name := range slices.DeleteFunc(names, func(n ndn.Name) bool { return n == nil }) {
			if got, _ := c.tracker.Trendiness(name); got != equation1(naive.fresh, Item{Name: name}) {
				t.Fatalf("seed %d: %v has trendiness %v, want %v", seed, name, got, equation1(naive.fresh, Item{Name: name}))
			}
		}
	}
}

func TestNameTreeAllocatesNothingAndKeepsNothingOfTheGone(t *testing.T) {
	names := randomNames(rand.New(rand.NewPCG(1, 1)), 400, "")
	c, steps := newCache(t, Trendiness, Capacity{Objects: 50}), namedWorkload(1, names, 5000)
	play := func() {
		for _, s := range steps {
			c.apply(s)
		}
	}
	for range 10 {
		play()
	}
	if n := testing.AllocsPerRun(5, play); n > 0 {
		t.Errorf("%v allocations", n)
	}
	for key := range names {
		c.Remove(uint64(key))
	}
	if n := c.tracker.policy.(*trendiness).names.prefixes.Len(); n != 1 {
		t.Errorf("an empty cache has %d prefixes, want only the root", n)
	}
}

// benchmarkItems makes each key's item, under so many levels of directories with eight children each.
func benchmarkItems(levels int) func(key uint64) Item {
	var name ndn.Name
	return func(key uint64) Item {
		name = name[:0].Append(ndn.ComponentGeneric, []byte("origin"))
		for level := range levels {
			name = name.AppendNumber(ndn.ComponentGeneric, mix(key)>>(3*level)%8)
		}
		name = name.AppendNumber(ndn.ComponentGeneric, 1<<32+key)
		return Item{Key: key, Name: name}
	}
}

// BenchmarkTrendiness reads a full cache. Every read is a hit, or else every read evicts.
// LRU, whose work is constant, shows what the processor's caches alone make of the size.
func BenchmarkTrendiness(b *testing.B) {
	for _, c := range []struct {
		name, policy string
		levels       int
	}{{"flat", Trendiness, 0}, {"deep", Trendiness, 6}, {"lru", "lru", 0}} {
		for _, reads := range []string{"zipf", "uniform", "evict"} {
			for _, entries := range []uint64{1000, 100_000} {
				b.Run(fmt.Sprint(c.name, "/", reads, "/", entries), func(b *testing.B) {
					cache, item := newCache(b, c.policy, Capacity{Objects: int(entries)}), benchmarkItems(c.levels)
					next := benchmarkKeys(reads, entries)
					for key := range entries {
						cache.Read(item(key))
					}
					for range 2 * entries {
						cache.Read(item(next()))
					}
					b.ReportAllocs()
					for b.Loop() {
						cache.Read(item(next()))
					}
				})
			}
		}
	}
}

func benchmarkKeys(reads string, entries uint64) func() uint64 {
	i := entries
	if reads == "evict" {
		return func() uint64 { i++; return i }
	}
	dice, keys := rand.New(rand.NewPCG(1, 0)), make([]uint32, 1<<20)
	zipf := rand.NewZipf(dice, 1.01, 1, entries-1)
	for k := range keys {
		if keys[k] = dice.Uint32N(uint32(entries)); reads == "zipf" {
			keys[k] = uint32(zipf.Uint64())
		}
	}
	return func() uint64 { i++; return uint64(keys[i%uint64(len(keys))]) }
}
