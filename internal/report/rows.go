package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/metrics"
)

// row is a table's cells by column.
type row map[string]metrics.Cell

// rowsOf returns the rows that keep accepts. It sees each row before the others are made.
func rowsOf(t metrics.Table, keep func(row) bool) (rows []row) {
	r := row{}
	for _, cells := range t.Rows {
		for i, cell := range cells {
			r[t.Columns[i]] = cell
		}
		if keep(r) {
			rows, r = append(rows, r), row{}
		}
	}
	return rows
}

func (r row) text(column string) string {
	if cell, found := r[column]; found {
		return cell.String()
	}
	return ""
}

// number is NaN for a cell that is missing, empty or undefined.
func (r row) number(column string) float64 {
	if cell, found := r[column]; found && !cell.IsText && !math.IsInf(cell.Number, 0) {
		return cell.Number
	}
	return math.NaN()
}

// identity is equal for rows that agree in the given columns.
func (r row) identity(columns []string) string {
	texts := make([]string, len(columns))
	for i, column := range columns {
		texts[i] = r.text(column)
	}
	return fmt.Sprintf("%q", texts)
}

// settings spells out the row's values of the keys.
func (r row) settings(keys []string) string {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = key + " = " + r.text(key)
	}
	return strings.Join(texts, ", ")
}

// groupBy gathers the rows that agree in the columns, in order of appearance.
func groupBy(rows []row, columns ...string) (groups [][]row) {
	places := map[string]int{}
	for _, r := range rows {
		identity := r.identity(columns)
		place, found := places[identity]
		if !found {
			place, groups = len(groups), append(groups, nil)
			places[identity] = place
		}
		groups[place] = append(groups[place], r)
	}
	return groups
}

func numbers(rows []row, column string, factor float64) []float64 {
	values := make([]float64, len(rows))
	for i, r := range rows {
		values[i] = factor * r.number(column)
	}
	return values
}

func anyKnown(rows []row, column string) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return !math.IsNaN(r.number(column)) })
}

// sample returns at most limit items, evenly spread, with the first and the last.
func sample[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	chosen := make([]T, limit)
	for i := range chosen {
		chosen[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return chosen
}
