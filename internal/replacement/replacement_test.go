package replacement

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
)

func newCache(t testing.TB, name string, capacity Capacity) *Cache {
	t.Helper()
	c, err := NewCache(name, Config{Capacity: capacity, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (c *Cache) holds(key uint64) bool { return c.keys.find(key) != 0 }

func eachPolicy(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range ReplayNames() {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

// step is a read, a renewal or a removal.
type step struct {
	Item
	renew, remove bool
}

// workload has skewed keys, of which one in ten changes size as it is read.
func workload(seed uint64, keys, steps int) []step {
	dice := rand.New(rand.NewPCG(seed, 0))
	all := make([]step, steps)
	for i := range all {
		key, kind := dice.IntN(1+dice.IntN(keys)), dice.IntN(12)
		s := step{Item{Key: uint64(key), Size: key * 7 % 23, Next: int64(i + dice.IntN(keys))}, kind == 0, kind == 1}
		if s.renew || key%10 == 9 {
			s.Size = dice.IntN(45)
		}
		all[i] = s
	}
	return all
}

func (c *Cache) apply(s step) (hit bool) {
	switch {
	case s.renew:
		c.Renew(s.Key, s.Size)
	case s.remove:
		c.Remove(s.Key)
	default:
		return c.Read(s.Item)
	}
	return false
}

func (c *naiveCache) apply(s step) (hit bool) {
	switch {
	case s.renew:
		c.renew(s.Key, s.Size)
	case s.remove:
		c.remove(s.Key)
	default:
		return c.read(s.Item)
	}
	return false
}

func TestEveryPolicyHoldsWhatItsNaiveTwinHolds(t *testing.T) {
	capacities := []Capacity{{1, 0}, {2, 0}, {3, 0}, {10, 0}, {25, 0}, {210, 0}, {0, 1}, {0, 40}, {0, 300}, {2, 30}, {12, 130}}
	eachPolicy(t, func(t *testing.T, name string) {
		if twins[name] == nil {
			t.Fatal("the policy has no naive twin")
		}
		for _, capacity := range capacities {
			for seed := range uint64(3) {
				slots := max(capacity.Objects, int(capacity.Bytes)/11)
				compare(t, name, Config{capacity, seed}, workload(seed, 4+slots*int(2+seed), 1200))
			}
		}
	})
}

func compare(t *testing.T, name string, config Config, steps []step) {
	c, _ := NewCache(name, config)
	naive := &naiveCache{Capacity: config.Capacity}
	naive.twin = twins[name](naive, config.Seed)
	for i, s := range steps {
		if got, want := c.apply(s), naive.apply(s); got != want {
			t.Fatalf("%+v, step %d: hit is %v, want %v", config, i, got, want)
		}
		held, bytes := naive.held(), int64(0)
		for _, o := range held {
			if bytes += int64(o.Size); !c.holds(o.Key) {
				t.Fatalf("%+v, step %d: %d is not held", config, i, o.Key)
			}
		}
		if limit := config.Capacity; c.Len() != len(held) || c.Bytes() != bytes ||
			limit.Objects > 0 && c.Len() > limit.Objects || limit.Bytes > 0 && bytes > limit.Bytes {
			t.Fatalf("%+v, step %d: %d objects of %d bytes, want %d of %d", config, i, c.Len(), c.Bytes(), len(held), bytes)
		}
	}
}

func TestWhatCannotFitEvictsNothing(t *testing.T) {
	eachPolicy(t, func(t *testing.T, name string) {
		c := newCache(t, name, Capacity{Bytes: 100})
		c.Read(Item{Key: 1, Size: 50})
		c.Read(Item{Key: 2, Size: 50})
		c.Read(Item{Key: 3, Size: 101})
		if c.Renew(2, 101); !c.holds(1) || c.Len() != 1 {
			t.Errorf("%d objects are held, want only the first", c.Len())
		}
		if c.Read(Item{Key: 4, Size: 100}); !c.holds(4) || c.Bytes() != 100 {
			t.Error("an object of the cache's own size was not stored alone")
		}
		none := newCache(t, name, Capacity{})
		if none.Read(Item{}); none.Len() != 0 {
			t.Error("the zero capacity holds an object")
		}
	})
}

func TestHotObjectRegainsItsRankAfterAnUpdate(t *testing.T) {
	const hot, slots = 0, 20
	for _, name := range []string{"lfu", "slru", "s3-fifo", "arc", "tinylfu"} {
		for _, popular := range []bool{true, false} {
			c, cold := newCache(t, name, Capacity{Objects: slots}), uint64(hot)
			scan := func(objects int) {
				for range objects {
					cold++
					c.Read(Item{Key: cold})
				}
			}
			for range 10 {
				if scan(slots / 4); popular {
					c.Read(Item{Key: hot})
				}
			}
			c.Remove(hot)
			scan(2 * slots)
			if c.Read(Item{Key: hot}) {
				t.Errorf("%s served a removed object", name)
			}
			if scan(3 * slots); c.holds(hot) != popular {
				t.Errorf("%s: with a popular past %v, outlasting a scan is %v", name, popular, c.holds(hot))
			}
		}
	}
}

func TestTinyLFUDropsANewcomerBeforeAnyRegular(t *testing.T) {
	c := newCache(t, "tinylfu", Capacity{Objects: 50})
	for i := range uint64(49 * 5) {
		c.Read(Item{Key: i % 49})
	}
	for key := uint64(100); key < 400; key++ {
		if c.Read(Item{Key: key}); c.holds(key - 1) {
			t.Fatalf("%d, read once, took a regular's place", key-1)
		}
	}
}

func TestRandomSparesNoEntry(t *testing.T) {
	var evicted [4]int
	for seed := range uint64(2000) {
		c, _ := NewCache("random", Config{Capacity{Objects: 4}, seed})
		for key := range uint64(5) {
			c.Read(Item{Key: key})
		}
		for key := range evicted {
			if !c.holds(uint64(key)) {
				evicted[key]++
			}
		}
	}
	for _, n := range evicted {
		if n < 420 || n > 580 {
			t.Fatalf("evictions by age are %v, want about 500 each", evicted)
		}
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	steps := workload(1, 400, 20000)
	eachPolicy(t, func(t *testing.T, name string) {
		c := newCache(t, name, Capacity{Objects: 50, Bytes: 600})
		play := func() {
			for _, s := range steps {
				c.apply(s)
			}
		}
		play()
		play()
		if n := testing.AllocsPerRun(2, play); n > 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestMemoryFollowsWhatIsHeld(t *testing.T) {
	eachPolicy(t, func(t *testing.T, name string) {
		for _, capacity := range []Capacity{{Objects: 1e9}, {Bytes: 1e15}, {Objects: 10}} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			c := newCache(t, name, capacity)
			for key := range uint64(20000) {
				c.Read(Item{Key: key})
				if capacity.Objects != 10 || key%3 == 0 {
					c.Remove(key - 9)
				}
			}
			runtime.ReadMemStats(&after)
			if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 32<<10 {
				t.Errorf("%+v took %d bytes for 10 objects", capacity, bytes)
			}
		}
	})
}

func TestSketchStaysCloseAboveExactCounts(t *testing.T) {
	var s sketch
	var exact [1000]int
	added, wrong, steps := 0, 0, workload(1, len(exact), 30000)
	for i, step := range steps {
		peak := min(i, 100)
		s.add(step.Key, peak)
		exact[step.Key]++
		if added++; added >= samplePerEntry*max(peak, minSketchEntries) {
			added /= 2
			for key := range exact {
				exact[key] /= 2
			}
		}
		if got, want := int(s.estimate(step.Key)), exact[step.Key]; got < want {
			t.Fatalf("step %d: estimate %d is below the count %d", i, got, want)
		} else if got > want+1 {
			wrong++
		}
	}
	if wrong > len(steps)/50 {
		t.Errorf("%d of %d estimates are more than one too high", wrong, len(steps))
	}
}

func TestBadSettingsAreRefusedWithTheCause(t *testing.T) {
	for _, test := range []struct {
		name     string
		capacity Capacity
		want     string
	}{
		{"lur", Capacity{}, "choose from lru, fifo, random"},
		{"belady", Capacity{}, "only replay a trace"},
		{"", Capacity{Objects: -1}, "cache size -1"},
		{"", Capacity{Objects: MaxObjects + 1}, "not between 0 and 1073741824"},
		{"", Capacity{Bytes: -1}, "-1 bytes"},
	} {
		if _, err := New(test.name, Config{Capacity: test.capacity}); !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 0)), 1.01, 1, 1e6)
	keys := make([]uint64, 1<<20)
	for i := range keys {
		keys[i] = zipf.Uint64()
	}
	for _, name := range Names() {
		b.Run(name, func(b *testing.B) {
			c := newCache(b, name, Capacity{Objects: 10000})
			for i := 0; b.Loop(); i++ {
				c.Read(Item{Key: keys[i%len(keys)]})
			}
		})
	}
}
