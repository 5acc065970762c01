package router

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestRoutesMatchAList(t *testing.T) {
	type route struct {
		prefix byte
		NextHop
	}
	nameOf := func(prefix byte) ndn.Name { return ndn.Name(nil).Append(ndn.ComponentGeneric, []byte{prefix}) }
	r, err := New(Config{}, new(ndn.Pool))
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	var twin []route
	for step := range 5000 {
		x := route{byte(random.IntN(6)), NextHop{ndn.FaceID(1 + random.IntN(4)), random.Uint64N(3)}}
		replaced := func(old route) bool { return old.prefix == x.prefix && old.Face == x.Face }
		switch choice := random.IntN(20); {
		case choice == 0:
			r.fib.removeFace(x.Face)
			twin = slices.DeleteFunc(twin, func(old route) bool { return old.Face == x.Face })
		case choice < 6:
			r.RemoveRoute(nameOf(x.prefix), x.Face)
			twin = slices.DeleteFunc(twin, replaced)
		case r.AddRoute(nameOf(x.prefix), x.Face, x.Cost) != nil:
			t.Fatalf("step %d: the route was refused", step)
		case !slices.Contains(twin, x):
			twin = append(slices.DeleteFunc(twin, replaced), x)
		}
		slices.SortStableFunc(twin, func(a, b route) int { return cmp.Or(cmp.Compare(a.prefix, b.prefix), cmp.Compare(a.Cost, b.Cost)) })
		var got []route
		for prefix := range byte(6) {
			for _, hop := range r.fib.nextHops(nameOf(prefix)) {
				got = append(got, route{prefix, NextHop{hop.face, hop.cost}})
			}
		}
		if !slices.Equal(got, twin) || r.fib.size != len(twin) {
			t.Fatalf("step %d: got %v, counted as %d, want %v", step, got, r.fib.size, twin)
		}
	}
}

func TestFirstChoiceFollowsEveryChange(t *testing.T) {
	names := rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "abcdef", "abcdeg", "localhop"}), 0, 3), func(parts []string) ndn.Name {
		return ndn.MustParseName("/" + strings.Join(parts, "/"))
	})
	rapid.Check(t, func(t *rapid.T) {
		r, _ := New(Config{}, new(ndn.Pool))
		for range 100 {
			prefix, face := names.Draw(t, "prefix"), ndn.FaceID(rapid.IntRange(1, 3).Draw(t, "face"))
			switch change := rapid.IntRange(0, 9).Draw(t, "change"); {
			case change < 4:
				_ = r.AddRoute(prefix, face, uint64(change))
			case change < 6:
				r.RemoveRoute(prefix, face)
			case change == 6:
				r.fib.removeFace(face)
			case change == 7:
				_ = r.SetStrategy(nil, Multicast)
			default:
				r.UnsetStrategy(nil)
			}
			for _, name := range rapid.SliceOfN(names, 3, 3).Draw(t, "names") {
				want := r.PreferredFace(name)
				if r.fib.strategy(name) == Multicast || isScoped(name) {
					want = 0
				}
				if got := r.fib.firstChoice(name); got != want {
					t.Fatalf("%s goes to face %d, want %d", name, got, want)
				}
			}
		}
	})
}
