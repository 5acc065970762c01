package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const maxTableRows = 500

func rounded(v float64) string { return toDigits(v, 4) }

// toDigits gives that many significant digits, and every digit of a whole part.
func toDigits(v float64, digits int) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return "–"
	case size >= math.Pow10(digits-1) && size < 1e15:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// shown gives a cell for people: a figure rounded, with its interval, and anything else as it is.
func (r *results) shown(line row, column string) string {
	if slices.Contains(r.Keys, column) || line[column].Text != "" {
		return line.text(column)
	}
	text := rounded(line.number(column))
	if half := line.number(column + intervalSuffix); !math.IsNaN(half) {
		text += " ± " + toDigits(half, 2)
	}
	return text
}

func (r *results) table(caption string, columns []string, rows []row) Table {
	t := Table{Caption: strings.TrimSuffix(caption, "."), Columns: columns}
	if len(rows) > maxTableRows {
		t.Caption += fmt.Sprintf(" (the first %d of %d rows)", maxTableRows, len(rows))
		rows = rows[:maxTableRows]
	}
	for _, line := range rows {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = r.shown(line, column)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// figureColumns leaves out the varied keys, and the intervals, which are shown with their figures.
func (r *results) figureColumns(columns []string) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
		return slices.Contains(r.Keys, column) || strings.HasSuffix(column, intervalSuffix)
	})
}

func (r *results) foldedTable(caption string, columns []string, rows []row) Table {
	t := r.table(caption, r.figureColumns(columns), rows)
	t.Folded = true
	return t
}

func (r *results) tableSection() Section {
	const manyRows = 40
	main := Table{Caption: "Main figures", Columns: []string{"figure", "value"}}
	compared := anyKnown(r.points, modelPrefix+hitRatio.column)
	if compared {
		main.Columns = []string{"figure", "measured", "model"}
	}
	columns := slices.Clone(r.Keys)
	for _, q := range sweepQuantities {
		if q.worthShowing(r.points) {
			columns = append(columns, q.column)
			cells := []string{q.column, r.shown(r.points[0], q.column), r.shown(r.points[0], modelPrefix+q.column)}
			main.Rows = append(main.Rows, cells[:len(main.Columns)])
		}
		if q == hitRatio && compared {
			columns = append(columns, modelPrefix+q.column)
		}
	}
	if len(r.points) > 1 {
		main = r.table(main.Caption, columns, r.points)
		main.Folded = len(r.points) > manyRows
	}
	all := r.table("All figures", slices.Concat(r.Keys, r.figureColumns(r.Results.Columns)), r.points)
	all.Folded = true
	return Section{Heading: "Results", Tables: []Table{main, all}}
}
