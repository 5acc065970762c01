package scenario

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/topology"
)

func load(t *testing.T, source string, sets, varies []string) *Sweep {
	t.Helper()
	sweep, err := Load(source, sets, varies)
	if err != nil {
		t.Fatal(err)
	}
	checkRoundTrip(t, sweep)
	return sweep
}

func checkRoundTrip(t *testing.T, sweep *Sweep) {
	t.Helper()
	text := string(sweep.YAML())
	again, err := parse(filepath.Join("elsewhere", "resolved.yaml"), text, nil, nil)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	same := func(a, b Point) bool { return reflect.DeepEqual(a.Scenario, b.Scenario) }
	if !slices.Equal(again.Keys, sweep.Keys) || !slices.EqualFunc(again.Points, sweep.Points, same) {
		t.Fatalf("other points come from\n%s", text)
	}
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func first(t *testing.T, text string, sets ...string) *Scenario {
	t.Helper()
	return load(t, write(t, "s.yaml", text), sets, nil).Points[0].Scenario
}

func labels(s *Sweep) string {
	var points []string
	for _, p := range s.Points {
		points = append(points, fmt.Sprint(p.Values))
	}
	return fmt.Sprint(s.Keys, " ", strings.Join(points, ""))
}

func TestFormat1(t *testing.T) {
	sweep := load(t, filepath.Join("testdata", "format1.yaml"), nil, nil)
	source, err := filepath.Abs(filepath.Join("testdata", "format1.csv"))
	if err != nil {
		t.Fatal(err)
	}
	want := &Scenario{
		Seed:        7,
		Topology:    Topology{Source: source, Delay: 5 * time.Millisecond, Bandwidth: 1e8, Speed: 1, Queue: 50, Loss: 0.01},
		Origins:     Routers{Names: []string{"Oslo", "New York"}},
		Consumers:   Consumers{At: Routers{Names: []string{"007"}}, Each: 2, Rate: 0.5, Stride: 1, Timeout: 2 * time.Second, Retries: 1},
		Catalog:     Catalog{Objects: 1e6, Branching: 10, Size: 4000, Sizes: Sizes{Constant, 4000, 2, 1 << 30}, Zipf: 1.1, Plateau: 3, Shift: Shift{Share: 1}},
		Updates:     &Updates{Distribution: Normal, Mean: 90 * time.Second, Deviation: 4 * time.Second, Shape: 2},
		Cache:       Cache{At: Routers{Names: []string{"007", "Oslo"}}, Given: CacheSizes{Each: Amount{Objects: 1000}}, Size: 1000, Replacement: "fifo", Placement: "everywhere", Tuning: placement.Defaults(), Pending: 65536},
		Consistency: Consistency{Scheme: "ttl", Renew: 9, Popularity: Known, Lease: 2 * time.Second, TTL: 20 * time.Second, TableSize: 64, TableExpiry: 10 * time.Minute, Push: PushPath},
		Faults:      Faults{Duration: time.Second, Kinds: FaultKinds()},
		Forwarding:  Multicast, Warmup: 10, Requests: 20, Repeats: 1,
		Graph: &topology.Graph{
			Nodes: []topology.Node{{Name: "New York"}, {Name: "007"}, {Name: "Oslo"}},
			Links: []topology.Link{
				{A: 0, B: 1, Delay: 1500 * time.Microsecond, Bandwidth: 1e8, Queue: 50, Loss: 0.01},
				{A: 1, B: 2, Delay: 5 * time.Millisecond, Bandwidth: 1e8, Queue: 50, Loss: 0.01},
			},
		},
		OriginNodes: []int{2, 0}, ConsumerNodes: []int{1}, CacheNodes: []int{1, 2},
	}
	if got := sweep.Points[0].Scenario; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if len(sweep.Notes) != 1 {
		t.Errorf("got %+v", sweep)
	}
	if sweep.Points[0].Scenario.Graph != sweep.Points[1].Scenario.Graph {
		t.Error("equal graphs are not shared")
	}
}

func TestDefaultsAreAbilenes(t *testing.T) {
	abilene := load(t, "", []string{"consistency.scheme=pior"}, nil)
	if got, want := first(t, "updates: {}\nconsistency: {}"), abilene.Points[0].Scenario; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if len(abilene.Points) != 1 {
		t.Errorf("got %+v", abilene)
	}
	s := first(t, "format: 1")
	if s.Updates != nil || s.Consistency.Scheme != "none" || s.Consistency.TTL != time.Hour || s.RequestRate() != 220 {
		t.Errorf("got %+v", s)
	}
}

func TestPointsAndTheirOrder(t *testing.T) {
	file := write(t, "s.yaml", "vary:\n  seed: [1, 2]\n  updates: {mean: [5s, 100s]}\n")
	for _, c := range []struct {
		source       string
		sets, varies []string
		want         string
	}{
		{"single", nil, nil, "[consistency.scheme] [reactive][remove][renew][optional-renew]"},
		{file, nil, nil, "[seed updates.mean] [1 5s][1 100s][2 5s][2 100s]"},
		{file, []string{"seed=9"}, nil, "[updates.mean] [5s][100s]"},
		{file, []string{"updates={mean: 1s}"}, nil, "[seed] [1][2]"},
		{file, []string{"updates=none"}, nil, "[seed] [1][2]"},
		{file, nil, []string{"seed=5"}, "[seed updates.mean] [5 5s][5 100s]"},
		{file, []string{"seed=1"}, []string{"cache.at=all,[Denver,New York]"}, "[updates.mean cache.at] [5s all][5s [Denver, New York]][100s all][100s [Denver, New York]]"},
	} {
		if got := labels(load(t, c.source, c.sets, c.varies)); got != c.want {
			t.Errorf("%v %v: got %s, want %s", c.sets, c.varies, got, c.want)
		}
	}
}

func TestDerivedDefaultsFollowTheirKey(t *testing.T) {
	for i, p := range load(t, "", []string{"consistency.scheme=ttl"}, []string{"updates.mean=10s,20s"}).Points {
		mean := time.Duration(i+1) * 10 * time.Second
		if s := p.Scenario; s.Consistency.TTL != mean || s.Updates.Deviation != mean/10 {
			t.Errorf("mean %v: got %+v, %+v", mean, s.Consistency, s.Updates)
		}
	}
	for edges, want := range map[string]int{"a b\nb Seattle\n": 2, "a b\n": 0} {
		s := load(t, "", []string{"topology.source=" + write(t, "net.txt", edges)}, nil).Points[0].Scenario
		if !slices.Equal(s.OriginNodes, []int{want}) {
			t.Errorf("%q: origins at %v", edges, s.OriginNodes)
		}
	}
}

func TestSet(t *testing.T) {
	if s := first(t, "cache: {size: 5, at: denver}", "cache={replacement: FIFO}"); s.Cache.Size != 5 || s.Cache.Replacement != "fifo" || len(s.CacheNodes) != 1 {
		t.Errorf("a section did not merge: %+v", s.Cache)
	}
	for _, off := range []string{"updates=none", "updates=null"} {
		if s := first(t, "updates: {mean: 1s}", off); s.Updates != nil {
			t.Errorf("%s left %+v", off, s.Updates)
		}
	}
	if s := first(t, "updates: none", "updates.mean=2 s"); s.Updates == nil || s.Updates.Mean != 2*time.Second {
		t.Errorf("got %+v", s.Updates)
	}
	if s := first(t, "seed: 1", "requests=1e12", "catalog={objects: 1e9, size: 1KiB}"); s.Requests != 1e12 || s.Catalog.Objects != 1e9 || s.Catalog.Size != 1024 {
		t.Errorf("got %+v", s)
	}
}

func TestAliasesAndOddNames(t *testing.T) {
	edges := write(t, "net.txt", "all;null\nnull;\"a: [b], \"\"c\"\" \\ #d\"\n")
	s := first(t, "consumers.at: &edge [all, 'null', 'a: [b], \"c\" \\ #d']\ncache: {at: *edge}", "topology.source="+edges)
	if want := []int{0, 1, 2}; !slices.Equal(s.ConsumerNodes, want) || !slices.Equal(s.CacheNodes, want) {
		t.Errorf("got %+v", s)
	}
}

func TestValuesAsJSON(t *testing.T) {
	sweep := load(t, "", nil, []string{"consistency.scheme=TTL", "catalog.zipf=.80", "catalog.size=4kB", "updates.mean=100s", "origins=[Denver]", "cache.at=[]"})
	got, err := json.Marshal(sweep.Points[0].Values)
	if want := `["ttl",0.8,4000,"100s",["Denver"],[]]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	doc, err := os.ReadFile(filepath.Join("..", "..", "docs", "scenarios.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range keys {
		row := "| `" + k.name + "` |"
		if k.fallback != noDefault {
			row += " `" + k.fallback + "`"
		}
		if !strings.Contains(string(doc), row) {
			t.Errorf("docs/scenarios.md has no row that starts %s", row)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("cache: {at: &a [Denver], size: 5}\norigins: *a\nvary:\n  seed:\n  - 1\n  - 2\n", "updates={mean: 1s}", "catalog.zipf=0.5,1")
	f.Add("format: 1\nupdates: none\nforwarding: >-\n  multicast\n", "catalog.size=4kB", "cache.at=all,[Denver]")
	f.Add("faults: {rate: 1, script: [{at: 1s, kind: loss, where: [Denver, Seattle], probability: 1}]}", "faults.kinds=[crash]", "faults.script=none,{at: 0s, kind: pause, where: denver}")
	f.Fuzz(func(t *testing.T, text, set, vary string) {
		// The last --set keeps the fuzzer from opening files of its choosing.
		sweep, err := parse("s.yaml", text, []string{set, "topology.source=abilene"}, []string{vary})
		if err == nil {
			checkRoundTrip(t, sweep)
		} else if _, ok := errors.AsType[*Error](err); !ok {
			t.Fatalf("%T: %v", err, err)
		}
	})
}
