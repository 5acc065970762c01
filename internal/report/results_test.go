package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

var hostileNames = []string{"<script>", "=1+1", "$(x)"}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// simulate saves a short sweep over routers with hostileNames, and returns the folder and the topology's file.
func simulate(t *testing.T) (dir, topologyFile string) {
	dir, topologyFile = t.TempDir(), filepath.Join(t.TempDir(), "links.csv")
	check(t, os.WriteFile(topologyFile, []byte("from,to\n<script>,=1+1\n=1+1,$(x)\n"), 0o666))
	sweep, err := scenario.Load("single",
		[]string{"topology.source=" + filepath.ToSlash(topologyFile), "warmup=500", "requests=1500", "repeats=2"},
		[]string{"consistency.scheme=remove,strict", "cache.size=40,10"})
	check(t, err)
	_, err = experiment.RunInto(t.Context(), dir, experiment.Job{
		Sweep: sweep, Kind: "sim", Version: "v1", Command: []string{"freshet", "sim", "</pre><script>"}, Runner: experiment.Simulator(false, true),
	})
	check(t, err)
	return dir, topologyFile
}

func describe(t *testing.T, dir string) (*Page, *experiment.Stored) {
	stored, err := experiment.Open(dir)
	check(t, err)
	page, err := Describe(t.Context(), dir, stored)
	check(t, err)
	return page, stored
}

func drawingNamed[T Drawing](t *testing.T, page *Page, name string) (none T) {
	t.Helper()
	for _, section := range page.Sections {
		for _, f := range section.Figures {
			if drawing, ok := f.Drawing.(T); ok && f.Name == name {
				return drawing
			}
		}
	}
	t.Fatalf("no figure %s", name)
	return none
}

func TestFiguresShowTheFolder(t *testing.T) {
	dir, topologyFile := simulate(t)
	page, stored := describe(t, dir)
	hits, intervals := stored.Results.Numbers("hit_ratio"), stored.Results.Numbers("hit_ratio_ci95")
	series := drawingNamed[chart.Figure](t, page, "hit-ratio-by-cache-size").Series
	want := chart.Series{Name: "remove", X: []float64{10, 40}, Y: []float64{hits[1], hits[0]}, Interval: []float64{intervals[1], intervals[0]}}
	if fmt.Sprint(series[0]) != fmt.Sprint(want) || series[1].Style != chart.Model || series[1].Name != want.Name {
		t.Errorf("got %v, want %v and then its model; %q", series, want, page.Text)
	}
	network, bytes := drawingNamed[*chart.Network](t, page, "network-1"), stored.Links.Numbers("bytes_per_s")
	if got, want := network.Links.Values[0]+network.Links.Values[1], (bytes[0]+bytes[1]+bytes[2]+bytes[3])/1024; got != want || got == 0 {
		t.Errorf("the links carry %g KiB/s, want %g", got, want)
	}
	for _, name := range []string{"pending-over-time", rankFigureName} {
		if series := drawingNamed[chart.Figure](t, page, name).Series; len(series) != 4 || !(slices.Max(series[0].Y) > 0) {
			t.Errorf("%s has %v", name, series)
		}
	}

	check(t, os.WriteFile(topologyFile, []byte("from,to\n<script>,=1+1\n<script>,$(x)\n"), 0o666))
	page, _ = describe(t, dir)
	if text := strings.Join(page.Text, " "); !strings.Contains(text, "The model is not shown") {
		t.Errorf("with another topology: %s", text)
	}
	if names := drawingNamed[*chart.Network](t, page, "network-1").Graph.Names(); !slices.Equal(names, hostileNames) {
		t.Errorf("the map has %q", names)
	}
}

func TestWarningsHeadThePage(t *testing.T) {
	dir, _ := simulate(t)
	_, stored := describe(t, dir)
	stored.Warnings = slices.Repeat([]string{"cold"}, maxWarnings+2)
	page, err := Describe(t.Context(), dir, stored)
	check(t, err)
	if want := append(slices.Repeat([]string{"Warning: cold"}, maxWarnings), "There are 2 more warnings."); !slices.Equal(page.Warnings, want) {
		t.Errorf("got %q", page.Warnings)
	}
}

func TestDimensions(t *testing.T) {
	var points []row
	for _, scheme := range []string{"b", "a"} {
		for _, size := range []string{"10%", "1%", "0.1%"} {
			points = append(points, row{
				"scheme": metrics.Text(scheme), "size": metrics.Text(size), "follower": metrics.Text("of " + size), "fixed": metrics.Number(1),
			})
		}
	}
	got := dimensionsOf([]string{"scheme", "size", "follower", "fixed"}, points)
	if fmt.Sprint(got) != "[{scheme  [b a] []} {size % [0.1% 1% 10%] [0.1 1 10]}]" || !got[1].axis().Log {
		t.Errorf("got %v", got)
	}
}

func TestALargeSweepIsSampled(t *testing.T) {
	stored := &experiment.Stored{Results: metrics.Table{Columns: []string{"x", "series", "panel", "hit_ratio"}}}
	stored.Keys = stored.Results.Columns[:3]
	for i := range 3 * 20 * 10 {
		stored.Results.Rows = append(stored.Results.Rows, []metrics.Cell{
			metrics.Number(float64(i % 3)), metrics.Text(fmt.Sprint("s", i/3%20)), metrics.Text(fmt.Sprint("p", i/60)), metrics.Number(1),
		})
	}
	page, err := Describe(t.Context(), t.TempDir(), stored)
	check(t, err)
	curves, series := page.Sections[1], drawingNamed[chart.Figure](t, page, "hit-ratio-by-x-4").Series
	if len(curves.Figures) != maxPanels || len(series) != maxSeries || series[maxSeries-1].Name != "s19" || len(curves.Text) != 2 {
		t.Errorf("%d figures with series %v, and the notes %q", len(curves.Figures), series, curves.Text)
	}
}

func TestAFigureStaysInItsFolder(t *testing.T) {
	page := Page{Sections: []Section{{Figures: []Figure{{Name: "../up", Drawing: chart.Figure{}}}}}}
	if err := page.Write(filepath.Join(t.TempDir(), "index.html")); err == nil {
		t.Error("wrote a figure named ../up")
	}
}
