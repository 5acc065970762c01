package experiment

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// IntervalSuffix follows a figure's key to name the half-width of its 95% confidence interval.
const IntervalSuffix = "_ci95"

// quantiles remembers studentT, which takes far longer than the rest of an interval.
var quantiles sync.Map

// studentT is the 97.5% quantile of Student's t.
func studentT(freedom int) float64 {
	known, _ := quantiles.Load(freedom)
	t, ok := known.(float64)
	if !ok {
		t = distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
		quantiles.Store(freedom, t)
	}
	return t
}

// estimate returns the mean of the finite samples, and the half-width of its 95% interval.
// Either is Undefined if there are too few.
func estimate(samples []float64) (mean, halfWidth float64) {
	// Welford's method gives equal samples exactly their value, and an interval of 0.
	n, squares := 0.0, 0.0
	for _, x := range samples {
		if isFinite(x) {
			n++
			before := x - mean
			mean += before / n
			squares += float64(before * (x - mean)) // the conversion forbids fusing, which differs among processors
		}
	}
	switch n {
	case 0:
		return Undefined, Undefined
	case 1:
		return mean, Undefined
	}
	return mean, studentT(int(n)-1) * math.Sqrt(squares/(n-1)/n)
}

// summarise lays out a record of every run: with a line for each point, and with one for each run.
func summarise(g grid, records []*record, withModel bool) (summary *Summary, runs *Sheet) {
	columns := metrics.Columns
	if slices.ContainsFunc(records, func(r *record) bool { return r.Mobility }) {
		columns = mobilityColumns()
	}
	points := &Sheet{Keys: g.Keys}
	for _, column := range columns {
		points.Fields = append(points.Fields, column.Field)
	}
	summary, runs = &Summary{Sheet: points}, runSheet(g, records, points.Fields)
	predictions := make([]figureMap, len(g.Values))
	for i, values := range g.Values {
		repeats := records[i*g.Repeats:][:g.Repeats]
		points.Lines = append(points.Lines, Line{values, means(points.Fields, repeats)})
		predictions[i] = repeats[0].Model
		for _, note := range repeats[0].Notes {
			summary.Notes = append(summary.Notes, pointPrefix(g.Keys, values)+note)
		}
	}
	doubted := make([]doubts, len(records))
	for i, r := range records {
		doubted[i] = doubts{r.Build, r.Warnings}
	}
	summary.Warnings = warningsOf(g, doubted)
	if withModel {
		points.compare(predictions)
	}
	if g.Repeats > 1 {
		points.addIntervalFields()
	}
	return summary, runs
}

func means(fields []metrics.Field, repeats []*record) map[string]float64 {
	figures := map[string]float64{}
	for _, field := range fields {
		var samples []float64
		for _, r := range repeats {
			if figure, known := r.Figures[field.Key]; known {
				samples = append(samples, figure)
			}
		}
		mean, halfWidth := estimate(samples)
		if figures[field.Key] = mean; len(repeats) > 1 {
			figures[field.Key+IntervalSuffix] = halfWidth
		}
	}
	return figures
}

// addIntervalFields puts each interval after its figure.
func (s *Sheet) addIntervalFields() {
	var fields []metrics.Field
	for _, field := range s.Fields {
		fields = append(fields, field)
		if _, known := s.Lines[0].Figures[field.Key+IntervalSuffix]; known {
			fields = append(fields, metrics.Field{Key: field.Key + IntervalSuffix})
		}
	}
	s.Fields = fields
}

// runSheet labels each run with its repeat, from 1, and with its seed unless that is a varied key.
func runSheet(g grid, records []*record, fields []metrics.Field) *Sheet {
	keys := slices.Concat(g.Keys, []string{"repeat", "seed"})
	if slices.Contains(g.Keys, "seed") {
		keys = keys[:len(keys)-1]
	}
	s := &Sheet{Keys: keys, Fields: fields}
	for run, r := range records {
		own := []scenario.Value{scenario.WholeValue(run%g.Repeats + 1), scenario.WholeValue(r.Seed)}
		s.Lines = append(s.Lines, Line{slices.Concat(g.Values[run/g.Repeats], own)[:len(keys)], r.Figures})
	}
	return s
}
