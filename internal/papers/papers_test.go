package papers

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func TestEveryScenarioLoadsAndIsUsed(t *testing.T) {
	var used []string
	for _, p := range All() {
		for _, e := range p.Experiments {
			used = append(used, e.Name+".yaml")
			full, err := e.Load(nil)
			if err != nil {
				t.Fatal(err)
			}
			quick, err := e.Load(e.Quick)
			if err != nil {
				t.Fatal(err)
			}
			if len(quick.Points) != len(full.Points) || length(quick) >= length(full) {
				t.Errorf("%s: the quick run is not the same points, shorter", e.Name)
			}
			if slices.Contains(scenario.Builtins(), e.Name) || scenario.Summary(e.Text()) == "" {
				t.Errorf("%s needs a name of its own and an opening comment", e.Name)
			}
		}
	}
	files, _ := scenarioFiles.ReadDir("scenarios")
	for _, file := range files {
		if !slices.Contains(used, file.Name()) {
			t.Errorf("no paper runs %s", file.Name())
		}
	}
}

func TestTinyRun(t *testing.T) {
	dir, r := t.TempDir(), &Reproduction{Papers: All(), Results: Results{}, Quick: true, Command: []string{"freshet", "reproduce"}}
	for _, p := range r.Papers {
		for _, e := range p.Experiments {
			// Repeats stay as they are, since some figures join experiments with and without them.
			if err := r.Run(t.Context(), dir, e, lengths(0, 400), experiment.Job{Workers: 2}); err != nil {
				t.Fatal(err)
			}
		}
	}
	t.Run("draws every figure", func(t *testing.T) { checkFigures(t, r.Results) })
	t.Run("writes every claim", func(t *testing.T) { checkFiles(t, r, dir) })
	t.Run("judges by the data", func(t *testing.T) { checkDoctoring(t, r.Results) })
	t.Run("documents every claim", func(t *testing.T) {
		manual := read(t, filepath.Join("..", "..", "docs", "results.md"))
		for _, p := range r.Papers {
			for _, j := range p.Judge(r.Results) {
				if !strings.Contains(manual, "| "+j.Claim+" | "+j.Rule+" |") {
					t.Errorf("docs/results.md lacks %q; copy claims.md from a full run", j.Claim)
				}
			}
		}
	})
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func checkFigures(t *testing.T, r Results) {
	want := map[string]string{
		"pior":    "6a 6b 6c 7a 7b 7c 8a 8b 8c",
		"model":   "5a 5b 5c 5d 5e 5f 5g 5h 5i 5j 5k 5l 6 7 8 9 10 11 12 13 15 16 17a 17b 17c 17d",
		"prob-ch": "5 6 7",
		"t-move":  "5a 5b 6a 6b 7 8a 8b",
	}
	for _, p := range All() {
		var numbers []string
		for _, panel := range p.figures(r) {
			if !slices.Contains(numbers, panel.number) {
				numbers = append(numbers, panel.number)
			}
			for _, s := range panel.chart.Series {
				if len(s.Y) < 2 || math.IsNaN(sum(s.Y)) || !slices.IsSorted(s.X) && !slices.IsSorted(negated(s.X)) {
					t.Errorf("%s, %s: x is %v and y is %v", panel.fileName(p.Name), s.Name, s.X, s.Y)
				}
			}
		}
		if got := strings.Join(numbers, " "); got != want[p.Name] {
			t.Errorf("%s has figures %s, want %s", p.Name, got, want[p.Name])
		}
	}
}

func checkFiles(t *testing.T, r *Reproduction, dir string) {
	if err := r.Write(dir); err != nil {
		t.Fatal(err)
	}
	var saved struct{ Claims []Judgement }
	if err := json.Unmarshal([]byte(read(t, filepath.Join(dir, claimsJSON))), &saved); err != nil {
		t.Fatal(err)
	}
	page, tables, claims := read(t, filepath.Join(dir, PageFile)), read(t, filepath.Join(dir, claimsTables)), 0
	for _, p := range r.Papers {
		claims += len(p.claims)
		for _, panel := range p.figures(r.Results) {
			file := "figures/" + panel.fileName(p.Name) + ".pdf"
			if !strings.Contains(page, file) || !strings.HasPrefix(read(t, filepath.Join(dir, file)), "%PDF") {
				t.Errorf("the page does not lead to %s", file)
			}
		}
	}
	if len(saved.Claims) != claims || !strings.Contains(page, QuickNote) {
		t.Errorf("%d of %d claims are saved, or the page does not say that it is quick", len(saved.Claims), claims)
	}
	for _, j := range saved.Claims {
		if !strings.Contains(tables, j.Claim) || strings.Contains(j.Ours, "NaN") || (j.Reason == "") != (j.Verdict == Holds) {
			t.Errorf("badly written: %+v", j)
		}
	}
	if err := CheckFolder(dir); err != nil {
		t.Errorf("its own folder is refused: %v", err)
	}
}

// doctored is the results with one figure set to rest everywhere, but to value under v.
func doctored(r Results, figure string, v variant, value, rest float64) Results {
	changed := Results{}
	for name, ps := range r {
		for _, p := range ps {
			p.figures = maps.Clone(p.figures)
			if p.figures[figure] = rest; len(points{p}.under(v)) > 0 {
				p.figures[figure] = value
			}
			changed[name] = append(changed[name], p)
		}
	}
	return changed
}

func checkDoctoring(t *testing.T, r Results) {
	for _, c := range []struct {
		paper          Paper
		says, figure   string
		v              variant
		holds, doesNot float64 // with the other variants at 1
	}{
		{piorPaper, "60% above Reactive's", lookupHits, pior, 1.6, 0.9},
		{piorPaper, "strongly consistent", "stale_reads", pior, 0, 1},
		{modelPaper, "the four schemes coincide", hits, remove, 1.005, 1.03},
		{modelPaper, "loads the origin most", originObjects, renew, 1.1, 0.9},
		{probCHPaper, "fewest hops", hops, probCH, 0.9, 1.1},
		{tMovePaper, "higher hit ratio than plain NDN", hits, tMove, 1.1, 0.9},
	} {
		at := slices.IndexFunc(c.paper.claims, func(claim claim) bool { return strings.Contains(claim.says, c.says) })
		for want, value := range map[Verdict]float64{Holds: c.holds, DoesNot: c.doesNot} {
			if got := c.paper.Judge(doctored(r, c.figure, c.v, value, 1))[at]; got.Verdict != want {
				t.Errorf("with %s at %v: got %+v, want %q", c.figure, value, got, want)
			}
		}
	}
}

func TestRules(t *testing.T) {
	for i, c := range []struct {
		got  finding
		want Verdict
	}{
		{near([]float64{0.76, -1.24}, 1, -1), Holds},
		{near([]float64{1, 1.26}, 1, 1), Partly},
		{near([]float64{0.74}, 1), Partly},
		{near([]float64{1, -0.1}, 1, 1), DoesNot},
		{atMost(0.1, 0, 0.1), Holds},
		{atMost(0.1, 0, 0.2), Partly},
		{atMost(0.1, 0.21, 0), DoesNot},
		{always("", []float64{1, 0.001}), Holds},
		{always("", []float64{1, 0}), Partly},
		{always("", []float64{1, 0, -1}), DoesNot},
	} {
		if c.got.verdict != c.want {
			t.Errorf("case %d: got %+v, want %q", i, c.got, c.want)
		}
	}
}

// length is the requests in all of a sweep's runs.
func length(sweep *scenario.Sweep) (requests int64) {
	for _, p := range sweep.Points {
		requests += int64(len(p.Runs)) * (p.Scenario.Warmup + p.Scenario.Requests)
	}
	return requests
}
