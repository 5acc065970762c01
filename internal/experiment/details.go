package experiment

import (
	"errors"
	"fmt"
	"slices"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// detailTable is one of metrics.Details as a folder holds it: for each point, the mean of its repeats.
type detailTable struct {
	name string
	of   func(*metrics.Details) *metrics.Table
	// identity is the columns that say what a row is about. Rows of several repeats are
	// averaged if they agree in these, and come at the same place among those that do.
	identity []string
}

var detailTables = []detailTable{
	{"routers", func(d *metrics.Details) *metrics.Table { return &d.Routers }, []string{"router"}},
	{"links", func(d *metrics.Details) *metrics.Table { return &d.Links }, []string{"from", "to"}},
	{"ranks", func(d *metrics.Details) *metrics.Table { return &d.Ranks }, []string{"rank_first", "rank_last"}},
	{"timeline", func(d *metrics.Details) *metrics.Table { return &d.Timeline }, []string{"warmup"}},
}

func (d detailTable) header(columns []string, repeated bool) (header []string) {
	for _, column := range columns {
		if header = append(header, column); repeated && !slices.Contains(d.identity, column) {
			header = append(header, column+IntervalSuffix)
		}
	}
	return header
}

// match gathers the rows of a point's repeats that are about the same thing.
func (d detailTable) match(columns []string, repeats []*record) (groups [][][]jsonCell, err error) {
	type place struct {
		identity string
		nth      int
	}
	groupAt := map[place]int{}
	for _, r := range repeats {
		table, seen := r.Details[d.name], map[string]int{}
		for _, row := range table.Rows {
			if len(row) != len(columns) || !slices.Equal(table.Columns, columns) {
				return nil, fmt.Errorf("%s has other columns for %s than earlier runs; delete it to run it again", runFile(r.Run), d.name)
			}
			identity := ""
			for c, cell := range row {
				if slices.Contains(d.identity, columns[c]) {
					identity += metrics.Cell(cell).String() + "\x00"
				}
			}
			at := place{identity, seen[identity]}
			seen[identity]++
			if _, known := groupAt[at]; !known {
				groupAt[at], groups = len(groups), append(groups, nil)
			}
			groups[groupAt[at]] = append(groups[groupAt[at]], row)
		}
	}
	return groups, nil
}

// mean makes one row, under header's columns, of those that match has gathered.
func (d detailTable) mean(columns []string, rows [][]jsonCell, repeated bool) (entries []entry) {
	samples := make([]float64, len(rows))
	for c, column := range columns {
		for i, row := range rows {
			samples[i] = row[c].Number
		}
		mean, halfWidth := estimate(samples)
		if first := rows[0][c]; first.IsText && isFinite(first.Number) {
			entries, halfWidth = append(entries, valueEntry(scenario.TextValue(first.Text))), Undefined
		} else {
			entries = append(entries, numberEntry(mean))
		}
		if repeated && !slices.Contains(d.identity, column) {
			entries = append(entries, numberEntry(halfWidth))
		}
	}
	return entries
}

// detailWriter streams a detail table into a folder, since all of a large sweep's
// would not fit in memory. If no run has the table, there is no file.
type detailWriter struct {
	detailTable
	folder  *Folder
	labels  labels
	columns []string
	files   []*pendingFile
	writers []rowWriter
}

func (w *detailWriter) add(values []scenario.Value, repeats []*record) error {
	repeated := len(repeats) > 1
	if w.columns == nil {
		at := slices.IndexFunc(repeats, func(r *record) bool { return len(r.Details[w.name].Columns) > 0 })
		if at < 0 {
			return nil
		}
		w.columns = repeats[at].Details[w.name].Columns
		if err := w.begin(w.labels.header(w.header(w.columns, repeated))); err != nil {
			return err
		}
	}
	groups, err := w.match(w.columns, repeats)
	first, last := w.labels.entries(values)
	for _, rows := range groups {
		row := slices.Concat(first, w.mean(w.columns, rows, repeated), last)
		for _, out := range w.writers {
			out.row(row)
		}
	}
	return err
}

func (w *detailWriter) begin(header []string) error {
	for _, format := range tableFormats {
		file, err := w.folder.create(w.name + format.extension)
		if err != nil {
			return err
		}
		w.files, w.writers = append(w.files, file), append(w.writers, format.begin(file, header))
	}
	return nil
}

// end puts the files in place, or drops them if there has been a failure, which it returns.
func (w *detailWriter) end(failure error) error {
	for i, file := range w.files {
		failure = file.finish(errors.Join(failure, w.writers[i].end()))
	}
	return failure
}
