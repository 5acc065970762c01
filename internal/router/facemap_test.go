package router

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestFaceMapActsLikeAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var faces faceMap[int]
	twin := map[ndn.FaceID]*int{}
	for step := range 10_000 {
		face := ndn.FaceID(random.IntN(3)*(lowFaces-4) + random.IntN(8))
		if faces.find(face) != twin[face] {
			t.Fatalf("step %d: face %d has the wrong record", step, face)
		}
		if random.IntN(2) == 0 {
			faces.remove(face)
			delete(twin, face)
			continue
		}
		record := faces.ensure(face)
		if old := twin[face]; old != nil && record != old || old == nil && *record != 0 {
			t.Fatalf("step %d: face %d got another's record", step, face)
		}
		*record, twin[face] = 1, record
	}
}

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
