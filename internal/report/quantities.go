package report

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/experiment"
)

const (
	modelPrefix    = experiment.ModelPrefix
	intervalSuffix = experiment.IntervalSuffix
	perKibibyte    = 1.0 / 1024
)

// quantity is a column that is worth a chart.
type quantity struct {
	column, name, unit string
	factor             float64 // from the column's unit to this one
	evenIfZero         bool
}

var (
	hitRatio   = quantity{"hit_ratio", "Hit ratio", "share of reads", 1, true}
	staleReads = quantity{"stale_reads", "Stale reads", "count", 1, true}
	failed     = quantity{"failed_reads", "Failed reads", "count", 1, false}
	originLoad = quantity{"origin_bytes_per_s", "Origin load", "KiB/s", perKibibyte, true}

	sweepQuantities = []quantity{
		hitRatio, staleReads, originLoad,
		{"latency_ms_mean", "Mean latency", "ms", 1, false},
		{"hops_mean", "Mean distance", "hops", 1, false},
		{"network_bytes_per_s", "Network load", "KiB/s", perKibibyte, false},
		failed,
		{"pending_dropped", "Dropped by full PITs", "Interests", 1, false},
		{"handover_ms_mean", "Mean handover time", "ms", 1, false},
		{"interests_lost", "Lost in handovers", "Interests", 1, false},
		{"control_bytes_per_s", "Control load", "KiB/s", perKibibyte, false},
	}
	timelineQuantities = []quantity{hitRatio, originLoad, {"pending", "PIT size", "entries", 1, true}, staleReads, failed}
)

func (q quantity) axis() chart.Axis { return chart.Axis{Label: q.name + " (" + q.unit + ")"} }

func (q quantity) worthShowing(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return r.number(q.column) > 0 }) || q.evenIfZero && anyKnown(rows, q.column)
}

// series gives the quantity in the rows, then the model's if they have it.
func (q quantity) series(name string, x []float64, rows []row, style chart.Style) []chart.Series {
	series := []chart.Series{{
		Name: name, X: x, Y: numbers(rows, q.column, q.factor), Interval: numbers(rows, q.column+intervalSuffix, q.factor), Style: style,
	}}
	if anyKnown(rows, modelPrefix+q.column) {
		series = append(series, chart.Series{Name: name, X: x, Y: numbers(rows, modelPrefix+q.column, q.factor), Style: chart.Model})
	}
	return series
}
