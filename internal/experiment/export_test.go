package experiment

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

var sampleFigures = metrics.Figures{
	Requests: 400_000, FailedReads: 3, HitRatio: 0.3125, LookupHitRatio: 0.11, StaleReads: 1200,
	OriginObjectsPerS: 150, OriginPacketsPerS: 160.5, OriginBytesPerS: 154_272,
	ExtraPacketShare: 0.08, ExtraByteShare: 0.0196, LatencyMsMean: 10.456, LatencyMsP99: 20,
	HopsMean: 2.75, NetworkBytesPerS: 25_000_000, DurationS: 1818.25,
}

// sampleResults gives sampleFigures to each point of a sweep over one key.
func sampleResults(vary string) *Sheet {
	run := func(context.Context, *scenario.Scenario, func(int)) (Outcome, error) {
		return Outcome{Figures: sampleFigures}, nil
	}
	return must(Run(context.Background(), Job{Sweep: load(vary), Runner: run})).Sheet
}

func load(vary string) *scenario.Sweep {
	return must(scenario.Load("testdata/plain.yaml", nil, []string{vary}))
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestValuesKeepTheirTypeAndTextStaysText(t *testing.T) {
	for _, c := range []struct{ key, value, json, csv string }{
		{"cache.size", "100", `100`, `100`},
		{"catalog.zipf", "0.5", `0.5`, `0.5`},
		{"topology.delay", "30ms", `"30ms"`, `30ms`},
		{"origins", `"7"`, `"7"`, `7`},
		{"origins", `"=1+1"`, `"=1+1"`, `'=1+1`},
		{"cache.at", "[a, 東京]", `["a","東京"]`, `[a, 東京]`},
	} {
		results := sampleResults(c.key + "=" + c.value)

		var objects []map[string]json.RawMessage
		if err := json.Unmarshal([]byte(written(t, results.WriteJSON)), &objects); err != nil {
			t.Fatal(err)
		}
		if got := string(must(json.Marshal(objects[0][c.key]))); got != c.json {
			t.Errorf("%s is %s in JSON, want %s", c.value, got, c.json)
		}

		records := must(csv.NewReader(strings.NewReader(written(t, results.WriteCSV))).ReadAll())
		if got := records[1][0]; got != c.csv {
			t.Errorf("%s is %q in CSV, want %q", c.value, got, c.csv)
		}
	}
}

func TestSpreadsheetText(t *testing.T) {
	for text, want := range map[string]string{
		"optional-renew": "optional-renew",
		"-1+1":           "'-1+1",
		" @SUM(A1)":      "' @SUM(A1)", //nolint:gocritic // the space is the case
		"a;+1":           "a;'+1",
		"a\t\"=1":        "a\t'\"=1",
	} {
		if got := spreadsheetText(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
