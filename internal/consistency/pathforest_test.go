package consistency

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// walk visits each router that a packet with this tree reaches, by its way from the origin.
func walk(t interface{ Fatalf(string, ...any) }, way string, tree []byte, visit func(string)) {
	visit(way)
	for len(tree) > 0 {
		b, rest, ok := firstBranch(tree)
		if !ok {
			t.Fatalf("malformed tree %x", tree)
		}
		walk(t, fmt.Sprint(way, "/", b.face), b.subtree, visit)
		tree = rest
	}
}

// The naive twin is a set of holders, each named by its way from the origin.
func TestPathForestReachesExactlyTheWaysToHolders(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var forest pathForest
		root, holders := forest.newRoot(), map[string][]string{}
		fanOut := rapid.SampledFrom([]int{2, 3, 40}).Draw(t, "fan-out")
		faces := rapid.Map(rapid.IntRange(1, fanOut), func(i int) ndn.FaceID { return ndn.FaceID(i * i * i * i * i) })
		for range rapid.IntRange(1, 200).Draw(t, "steps") {
			path := rapid.SliceOfN(faces, 1, 6).Draw(t, "path")
			var ways []string
			for i, way := len(path)-1, ""; i >= 0; i-- {
				way = fmt.Sprint(way, "/", path[i])
				ways = append(ways, way)
			}
			switch last := ways[len(ways)-1]; rapid.IntRange(0, 2).Draw(t, "action") {
			case 0:
				forest.withdraw(root, path)
				delete(holders, last)
			case 1:
				forest.add(root, path, false)
				holders[last] = ways
			default:
				forest.add(root, path, true)
				for i, way := range ways {
					holders[way] = ways[:i+1]
				}
			}
		}
		want := map[string]int{}
		for _, ways := range holders {
			for _, way := range ways {
				want[way] = 1
			}
		}
		for _, eachPath := range []bool{false, true} {
			got := map[string]int{}
			forest.cover(root, eachPath, func(face ndn.FaceID, tree []byte) {
				if len(tree) > ndn.MaxDetailSize {
					t.Fatalf("a tree of %d bytes", len(tree))
				}
				walk(t, fmt.Sprint("/", face), tree, func(way string) { got[way]++ })
			})
			if !slices.Equal(slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want))) {
				t.Fatalf("reached %v, want %v", got, want)
			}
			if !eachPath && len(want) < 60 && !maps.Equal(got, want) {
				t.Fatalf("a tree that fits a packet crossed a link twice: %v", got)
			}
		}
		if forest.size != len(want)+1 {
			t.Fatalf("%d nodes for %d routers", forest.size, len(want))
		}
		if forest.drop(root); forest.size != 0 {
			t.Fatalf("%d nodes left", forest.size)
		}
	})
}

// Whatever path the origin accepts, it must be able to send back.
func FuzzFaceLists(f *testing.F) {
	f.Add([]byte{1, 2, 0x81, 0x01})
	f.Add(slices.Repeat([]byte{7}, 170))
	f.Fuzz(func(t *testing.T, list []byte) {
		if isTree(list) && len(list) > 0 {
			if b, _, _ := firstBranch(list); b.face == 0 {
				t.Fatal("a branch to face 0")
			}
		}
		path, ok := appendPath(nil, list)
		if !ok {
			return
		}
		var forest pathForest
		root, reached := forest.newRoot(), 0
		forest.add(root, append(path, 1), false)
		forest.cover(root, false, func(_ ndn.FaceID, tree []byte) { walk(t, "", tree, func(string) { reached++ }) })
		if reached != len(path)+1 {
			t.Fatalf("reached %d of %d routers", reached, len(path)+1)
		}
	})
}
