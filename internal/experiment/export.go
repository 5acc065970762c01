package experiment

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/metrics"
)

// WriteJSON writes an array with one flat object a row: the varied keys, then the figures.
func (r *Results) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	objects := make([]json.RawMessage, len(r.Rows))
	for i, row := range r.Rows {
		// A map would lose the order of the members.
		var members []string
		for k, key := range r.Keys {
			value, err := json.Marshal(row.Values[k])
			if err != nil {
				return err
			}
			members = append(members, fmt.Sprintf("%q:%s", key, value))
		}
		for _, column := range metrics.Columns {
			members = append(members, fmt.Sprintf("%q:%s", column.Key, column.Exact(&row.Figures)))
		}
		objects[i] = fmt.Appendf(nil, "{%s}", strings.Join(members, ","))
	}
	return encoder.Encode(objects)
}

// WriteCSV writes a header and one record a row, with the columns of WriteJSON.
func (r *Results) WriteCSV(w io.Writer) error {
	header := slices.Clone(r.Keys)
	for _, column := range metrics.Columns {
		header = append(header, column.Key)
	}
	records := [][]string{header}
	for _, row := range r.Rows {
		var record []string
		for _, value := range row.Values {
			record = append(record, spreadsheetText(value.String()))
		}
		for _, column := range metrics.Columns {
			record = append(record, column.Exact(&row.Figures))
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// formulaStart matches where a spreadsheet could begin a formula: at the start
// of a cell, or after what it may take for a separator in another locale.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])(["\s]*[-=+@])`)

// spreadsheetText keeps text from being run as a formula, with a leading apostrophe.
func spreadsheetText(s string) string {
	return formulaStart.ReplaceAllString(s, "$1'$2")
}
