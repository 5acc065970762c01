package metrics

import "slices"

// Table is rows of cells under named columns.
type Table struct {
	Columns []string
	Rows    [][]Cell
}

// Cell is a number, or text if IsText.
type Cell struct {
	Number float64
	Text   string
	IsText bool
}

// Number makes a cell of a number.
func Number(n float64) Cell { return Cell{Number: n} }

// Text makes a cell of text.
func Text(s string) Cell { return Cell{Text: s, IsText: true} }

// String is the text, or the number as Exact prints it.
func (c Cell) String() string {
	if c.IsText {
		return c.Text
	}
	return Exact(c.Number)
}

// Numbers returns a column's numbers, or nil if there is no such column.
func (t Table) Numbers(column string) []float64 {
	at := slices.Index(t.Columns, column)
	if at < 0 {
		return nil
	}
	numbers := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		numbers[i] = row[at].Number
	}
	return numbers
}

// Details breaks a run's figures down. docs/figures.md defines the columns.
// A table that a run cannot give has no rows.
type Details struct {
	Routers, Links, Ranks, Timeline Table
}
