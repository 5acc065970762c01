package experiment

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func near(got, want float64) bool { return math.Abs(got-want) < 1e-6 }

// Student's t for 2 degrees of freedom is 4.302653 in printed tables; 0.1, 0.2 and 0.3 deviate by 0.1.
var sampleInterval = 4.302653 * 0.1 / math.Sqrt(3)

func TestRepeatsGiveMeansAndIntervals(t *testing.T) {
	dir, job := t.TempDir(), sampleJob()
	summary := must(RunInto(t.Context(), dir, job))
	if table := written(t, summary.Sheet.WriteTable); !strings.Contains(table, " 0.2000±0.2484") {
		t.Errorf("got\n%s", table)
	}
	if want := []string{"with cache.size=5, topology.delay=1ms: in 2 of 3 repeats: cold"}; !slices.Equal(summary.Warnings, want) {
		t.Errorf("got warnings %q", summary.Warnings)
	}
	if unsaved := must(Run(t.Context(), job)); written(t, unsaved.Sheet.WriteJSON) != contents(dir)["results.json"] {
		t.Errorf("without a folder, got %+v\nwant %+v", unsaved, summary)
	}
	stored := must(Open(dir))
	checkSample(t, stored)
	if !slices.Equal(stored.Warnings, summary.Warnings) {
		t.Errorf("the folder gives warnings %q", stored.Warnings)
	}
	if !reflect.DeepEqual(stored.Networks[1].Graph.Names(), job.Sweep.Points[1].Scenario.Graph.Names()) {
		t.Errorf("got %+v", stored.Networks[1].Graph)
	}
	if csv := contents(dir)["routers.csv"]; !strings.HasPrefix(csv, "cache.size,topology.delay,router,hit_ratio,hit_ratio_ci95,topology.delay_s\n5,1ms,'=1+1,0.2") {
		t.Errorf("got %s", csv)
	}
}

// checkSample checks a folder of sampleJob.
func checkSample(t *testing.T, s *Stored) {
	t.Helper()
	if !slices.Equal(s.Keys, []string{"cache.size", "topology.delay"}) || s.Repeats != 3 || s.Kind != "sim" {
		t.Errorf("got %+v", s.Manifest)
	}
	if !near(s.Results.Numbers("hit_ratio")[1], 0.2) || !near(s.Results.Numbers("hit_ratio_ci95")[1], sampleInterval) ||
		!slices.Equal(s.Results.Numbers("topology.delay_s"), []float64{0.001, 1}) {
		t.Errorf("got results %+v", s.Results)
	}
	if !slices.Equal(s.Runs.Numbers("seed"), []float64{1, 2, 3, 1, 2, 3}) {
		t.Errorf("got runs %+v", s.Runs)
	}
	if len(s.Routers.Rows) != 2 || s.Routers.Rows[0][2].Text != "=1+1" || !near(s.Routers.Numbers("hit_ratio_ci95")[0], sampleInterval) {
		t.Errorf("got routers %+v", s.Routers)
	}
	if n := s.Networks[1]; n.Graph.Nodes[n.Origins[0]].Name != "a" || n.Graph.Links[0].Delay.Seconds() != 1 {
		t.Errorf("got network %+v", n)
	}
}

func TestEstimate(t *testing.T) {
	if mean, half := estimate([]float64{0.1, 0.1, 0.1}); mean != 0.1 || half != 0 {
		t.Errorf("equal samples give %v±%v", mean, half)
	}
	if mean, half := estimate([]float64{math.NaN(), 4}); mean != 4 || half != Undefined {
		t.Errorf("one sample gives %v±%v", mean, half)
	}
	if _, half := estimate([]float64{1, 3}); !near(half, 12.706205) {
		t.Errorf("two samples give ±%v", half)
	}
}

// Never regenerate the fixtures: later versions must still read them, and keep their columns.
func TestFormat1(t *testing.T) {
	old := must(Open("testdata/format1"))
	if old.Format != 1 || !slices.Equal(old.Keys, []string{"consistency.scheme"}) || old.Results.Rows[0][0].Text != "pior" {
		t.Errorf("got %+v", old)
	}
	now := must(parseTable([]byte(written(t, sampleResults("consistency.scheme=pior").WriteJSON))))
	for _, column := range old.Results.Columns {
		if got, want := now.Numbers(column), old.Results.Numbers(column); !slices.Equal(got, want) {
			t.Errorf("%s is %v, want %v", column, got, want)
		}
	}
}

func TestFormat2(t *testing.T) {
	const fixture = "testdata/format2"
	checkSample(t, must(Open(fixture)))
	merged := t.TempDir()
	must(Merge([]string{fixture}, merged, false))
	checkSample(t, must(Open(merged)))
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"results.json", `[{"cache.size": 1`, "results.json is damaged"},
		{"results.json", `[]`, "no rows"},
		{"results.json", `[{"a": 1}]`, "does not begin with the keys"},
		{"routers.json", `{}`, "routers.json is damaged"},
		{topologiesFile, `{"layout_of_point": [0]}`, "topologies.json is damaged"},
		{manifestFile, `{"format": 9}`, "format 9"},
	} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("testdata/format2")); err != nil {
			t.Fatal(err)
		}
		writeFile(t, dir, c.file, c.text)
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got error %v, want %q", c.text, err, c.want)
		}
	}
}

func FuzzParseTable(f *testing.F) {
	f.Add(`[{"a": 1, "b": "x"}, {"c": null, "a": ["y"]}]`)
	f.Fuzz(func(t *testing.T, text string) {
		table, err := parseTable([]byte(text))
		for _, row := range table.Rows {
			if err == nil && len(row) != len(table.Columns) {
				t.Fatalf("got %+v", table)
			}
		}
	})
}
