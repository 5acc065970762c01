package experiment

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/metrics"
)

// Stored is a complete result folder, with the columns of its files. A cell with no
// value is empty text whose Number is NaN. A table that the folder lacks has no rows.
type Stored struct {
	Manifest
	// Scenario is the resolved scenario, as YAML.
	Scenario string
	// Results has a row for each point, and Runs one for each repeat of each point.
	Results, Runs metrics.Table
	// Details has each point's rows, as means over its repeats.
	metrics.Details
	// Networks has one for each point, and none in format 1.
	Networks []Network
	// Warnings are the reasons to doubt the figures that the sweep gave when it ended.
	Warnings []string
}

// Open reads a result folder of any format. If the folder is not complete, the
// error is an *IncompleteError.
func Open(dir string) (*Stored, error) {
	stored, err := open(dir)
	if _, incomplete := errors.AsType[*IncompleteError](err); err != nil && !incomplete {
		return nil, fmt.Errorf("cannot read results in %s: %w", dir, err)
	}
	return stored, err
}

func open(dir string) (*Stored, error) {
	f, err := existingFolder(dir)
	if err != nil {
		return nil, err
	}
	if f.manifest.Format > 1 && !f.has(resultsTable+".json") {
		if err := f.readGrid(); err != nil {
			return nil, err
		}
		return nil, f.incomplete()
	}
	text, err := f.read(scenarioFile, maxFileSize)
	if err != nil {
		return nil, err
	}
	s := &Stored{Manifest: f.manifest, Scenario: string(text)}
	if s.Results, err = f.readTable(resultsTable); err != nil {
		return nil, err
	}
	if len(s.Results.Rows) == 0 {
		return nil, fmt.Errorf("its %s.json has no rows", resultsTable)
	}
	if s.Format == 1 {
		s.Keys, s.Repeats = format1Keys(s.Results.Columns, s.Scenario), 1
		return s, nil
	}
	return s, f.readRest(s)
}

// format1Keys finds the varied keys, which a manifest of format 1 does not list.
func format1Keys(columns []string, scenarioText string) []string {
	_, varied, _ := strings.Cut(scenarioText, "\nvary:")
	return slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
		return !strings.Contains(column, ".") && !strings.Contains(varied, "\n  "+column+":")
	})
}

// readRest reads what format 2 added.
func (f *Folder) readRest(s *Stored) (err error) {
	if len(s.Results.Columns) < len(s.Keys) || !slices.Equal(s.Results.Columns[:len(s.Keys)], s.Keys) {
		return fmt.Errorf("its %s.json does not begin with the keys in its %s", resultsTable, manifestFile)
	}
	if s.Runs, err = f.readTable(runsTable); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, detail := range detailTables {
		if *detail.of(&s.Details), err = f.readTable(detail.name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if s.Warnings, err = f.readWarnings(); err != nil {
		return err
	}
	networks, err := readJSON[storedNetworks](f, topologiesFile)
	if err == nil {
		s.Networks, err = networks.ofPoints()
	}
	return err
}

// readTable reads the JSON, which unlike the CSV tells text from numbers.
func (f *Folder) readTable(name string) (metrics.Table, error) {
	text, err := f.read(name+".json", maxFileSize)
	if err != nil {
		return metrics.Table{}, err
	}
	t, err := parseTable(text)
	if err != nil {
		return metrics.Table{}, fmt.Errorf("its %s.json is damaged: %w", name, err)
	}
	return t, nil
}

const (
	maxColumns = 1000
	maxCells   = 100_000_000
)

// parseTable reads an array of flat objects, keeping the order of their members.
func parseTable(text []byte) (t metrics.Table, err error) {
	d := json.NewDecoder(bytes.NewReader(text))
	if err := expect(d, '['); err != nil {
		return t, err
	}
	for d.More() {
		if err := parseRow(d, &t); err != nil {
			return t, fmt.Errorf("row %d: %w", len(t.Rows)+1, err)
		}
	}
	for i := range t.Rows {
		t.Rows[i] = padded(t.Rows[i], len(t.Columns))
	}
	return t, expect(d, ']')
}

func parseRow(d *json.Decoder, t *metrics.Table) error {
	if err := expect(d, '{'); err != nil {
		return err
	}
	row := make([]metrics.Cell, 0, len(t.Columns))
	for d.More() {
		token, err := d.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string) // as the decoder has checked
		at := slices.Index(t.Columns, name)
		if at < 0 {
			at, t.Columns = len(t.Columns), append(t.Columns, name)
		}
		if len(t.Columns) > maxColumns || len(t.Columns)*len(t.Rows) > maxCells {
			return fmt.Errorf("the limits are %d columns and %d cells", maxColumns, maxCells)
		}
		var cell jsonCell
		if err := d.Decode(&cell); err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
		row = padded(row, at+1)
		row[at] = metrics.Cell(cell)
	}
	t.Rows = append(t.Rows, row)
	return expect(d, '}')
}

func padded(row []metrics.Cell, width int) []metrics.Cell {
	for len(row) < width {
		row = append(row, blank())
	}
	return row
}

func expect(d *json.Decoder, want json.Delim) error {
	token, err := d.Token()
	if err == nil && token != want {
		return fmt.Errorf("expected %v at byte %d", want, d.InputOffset())
	}
	return err
}
