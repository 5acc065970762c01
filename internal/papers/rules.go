package papers

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Verdict says whether a claim holds.
type Verdict string

// The verdicts, from the best.
const (
	Holds   Verdict = "holds"
	Partly  Verdict = "partly"
	DoesNot Verdict = "does not"
)

// rules defines those that findings name.
var rules = [][]string{
	{"Near", "Holds if each of our numbers is within a quarter of the paper's, partly if each has its sign, and otherwise does not."},
	{"At most", "Holds if our worst number is within the bound, partly if within twice the bound, and otherwise does not."},
	{"Always", "Holds if it is so at every point compared, partly if at half of them or more, and otherwise does not."},
}

// finding is what a rule made of the results.
type finding struct {
	verdict    Verdict
	rule, ours string
}

func grade(holds, partly bool) Verdict {
	switch {
	case holds:
		return Holds
	case partly:
		return Partly
	}
	return DoesNot
}

// near compares shares with the paper's, in order.
func near(ours []float64, paper ...float64) finding {
	ratios := pairwise(ours, paper, func(a, b float64) float64 { return a / b })
	least, most := slices.Min(ratios), slices.Max(ratios)
	return finding{grade(least >= 0.75 && most <= 1.25, least > 0), "Near " + percents(paper), percents(ours)}
}

func atMost(bound float64, ours ...float64) finding {
	worst := slices.Max(ours)
	return finding{grade(worst <= bound, worst <= 2*bound), fmt.Sprintf("At most %.3g%%", 100*bound), percent(worst)}
}

// always asks for every margin to be positive. Its label says what they are margins of.
func always(label string, margins []float64) finding {
	won := count(margins, isPositive)
	f := tally(won, len(margins))
	f.ours += fmt.Sprintf("; %s %s to %s", label, percent(slices.Min(margins)), percent(slices.Max(margins)))
	return f
}

func isPositive(margin float64) bool { return margin > 0 }

func tally(won, of int) finding {
	return finding{grade(won == of, 2*won >= of), "Always", fmt.Sprintf("At %d of %d points", won, of)}
}

// noting adds evidence that the verdict does not rest on.
func (f finding) noting(format string, args ...any) finding {
	f.ours += ". " + fmt.Sprintf(format, args...)
	return f
}

func percent(share float64) string {
	if math.Abs(share) < 0.1 {
		return fmt.Sprintf("%.2f%%", 100*share)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

func percents(shares []float64) string {
	texts := make([]string, len(shares))
	for i, share := range shares {
		texts[i] = percent(share)
	}
	return strings.Join(texts, ", ")
}

func count(values []float64, counts func(float64) bool) (n int) {
	for _, v := range values {
		if counts(v) {
			n++
		}
	}
	return n
}

func pairwise(a, b []float64, combine func(a, b float64) float64) []float64 {
	if len(a) != len(b) || len(a) == 0 {
		panic(fmt.Sprintf("papers: %d points compared with %d", len(a), len(b)))
	}
	combined := make([]float64, len(a))
	for i := range a {
		combined[i] = combine(a[i], b[i])
	}
	return combined
}

// excess is how far each a is above its b, as a part of b. Anything is 100% above nothing.
func excess(a, b []float64) []float64 {
	return pairwise(a, b, func(a, b float64) float64 {
		if b == 0 {
			return math.Ceil(min(a, 1))
		}
		return a/b - 1
	})
}

func mapped(values []float64, change func(float64) float64) []float64 {
	changed := make([]float64, len(values))
	for i, v := range values {
		changed[i] = change(v)
	}
	return changed
}

func negated(values []float64) []float64 {
	return mapped(values, func(v float64) float64 { return 0 - v })
}

func absolute(values []float64) []float64 { return mapped(values, math.Abs) }

// lesser is the smaller of two margins at each point, so it is positive where both are.
func lesser(a, b []float64) []float64 { return pairwise(a, b, math.Min) }

// growth is each value's excess over the one before.
func growth(values []float64) []float64 { return excess(values[1:], values[:len(values)-1]) }

// spread is the largest value's excess over the smallest.
func spread(values []float64) float64 {
	return excess([]float64{slices.Max(values)}, []float64{slices.Min(values)})[0]
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func mean(values []float64) float64 { return sum(values) / float64(len(values)) }

func last(values []float64) float64 { return values[len(values)-1] }
