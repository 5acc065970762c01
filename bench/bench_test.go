package main

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestVerdicts(t *testing.T) {
	// The paired ratios are 10, 2 and 3, while the medians' ratio is 2.
	pair := []series{{Name: "ours", Runs: []float64{10, 20, 60}}, {Name: "peer", Runs: []float64{1, 10, 20}}}
	unknown := []series{{Name: "ours", Runs: []float64{0}}, {Name: "peer", Runs: []float64{0}}}
	for _, c := range []struct {
		series []series
		goal   target
		want   string
	}{
		{pair, atLeast(3, "peer"), "met"},
		{pair, atLeast(3.1, "peer"), "missed"},
		{pair, atMost(2.9, "peer"), "missed"},
		{pair, atMost(20, ""), "met"},
		{pair, atMost(19, ""), "missed"},
		{pair, atMost(1, "absent"), "not judged"},
		{unknown, atMost(1, ""), "not judged"},
		{unknown, atMost(1, "peer"), "not judged"},
	} {
		if got := (row{Series: c.series, Target: c.goal}).judged().Verdict; got != c.want {
			t.Errorf("%v with target %v: %s, want %s", c.series, c.goal, got, c.want)
		}
	}
	if got := median([]float64{9, 1, 4, 2}); got != 3 {
		t.Errorf("the median of an even number of runs is %v, want 3", got)
	}
}

func TestNumbersKeepThreeDigits(t *testing.T) {
	for value, want := range map[float64]string{0.9: "0.900", 12.34: "12.3", 99.96: "100", 130.4: "130", 1_234_567: "1,230,000"} {
		if got := number(value); got != want {
			t.Errorf("%v is written %s, want %s", value, got, want)
		}
	}
}

func TestRunsAlternateAndMustAgree(t *testing.T) {
	var order string
	hitting := func(name string, ratio float64) contender {
		return contender{name, func() (sample, error) { order += name; return sample{hitRatio: ratio}, nil }}
	}
	all, err := (&bench{progress: io.Discard}).alternate(3, hitting("a", 0.5), hitting("b", 0.52))
	if err != nil || order != "abbaab" {
		t.Fatalf("ran %s: %v", order, err)
	}
	if all.agree(0.03) != nil || all.agree(0.01) == nil {
		t.Error("hit ratios 0.02 apart should agree within 0.03, and not within 0.01")
	}
}

func TestBadUsageIsRefused(t *testing.T) {
	for args, want := range map[string]string{
		"--only sim,speed":  `"speed" is not one of`,
		"--runs 0":          "--runs must be",
		"--ndnd ./absent":   "absent",
		"--write report.md": "report.md",
		"--write main.go":   "lacks " + beginMarker,
	} {
		if err := run(t.Context(), strings.Fields(args), io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}

func TestReplayWithoutPeersWritesThePage(t *testing.T) {
	folder := t.TempDir()
	page, saved := filepath.Join(folder, "page.md"), filepath.Join(folder, "runs.json")
	if err := os.WriteFile(page, []byte("above\n"+beginMarker+"\nold\n"+endMarker+"\nbelow\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	if err := run(t.Context(), []string{"--quick", "--runs", "2", "--only", "replay", "--write", page, "--json", saved}, &table, io.Discard); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(page); string(got) != "above\n"+beginMarker+"\n"+table.String()+endMarker+"\nbelow\n" {
		t.Errorf("the page is %q: %v", got, err)
	}
	text, err := os.ReadFile(saved)
	if err != nil {
		t.Fatal(err)
	}
	var results report
	if err := json.Unmarshal(text, &results); err != nil || len(results.Rows) != 1 {
		t.Fatalf("%v in %s", err, text)
	}
	if r := results.Rows[0]; len(r.Series) != 1 || len(r.Series[0].Runs) != 2 || r.Series[0].Median <= 0 || r.Verdict != "not judged" {
		t.Errorf("got %+v", r)
	}
}
