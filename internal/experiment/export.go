package experiment

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/textfile"
)

// entry is a cell as CSV and JSON give it. One with no JSON is left out of its object.
type entry struct{ csv, json string }

func numberEntry(n float64) entry {
	if !isFinite(n) {
		return entry{json: "null"}
	}
	text := metrics.Exact(n)
	return entry{text, text}
}

func valueEntry(v scenario.Value) entry {
	text, _ := v.MarshalJSON() // numbers and strings cannot fail
	return entry{spreadsheetText(v.String()), string(text)}
}

// labels lays out the varied keys. Their values begin a row, and the numbers in those
// that are durations or bandwidths end it.
type labels struct {
	keys    []string
	amounts []string // the columns of those numbers
	of      []int    // the key of each
}

func newLabels(keys []string) labels {
	l := labels{keys: keys}
	for k, key := range keys {
		if unit := scenario.UnitOf(key); unit != "" {
			l.amounts, l.of = append(l.amounts, key+"_"+unit), append(l.of, k)
		}
	}
	return l
}

func (l labels) header(columns []string) []string { return slices.Concat(l.keys, columns, l.amounts) }

func (l labels) entries(values []scenario.Value) (first, last []entry) {
	for _, v := range values {
		first = append(first, valueEntry(v))
	}
	for _, k := range l.of {
		amount, ok := scenario.InUnits(l.keys[k], values[k])
		if !ok {
			amount = Undefined
		}
		last = append(last, numberEntry(amount))
	}
	return first, last
}

// rowWriter streams a table. An error in writing is kept for end to return.
type rowWriter interface {
	row(entries []entry)
	end() error
}

type csvWriter struct{ w *csv.Writer }

func newCSVWriter(w io.Writer, header []string) rowWriter {
	c := csvWriter{csv.NewWriter(w)}
	_ = c.w.Write(header)
	return c
}

func (c csvWriter) row(entries []entry) {
	record := make([]string, len(entries))
	for i, e := range entries {
		record[i] = e.csv
	}
	_ = c.w.Write(record)
}

func (c csvWriter) end() error {
	c.w.Flush()
	return c.w.Error()
}

// jsonWriter writes objects member by member, as a map would lose their order.
type jsonWriter struct {
	w      *bufio.Writer
	names  []json.RawMessage
	before string // the next object
}

func newJSONWriter(w io.Writer, header []string) rowWriter {
	j := &jsonWriter{w: bufio.NewWriter(w)}
	for _, name := range header {
		j.names = append(j.names, fmt.Appendf(nil, "%q", name))
	}
	_ = j.w.WriteByte('[')
	return j
}

func (j *jsonWriter) row(entries []entry) {
	text, comma := []byte(j.before+"\n  {"), ""
	for i, e := range entries {
		if e.json != "" {
			text, comma = fmt.Appendf(text, "%s\n    %s: %s", comma, j.names[i], e.json), ","
		}
	}
	_, _ = j.w.Write(append(text, "\n  }"...))
	j.before = ","
}

func (j *jsonWriter) end() error {
	_, _ = j.w.WriteString("\n]\n")
	return j.w.Flush()
}

// WriteJSON writes an array with one flat object a row: the varied keys, then the figures.
func (s *Sheet) WriteJSON(w io.Writer) error { return s.write(w, newJSONWriter) }

// WriteCSV writes a header and one record a row, with the columns of WriteJSON.
func (s *Sheet) WriteCSV(w io.Writer) error { return s.write(w, newCSVWriter) }

func (s *Sheet) write(w io.Writer, begin func(io.Writer, []string) rowWriter) error {
	var columns []string
	for _, field := range s.knownFields() {
		columns = append(columns, field.Key)
	}
	labels := newLabels(s.Keys)
	out := begin(w, labels.header(columns))
	for _, line := range s.Lines {
		row, last := labels.entries(line.Values)
		for _, key := range columns {
			var e entry
			if figure, known := line.Figures[key]; known {
				e = numberEntry(figure)
			}
			row = append(row, e)
		}
		out.row(append(row, last...))
	}
	return out.end()
}

// formulaStart matches where a spreadsheet could begin a formula: at the start
// of a cell, or after what it may take for a separator in another locale.
var formulaStart = textfile.NewPattern(`(^|[;\t\r\n])(["\s]*[-=+@])`)

// spreadsheetText keeps text from being run as a formula, with a leading apostrophe.
func spreadsheetText(s string) string {
	return formulaStart().ReplaceAllString(s, "$1'$2")
}
