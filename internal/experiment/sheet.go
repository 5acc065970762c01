package experiment

import (
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Sheet is figures ready to be written as a table, JSON or CSV.
type Sheet struct {
	// Keys are the dotted names of the varied settings.
	Keys   []string
	Fields []metrics.Field
	Lines  []Line
}

// Line is a value for each varied key, and figures by their field's key. A figure
// that is missing is left out of JSON, and one that is Undefined is null there.
// Either is an empty cell in CSV and a dash in a table.
type Line struct {
	Values  []scenario.Value
	Figures map[string]float64
}

// Undefined is a figure that is known to have no finite value.
var Undefined = math.Inf(1)

// mobilityColumns is every figure, with room made in the table for those of mobility.
func mobilityColumns() []metrics.Column {
	columns := slices.Concat(metrics.Columns, metrics.MobilityColumns)
	for i := range metrics.Columns {
		switch c := &columns[i]; c.Key {
		case "failed_reads", "hit_ratio", "stale_reads", "latency_ms_mean":
		case "network_bytes_per_s":
			c.Heading, c.Unit = "network", "KiB/s"
		default:
			c.Heading = ""
		}
	}
	return columns
}

// knownFields leaves out those that no line has.
func (s *Sheet) knownFields() []metrics.Field {
	return slices.DeleteFunc(slices.Clone(s.Fields), func(field metrics.Field) bool {
		return !slices.ContainsFunc(s.Lines, func(l Line) bool {
			_, known := l.Figures[field.Key]
			return known
		})
	})
}

// rounded gives a figure for people, with its interval if it has one.
func (l Line) rounded(field metrics.Field) string {
	figure, known := l.Figures[field.Key]
	if !known || !isFinite(figure) {
		return "-"
	}
	text := field.Format.Rounded(figure)
	if halfWidth, known := l.Figures[field.Key+IntervalSuffix]; known && isFinite(halfWidth) {
		text += "±" + field.Format.Rounded(halfWidth)
	}
	return text
}
