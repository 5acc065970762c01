package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// A sample is what one run of one contender measured.
type sample map[quantity]float64

type quantity string

const (
	rate        quantity = "rate"
	loopRate    quantity = "loop rate" // without start-up, if the program tells that
	forwardRate quantity = "forward rate"
	hitDelay    quantity = "hit µs"
	missDelay   quantity = "forward µs"
	seconds     quantity = "seconds"
	megabytes   quantity = "peak MB"
	hitRatio    quantity = "hit ratio"
)

type contender struct {
	name string
	run  func() (sample, error)
}

// A record is one contender's samples, one a round.
type record struct {
	name    string
	samples []sample
}

// records begins with the contender that is judged.
type records []record

// alternate runs each contender once a round. Every other round goes backwards, so that drift favours none.
func (b *bench) alternate(rounds int, contenders ...contender) (records, error) {
	all := make(records, len(contenders))
	for round := range rounds {
		for i := range contenders {
			if round%2 == 1 {
				i = len(contenders) - 1 - i
			}
			c := contenders[i]
			s, err := c.run()
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.name, err)
			}
			fmt.Fprintf(b.progress, "  %d/%d %s: %v\n", round+1, rounds, c.name, s)
			all[i] = record{c.name, append(all[i].samples, s)}
		}
	}
	return all, nil
}

func (s sample) String() string {
	var figures []string
	for _, q := range slices.Sorted(maps.Keys(s)) {
		figures = append(figures, fmt.Sprint(q, " ", number(s[q])))
	}
	return strings.Join(figures, ", ")
}

// agree checks that all did the same work: in each round, their hit ratios are within tolerance.
func (all records) agree(tolerance float64) error {
	for _, peer := range all[1:] {
		for i, s := range peer.samples {
			if ours := all[0].samples[i][hitRatio]; !(math.Abs(ours-s[hitRatio]) <= tolerance) {
				return fmt.Errorf("the hit ratios differ: %s %.4f, %s %.4f", all[0].name, ours, peer.name, s[hitRatio])
			}
		}
	}
	return nil
}

func (all records) row(work string, q quantity, goal target) row {
	r := row{Work: work, Target: goal}
	for _, c := range all {
		s := series{Name: c.name}
		for _, sample := range c.samples {
			s.Runs = append(s.Runs, sample[q])
		}
		r.Series = append(r.Series, s)
	}
	return r
}

// A row is one figure. Its first series is judged, and the others are what it is compared with.
type row struct {
	Work    string   `json:"work"`
	Series  []series `json:"series"`
	Target  target   `json:"target"`
	Verdict string   `json:"verdict"`
}

type series struct {
	Name   string    `json:"name"`
	Runs   []float64 `json:"runs"`
	Median float64   `json:"median"`
	// Ratio is the median, over the rounds, of the row's first series over this one.
	Ratio float64 `json:"ratio,omitzero"`
}

// A target bounds the ratio to the series named Against or, without one, the median itself.
type target struct {
	Bound   float64 `json:"bound"`
	AtMost  bool    `json:"at_most,omitzero"`
	Against string  `json:"against,omitzero"`
}

func atLeast(bound float64, against string) target { return target{bound, false, against} }
func atMost(bound float64, against string) target  { return target{bound, true, against} }

// judged fills in the medians, the ratios and the verdict.
func (r row) judged() row {
	ours := r.Series[0].Runs
	var figure float64 // stays zero without the peer, or where the system does not report memory
	for i := range r.Series {
		s := &r.Series[i]
		s.Median = median(s.Runs)
		if i == 0 && r.Target.Against == "" {
			figure = s.Median
		} else if i > 0 && !slices.Contains(s.Runs, 0) {
			s.Ratio = pairedRatio(ours, s.Runs)
		}
		if s.Name == r.Target.Against {
			figure = s.Ratio
		}
	}
	switch {
	case figure == 0:
		r.Verdict = "not judged"
	case r.Target.AtMost && figure <= r.Target.Bound, !r.Target.AtMost && figure >= r.Target.Bound:
		r.Verdict = "met"
	default:
		r.Verdict = "missed"
	}
	return r
}

func pairedRatio(ours, theirs []float64) float64 {
	ratios := make([]float64, len(ours))
	for i := range ours {
		ratios[i] = ours[i] / theirs[i]
	}
	return median(ratios)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
