package slab

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestTableMatchesAMapOfLists(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table Table[string]
		twin, size := map[string][]Handle{}, 0
		// A poor hash makes different names share bins, and bins crowd around the end of the cells.
		hash := func(name string) uint64 { return uint64(name[0]%4)<<8 - uint64(name[0]%3) }
		names := rapid.StringMatching(`[a-p](|a|a{22}|a{23}|b{300})`)
		t.Repeat(map[string]func(*rapid.T){
			"insert": func(t *rapid.T) {
				name := names.Draw(t, "name")
				h := table.Insert(ndn.Name(name), hash(name))
				*table.At(h) = name
				twin[name] = slices.Insert(twin[name], 0, h)
				size++
			},
			"delete": func(t *rapid.T) {
				if name := names.Draw(t, "name"); len(twin[name]) > 0 {
					i := rapid.IntRange(0, len(twin[name])-1).Draw(t, "which")
					table.Delete(twin[name][i])
					twin[name] = slices.Delete(twin[name], i, i+1)
					size--
				}
			},
			"": func(t *rapid.T) {
				for name, want := range twin {
					var got []Handle
					for h := table.Find(ndn.Name(name), hash(name)); h != 0; h = table.search(table.bins.Older(h), ndn.Name(name)) {
						if *table.At(h) != name || string(table.Name(h)) != name {
							t.Fatalf("%q holds %q", name, *table.At(h))
						}
						got = append(got, h)
					}
					if !slices.Equal(got, want) || table.Len() != size {
						t.Fatalf("%q: got %v of %d, want %v of %d", name, got, table.Len(), want, size)
					}
				}
			},
		})
	})
}

func TestQueueMatchesASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var queue Queue
		var twin []Handle
		for range 100 {
			h := Handle(rapid.IntRange(1, 12).Draw(t, "handle"))
			switch i := slices.Index(twin, h); {
			case i < 0:
				queue.Push(h)
				twin = append(twin, h)
			case rapid.Bool().Draw(t, "renew"):
				queue.Renew(h)
				twin = append(slices.Delete(twin, i, i+1), h)
			default:
				queue.Remove(h)
				twin = slices.Delete(twin, i, i+1)
			}
			var got []Handle
			for h := queue.Oldest(); h != 0; h = queue.Newer(h) {
				got = append(got, h)
			}
			if !slices.Equal(got, twin) || queue.Len() != len(twin) {
				t.Fatalf("got %v, want %v", got, twin)
			}
		}
	})
}

func TestTimersMatchAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var timers Timers
		twin := map[Handle]time.Duration{}
		for range 200 {
			h := Handle(rapid.IntRange(1, 30).Draw(t, "handle"))
			if at := time.Duration(rapid.IntRange(-20, 50).Draw(t, "at")); at >= 0 {
				timers.Set(h, at)
				twin[h] = at
			} else {
				timers.Stop(h)
				delete(twin, h)
			}
			earliest := slices.Min(append(slices.Collect(maps.Values(twin)), ndn.Never))
			if timers.Deadline() != earliest || timers.Due(earliest-1) != 0 || len(twin) > 0 && twin[timers.Due(earliest)] != earliest {
				t.Fatalf("deadline %v, want %v", timers.Deadline(), earliest)
			}
			if want, set := twin[h]; set && timers.At(h) != want || !set && timers.At(h) != ndn.Never {
				t.Fatalf("handle %d is at %v", h, timers.At(h))
			}
			upcoming := timers.Upcoming(make([]Handle, 3))
			if len(twin) > 0 && upcoming[0] != timers.Due(earliest) || slices.ContainsFunc(upcoming, func(h Handle) bool { return twin[h] != earliest }) {
				t.Fatalf("%v are upcoming, of %v", upcoming, twin)
			}
			if got := timers.AppendHandles(nil); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(maps.Keys(twin))) {
				t.Fatalf("handles %v, want those of %v", got, twin)
			}
		}
	})
}

func TestReserveKeepsEntriesAndStopsThemMoving(t *testing.T) {
	const entries = 1000
	var table Bins[int]
	first := table.Insert(0)
	*table.At(first) = 7
	table.Reserve(entries)
	value := table.At(first)
	for hash := uint64(1); hash < entries; hash++ {
		table.Insert(hash)
	}
	if table.At(table.Newest(0)) != value || *value != 7 {
		t.Error("the first entry moved or changed")
	}
}

func TestSetMatchesAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var set Set
		for range 3 {
			twin := map[uint64]bool{}
			for _, n := range rapid.SliceOfN(rapid.Uint64Range(0, 100), 0, 200).Draw(t, "numbers") {
				had := set.Has(n)
				if had != twin[n] {
					t.Fatalf("Has(%d) is %v", n, had)
				}
				set.Add(n)
				if twin[n] = true; !set.Has(n) || set.Len() != len(twin) {
					t.Fatalf("after Add(%d), Has is %v and Len %d, want %d", n, set.Has(n), set.Len(), len(twin))
				}
			}
			set.Clear()
		}
	})
}

func TestByFaceActsLikeAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var faces ByFace[int]
	twin := map[ndn.FaceID]*int{}
	for step := range 10_000 {
		face := ndn.FaceID(random.IntN(3)*(lowFaces-4) + random.IntN(8))
		if faces.Find(face) != twin[face] || faces.Len() != len(twin) {
			t.Fatalf("step %d: face %d has the wrong record", step, face)
		}
		if random.IntN(2) == 0 {
			faces.Remove(face)
			delete(twin, face)
			continue
		}
		record := faces.Ensure(face)
		if old := twin[face]; old != nil && record != old || old == nil && *record != 0 {
			t.Fatalf("step %d: face %d got another's record", step, face)
		}
		*record, twin[face] = 1, record
	}
}
