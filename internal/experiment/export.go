package experiment

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// WriteJSON writes an array with one flat object a row: the varied keys, then the figures.
func (s *Sheet) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	objects := make([]json.RawMessage, len(s.Lines))
	for i, row := range s.Lines {
		// A map would lose the order of the members.
		var members []string
		for k, key := range s.Keys {
			value, err := json.Marshal(row.Values[k])
			if err != nil {
				return err
			}
			members = append(members, fmt.Sprintf("%q:%s", key, value))
		}
		for _, field := range s.Fields {
			if _, known := row.Figures[field.Key]; known {
				members = append(members, fmt.Sprintf("%q:%s", field.Key, cmp.Or(row.exact(field), "null")))
			}
		}
		objects[i] = fmt.Appendf(nil, "{%s}", strings.Join(members, ","))
	}
	return encoder.Encode(objects)
}

// WriteCSV writes a header and one record a row, with the columns of WriteJSON.
func (s *Sheet) WriteCSV(w io.Writer) error {
	header := slices.Clone(s.Keys)
	fields := s.knownFields()
	for _, field := range fields {
		header = append(header, field.Key)
	}
	records := [][]string{header}
	for _, row := range s.Lines {
		var record []string
		for _, value := range row.Values {
			record = append(record, spreadsheetText(value.String()))
		}
		for _, field := range fields {
			record = append(record, row.exact(field))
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
