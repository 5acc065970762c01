package scenario

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// besideData writes a scenario, with counts.csv and gaps.csv beside it.
func besideData(t *testing.T, text string) string {
	t.Helper()
	path := write(t, "s.yaml", text)
	writeBeside(t, path, "counts.csv", "a,1\nb,3\n")
	writeBeside(t, path, "gaps.csv", "1\n3\n")
	return path
}

func writeBeside(t *testing.T, path, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestWorkloadFromFiles(t *testing.T) {
	path := besideData(t, "catalog: {counts: counts.csv, shift: {every: 1m, share: 0.5}}\nupdates: {file: gaps.csv}")
	sweep := load(t, path, nil, nil)
	s := sweep.Points[0].Scenario
	if s.Catalog.Objects != 2 || s.Popularity().Share(0) != 0.75 || s.Catalog.Shift != (Shift{time.Minute, 0.5}) {
		t.Errorf("got %+v", s.Catalog)
	}
	if s.Intervals().Survival(2) != 0.5 || s.Consistency.TTL != 2*time.Second {
		t.Errorf("got %+v and the ttl %v", s.Updates, s.Consistency.TTL)
	}
	scaled := load(t, path, []string{"updates.mean=20s"}, []string{"updates.distribution=measured,pareto,log-normal"})
	for _, p := range scaled.Points {
		if mean := p.Scenario.Intervals().Mean(); math.Abs(mean-20) > 1e-9 {
			t.Errorf("%v: the mean is %v", p.Values, mean)
		}
	}
	for _, name := range []string{"counts.csv", "gaps.csv"} {
		before := load(t, path, nil, nil).DataDigest
		writeBeside(t, path, name, "3\n1\n2\n2\n")
		if bytes.Equal(before, load(t, path, nil, nil).DataDigest) {
			t.Errorf("the digest misses a change to %s", name)
		}
	}
	flag := "catalog.counts=" + filepath.Join(filepath.Dir(path), "counts.csv")
	if got := load(t, Default, []string{flag}, nil).Points[0].Scenario.Catalog.Objects; got != 4 {
		t.Errorf("a flag's counts give %d objects, want 4", got)
	}
}

func TestWorkloadErrors(t *testing.T) {
	for text, want := range map[string]string{
		"catalog: {counts: counts.csv, zipf: 1}":                       "catalog.zipf contradicts",
		"catalog: {counts: counts.csv, objects: 3}":                    "catalog.objects contradicts",
		"catalog: {counts: counts.csv}\nvary: {catalog.plateau: [1]}":  "catalog.plateau contradicts",
		"catalog: {counts: lost.csv}":                                  "lost.csv: file does not exist",
		"catalog: {shift: {evry: 1s}}":                                 `did you mean "catalog.shift.every"`,
		"updates: {distribution: measured}":                            "need updates.file",
		"updates: {distribution: pareto, shape: 1}":                    "updates.shape",
		"updates: {distribution: log-normal, mean: 1s, deviation: 1h}": "1000 times the mean",
	} {
		if _, err := Load(besideData(t, text), nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
