package router

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

func shortNames(fewest int) *rapid.Generator[ndn.Name] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "ab"}), fewest, 4), func(parts []string) ndn.Name {
		return ndn.MustParseName("/" + strings.Join(parts, "/"))
	})
}

func TestPrefixTableMatchesAScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table prefixTable[string]
		twin := map[string]bool{}
		for range 100 {
			if prefix := shortNames(0).Draw(t, "prefix"); twin[string(prefix)] {
				table.remove(table.exact(prefix))
				delete(twin, string(prefix))
			} else {
				*table.At(table.add(prefix)) = prefix.String()
				twin[string(prefix)] = true
			}
			name, got, want := shortNames(0).Draw(t, "name"), "", ""
			for prefix := range name.Prefixes() {
				if twin[string(prefix)] {
					want = prefix.String()
				}
			}
			if h := table.longest(name); h != 0 {
				got = *table.At(h)
			}
			if got != want {
				t.Fatalf("%s matched %q, want %q", name, got, want)
			}
		}
	})
}

func TestPrefixIndexMatchesAScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var index prefixIndex
		twin := map[slab.Handle]ndn.Name{}
		for range 100 {
			if h := slab.Handle(rapid.IntRange(1, 20).Draw(t, "entry")); twin[h] != nil {
				index.remove(h)
				delete(twin, h)
			} else {
				twin[h] = shortNames(1).Draw(t, "name")
				index.add(h, twin[h])
			}
			prefix := shortNames(1).Draw(t, "prefix")
			var got, want []slab.Handle
			index.search(prefix, prefix.Hash(), func(h slab.Handle) bool { got = append(got, h); return false })
			for _, h := range slices.Sorted(maps.Keys(twin)) {
				if twin[h].HasPrefix(prefix) && !twin[h].Equal(prefix) {
					want = append(want, h)
				}
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("under %s: got %v, want %v", prefix, got, want)
			}
		}
		for h := range twin {
			index.remove(h)
		}
		if index.nodes.Len() != 0 {
			t.Fatalf("%d nodes left in an empty index", index.nodes.Len())
		}
	})
}

func TestDeepNameCostsBoundedIndex(t *testing.T) {
	b := newBench(t, Config{CacheSize: 1}, "/=4")
	deep := strings.Repeat("/a", 1000)
	b.fetch(deep, "")
	b.on(1, "I /a/a prefix", "1 D "+deep)
	b.count("index nodes", uint64(b.store.prefixes.nodes.Len()), maxIndexedComponents+1)
}
