package experiment

import (
	"io"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	tableWidth = 100
	columnGap  = "  "
	// leadingFigures is how many figures the table shows even if they do not fit:
	// those up to the origin's load.
	leadingFigures = 5
)

// tableColumn is two lines of heading, then one cell a row.
type tableColumn struct {
	cells      []string
	width      int // on a terminal, where a character may be two wide or none
	alignRight bool
}

func newTableColumn(cells []string, alignRight bool) tableColumn {
	c := tableColumn{cells: cells, alignRight: alignRight}
	for _, cell := range cells {
		c.width = max(c.width, uniseg.StringWidth(cell))
	}
	return c
}

func (c tableColumn) padded(line int) string {
	padding := strings.Repeat(" ", c.width-uniseg.StringWidth(c.cells[line]))
	if c.alignRight {
		return padding + c.cells[line]
	}
	return c.cells[line] + padding
}

// WriteTable writes the main figures as an aligned table for people. It leaves
// out the last of them where long values would make it wider than 100 columns.
func (s *Sheet) WriteTable(w io.Writer) error {
	columns := append(s.keyColumns(), s.figureColumns()...)
	width := -len(columnGap)
	for i, c := range columns {
		if width += len(columnGap) + c.width; width > tableWidth && i >= len(s.Keys)+leadingFigures {
			columns = columns[:i]
			break
		}
	}
	var table strings.Builder
	cells := make([]string, len(columns))
	for line := range columns[0].cells {
		for i, c := range columns {
			cells[i] = c.padded(line)
		}
		table.WriteString(strings.Join(cells, columnGap) + "\n")
	}
	_, err := io.WriteString(w, table.String())
	return err
}

func (s *Sheet) keyColumns() (columns []tableColumn) {
	for k, key := range s.Keys {
		split := strings.LastIndexByte(key, '.') + 1
		cells := []string{strings.TrimSuffix(key[:split], "."), key[split:]}
		numbers := true
		for _, row := range s.Lines {
			value := row.Values[k].String()
			cells = append(cells, printable(value))
			numbers = numbers && strings.IndexAny(value, "0123456789") == 0
		}
		columns = append(columns, newTableColumn(cells, numbers))
	}
	return columns
}

func (s *Sheet) figureColumns() (columns []tableColumn) {
	for _, field := range s.knownFields() {
		if field.Heading == "" {
			continue
		}
		cells := []string{field.Heading, field.Unit}
		for _, row := range s.Lines {
			cells = append(cells, row.rounded(field))
		}
		columns = append(columns, newTableColumn(cells, true))
	}
	return columns
}

// printable quotes text that would otherwise break a line or command the terminal.
func printable(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(s)
	}
	return s
}
