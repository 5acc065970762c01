package scenario

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestRanges(t *testing.T) {
	for vary, want := range map[string]string{
		"cache.size=50..150 step 25":                  "[50][75][100][125][150]",
		"cache.size=1, 10 .. 25 STEP 10":              "[1][10][20]",
		"seed=3..5":                                   "[3][4][5]",
		"catalog.zipf=0.1..0.4 step .1":               "[0.1][0.2][0.3][0.4]",
		"catalog.objects=1e3..1e5 times 10":           "[1000][10000][100000]",
		"updates.mean=1s..3s times 1.5":               "[1s][1.5s][2.25s]",
		"updates.mean=500ms..2s step 0.5 s":           "[500ms][1000ms][1500ms][2000ms]",
		"catalog.size=512B..2KiB times 2":             "[512][1024][2048]",
		"topology.bandwidth=10Mbps..1Gbps times 10":   "[10Mbps][100Mbps][1000Mbps]",
		"cache.size+consistency.renew=5..6":           "[5 5][6 6]",
		"cache.size,consistency.renew=[5,1],[5,auto]": "[5 1][5 auto]",
	} {
		if _, got, _ := strings.Cut(labels(load(t, "", []string{"consistency.scheme=pior"}, []string{vary})), "] "); got != want {
			t.Errorf("%s: got %s, want %s", vary, got, want)
		}
	}
}

func TestRangesMatchCountingInHundredths(t *testing.T) {
	text := func(hundredths int) string { return strconv.FormatFloat(float64(hundredths)/100, 'f', -1, 64) }
	rapid.Check(t, func(t *rapid.T) {
		from, step := rapid.IntRange(0, 1e6).Draw(t, "from"), rapid.IntRange(1, 300).Draw(t, "step")
		to := from + rapid.IntRange(0, 1000).Draw(t, "span")
		var want []string
		for n := from; n <= to; n += step {
			want = append(want, text(n))
		}
		if got, err := expandRange(fmt.Sprintf("%s..%s step %s", text(from), text(to), text(step))); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestKeysThatMoveTogether(t *testing.T) {
	file := write(t, "s.yaml", "vary:\n  cache.size + consistency.renew: [[5, 1], [5, 2], 9]\n  seed: 1..2\n")
	for _, c := range []struct {
		sets, varies []string
		want         string
	}{
		{nil, nil, "[cache.size consistency.renew seed] [5 1 1][5 1 2][5 2 1][5 2 2][9 9 1][9 9 2]"},
		{[]string{"consistency.renew=3", "seed=1"}, nil, "[cache.size] [5][9]"},
		{[]string{"seed=1"}, []string{"consistency.renew=0,1"}, "[cache.size consistency.renew] [5 0][5 1][9 0][9 1]"},
		{nil, []string{"seed+cache.size=7"}, "[cache.size seed consistency.renew] [7 7 1][7 7 2][7 7 9]"},
	} {
		if got := labels(load(t, file, c.sets, c.varies)); got != c.want {
			t.Errorf("%v %v: got %s, want %s", c.sets, c.varies, got, c.want)
		}
	}
}

func TestARepeatIsTheScenarioAtTheNextSeed(t *testing.T) {
	sets := []string{"repeats=3", "consistency.scheme=pior", "cache.at={rule: random, count: 3}"}
	for i, run := range load(t, "", append(sets, "seed=5"), nil).Points[0].Runs {
		if want := load(t, "", append(sets, fmt.Sprint("seed=", 5+i)), nil).Points[0].Scenario; !reflect.DeepEqual(run, want) {
			t.Errorf("repeat %d: got %+v\nwant %+v", i, run, want)
		}
	}
}

func TestVaryRefusals(t *testing.T) {
	for vary, want := range map[string]string{
		"seed=5..1":                  "ends before it starts",
		"seed=1..5 step 0":           "above 0",
		"seed=0..5 times 2":          "above 0",
		"seed=1..5 times 1":          "above 1",
		"seed=1..5 by 2":             "expected a range such as",
		"seed=1..1e99":               "more than 10000 values",
		"seed=1..1e9 times 1.001":    "more than 200 values",
		"seed=1..2 step 0.5":         "1.5",
		"seed=1..3,2":                "listed twice",
		"seed=1..200":                "the limit is 100000",
		"seed=18446744073709551615":  "would pass the last seed",
		"catalog.zipf=0.5..1":        "needs a step",
		"updates.mean=1..5s step 1s": "units of one kind",
		"seed+cache.size=[1,2,3]":    "each of the 2 keys",
		"seed+cache.sise=1":          `did you mean "cache.size"`,
		"seed+seed=1":                "duplicate key",
		"seed+cache=1":               "is a section",
		"seed+warmup=1":              "contradicts",
		"repeats=1,2":                "cannot be varied",
	} {
		if _, err := Load("", []string{"repeats=1000", "warmup=0"}, []string{vary}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want %q", vary, err, want)
		}
	}
}

func FuzzRange(f *testing.F) {
	f.Add("500ms..2s step .5s")
	f.Add("1e1..1e4 times 2.5")
	f.Fuzz(func(t *testing.T, text string) {
		if values, err := expandRange(text); err == nil && (len(values) == 0 || len(values) > MaxPoints) {
			t.Fatalf("%d values", len(values))
		}
	})
}
