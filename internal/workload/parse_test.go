package workload

import (
	"math"
	"slices"
	"strings"
	"testing"
)

var countFiles = []string{
	"5\n1200\n30\n",
	"5\n1,200\n30\n",
	"count\n\n5\n1 200\n30.0\n",
	"a,5\nb,\"1,200\"\nc,30\n",
	"1,5\n2,1200\n3,30\n",
	"Traffic 2024\nname;count\n;\na;5;\nb;1'200;\nc;30;\n",
	"Report,2024\nid,hits,bytes\n1,5,9\n2,1200,9\n3,30,9\n",
	"      5 /a\n   1200 /b\n     30 /c\n",
	"New York\t5\nOslo, Norway\t1.2e3\nRome\t30\n",
	"5,\n1200,\n30,\n",
	"count,\n5,\n1200,\n,\n30,\n",
}

var intervalFiles = []string{
	"0.5\n90\n1200\n",
	"500ms\n1m30s\n20 min\n",
	"Edits, by page\ninterval\n\n0,5\n90\n1.200,0\n",
	"interval (ms)\n500\n90 000\n1,200,000\n",
	"page,gap_seconds\n1,0.5\n2,90\n3,\"1,200.0\"\n",
	"a;0,5\nb;90\nc;1200\n",
}

func TestCountsAsPeopleSaveThem(t *testing.T) {
	for _, text := range countFiles {
		p, _, err := ParseCounts("f", text)
		if err != nil || !slices.Equal(p.(*counted).shares, []float64{1200.0 / 1235, 30.0 / 1235, 5.0 / 1235}) {
			t.Errorf("%q: got %v, %v", text, p, err)
		}
	}
}

func TestIntervalsAsPeopleSaveThem(t *testing.T) {
	for _, text := range intervalFiles {
		s, _, err := ParseSample("f", text)
		if err != nil || !slices.Equal(s.sorted, []float64{0.5e6, 90e6, 1200e6}) {
			t.Errorf("%q: got %v, %v", text, s, err)
		}
	}
}

func TestBadFilesNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"name,count\na,\nb,1\nc,2\n": "f:2: \"a,\" holds no count",
		"about 5\n1\n2\n":            "f:1: \"about 5\" holds no count",
		"5\n#DIV/0!\n2\n":            "f:2: \"#DIV/0!\" starts with",
		"name,count\n":               "f: it holds no count",
		"0\n0\n":                     "f: every count is 0",
		"-5\n3\n":                    `f:1: "-5" is not a number`,
		"a,#N/A\nb,3\n":              `f:1: "#N/A" is not a number`,
		"5\n1.200\n":                 "f:2: the point",
		"5\n2.5\n":                   "f:2: the count \"2.5\" is not a whole",
		"1,200\n2,300\n":             "f:1: \"1,200\" may be one number",
		"a,5\nb,1,200\n":             "f:2: 3 fields",
		"a,5\nb,\nc,1\n":             "f:2: \"b,\" has no count",
		"a,5\nb,1\na,2\n":            "f:3: \"a\" already has a count, on line 1",
		"a,5\nb,1\nTotal,6\n":        "f:3: this row looks like a total",
		"1,2,3\n4,5,6\n":             "f:1: several columns",
		"5\n10000000000000000\n":     "f:2: the count",
	} {
		if _, _, err := ParseCounts("f", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	for text, want := range map[string]string{
		"":                 "f: it holds no interval",
		"0\n0\n":           "f: the mean",
		"5\n1,200\n":       "f:2: the comma",
		"1,5\n1.200\n":     "f:2: \"1.200\" and an earlier line disagree",
		"3 weeks\n1\n":     "f:1: \"3 weeks\" is not an interval",
		"1\n-2s\n":         "f:2: \"-2s\" is not an interval",
		"gap (weeks)\n1\n": "f:1: the header's unit",
		"1\n1e30\n":        "f:2: the interval",
	} {
		if _, _, err := ParseSample("f", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParseCounts(f *testing.F) {
	for _, text := range countFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, _, err := ParseCounts("f", text); err == nil {
			if total := sum(p.(*counted).shares); !(math.Abs(total-1) < 1e-9) {
				t.Errorf("the shares sum to %v", total)
			}
		}
	})
}

func FuzzParseSample(f *testing.F) {
	for _, text := range intervalFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, _, err := ParseSample("f", text); err == nil {
			if i, err := NewMeasured(s, s.Mean()); err != nil || s.sorted[0] < 0 || !(math.Abs(i.Residual(0)-1) < 1e-9) {
				t.Errorf("got %v, %v", s.sorted, err)
			}
		}
	})
}
