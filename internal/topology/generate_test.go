package topology

import (
	"slices"
	"strings"
	"testing"
)

func TestGenerators(t *testing.T) {
	// Nodes, links, diameter and leaves.
	for source, want := range map[string][4]int{
		"line:1": {1, 0, 0, 0}, "line:30": {30, 29, 29, 2}, "ring:10": {10, 10, 5, 0}, "tree:2x3": {15, 14, 6, 8},
		"tree:1x4": {5, 4, 4, 2}, "Grid:3 X 4": {12, 17, 5, 0}, "scale-free:4x3": {4, 3, 2, 3},
	} {
		if s := mustLoad(t, source).Summary(); [4]int{s.Nodes, s.Links, s.Diameter, s.Leaves} != want || s.Components != 1 || IsPath(source) {
			t.Errorf("%s: got %+v", source, s)
		}
	}
}

func TestScaleFreeIsSeededAndHeavyTailed(t *testing.T) {
	g := mustLoad(t, "scale-free:10000").Graph
	if !slices.Equal(g.Links, mustLoad(t, "scale-free:10000x2@1").Graph.Links) || slices.Equal(g.Links, mustLoad(t, "scale-free:10000@2").Graph.Links) {
		t.Error("the seed does not decide the links")
	}
	if len(g.Links) != 2*9998 || len(slices.Compact(slices.Clone(g.Links))) != len(g.Links) {
		t.Errorf("%d links, or parallel ones", len(g.Links))
	}
	// With two links each, a share of 6/k(k+1) has degree k or more.
	hubs := len(slices.DeleteFunc(g.Degrees(), func(degree int) bool { return degree < 15 }))
	if hubs < 200 || hubs > 300 {
		t.Errorf("%d routers have 15 links or more, want about 250", hubs)
	}
}

func TestGeneratorLimits(t *testing.T) {
	for source, want := range map[string]string{
		"line:": "expected line:ROUTERS", "line:-1": "expected", "line:0": "needs a router", "ring:2": "needs 3",
		"line:1000001": "more than 1000000 routers", "line:99999999999999999999": "too large", "tree:0x3": "a child",
		"tree:2000000000x2000000000": "more than", "grid:2000000000x2000000000": "more than",
		"scale-free:2": "fewer than", "scale-free:1000000x100": "more than 10000000 links",
	} {
		if _, err := Open(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}
