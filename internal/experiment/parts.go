package experiment

import (
	"context"
	"fmt"
	"os"
	"slices"
)

func runFile(run int) string { return fmt.Sprintf("%s/run-%06d.json", partsDir, run+1) }

// Run is RunInto, for the job that the folder was opened with.
func (f *Folder) Run(ctx context.Context, job Job) (*Summary, error) {
	if err := f.noteShards(job.Shard.Count); err != nil {
		return nil, f.describe(err)
	}
	wanted := job.Shard.runs(f.grid.runs())
	todo, err := f.lacking(wanted)
	if err != nil {
		return nil, f.describe(err)
	}
	err = job.run(ctx, todo, func(r *record) error {
		r.Digest, r.Build = f.manifest.Digest, f.manifest.Build
		return f.describe(f.add(runFile(r.Run), asJSON(r, "")))
	})
	if err != nil {
		return nil, err
	}
	summary, err := f.finish()
	if done := len(wanted) - len(todo); err == nil && done > 0 {
		summary.Notes = slices.Insert(summary.Notes, 0, fmt.Sprintf("%d of %d runs were already in %s", done, len(wanted), f.dir))
	}
	return summary, f.describe(err)
}

// parts returns the names of the files in partsDir, from the folder.
func (f *Folder) parts() (map[string]bool, error) {
	entries, err := os.ReadDir(f.path(partsDir))
	names := map[string]bool{}
	for _, entry := range entries {
		names[partsDir+"/"+entry.Name()] = true
	}
	return names, err
}

// lacking returns those of the runs that have no record.
func (f *Folder) lacking(runs []int) ([]int, error) {
	names, err := f.parts()
	return slices.DeleteFunc(slices.Clone(runs), func(run int) bool { return names[runFile(run)] }), err
}

func (f *Folder) missingRuns() ([]int, error) { return f.lacking(Shard{}.runs(f.grid.runs())) }

func (f *Folder) readRun(run int) (*record, error) {
	r, err := readJSON[record](f, runFile(run))
	if err == nil && (r.Digest != f.manifest.Digest || r.Run != run) {
		err = fmt.Errorf("its %s is of another scenario or run", runFile(run))
	}
	if err != nil {
		return nil, fmt.Errorf("%w; delete that file to run it again", err)
	}
	return &r, nil
}

// finish writes the tables if no run is missing. They come from the saved records
// alone, so they are the same whichever processes made those.
func (f *Folder) finish() (*Summary, error) {
	if missing, err := f.missingRuns(); err != nil || len(missing) > 0 {
		return &Summary{}, err
	}
	if err := f.beginTables(); err != nil {
		return nil, err
	}
	records, err := f.writeDetails()
	if err != nil {
		return nil, err
	}
	summary, runs := summarise(f.grid, records, f.manifest.Model != "")
	if err := f.writeSheet(runsTable, runs); err != nil {
		return nil, err
	}
	f.tidy()
	// The results go last, so that a folder which has them is complete.
	return summary, f.writeSheet(resultsTable, summary.Sheet)
}

// writeDetails writes the detail tables, and returns every record without its details.
func (f *Folder) writeDetails() (records []*record, err error) {
	writers := make([]*detailWriter, len(detailTables))
	for i, detail := range detailTables {
		writers[i] = &detailWriter{detailTable: detail, folder: f, labels: newLabels(f.grid.Keys)}
	}
	defer func() {
		for _, w := range writers {
			err = w.end(err)
		}
	}()
	for point, values := range f.grid.Values {
		repeats := make([]*record, f.grid.Repeats)
		for i := range repeats {
			if repeats[i], err = f.readRun(point*len(repeats) + i); err != nil {
				return nil, err
			}
		}
		for _, w := range writers {
			if err := w.add(values, repeats); err != nil {
				return nil, err
			}
		}
		for _, r := range repeats {
			r.Details = nil
		}
		records = append(records, repeats...)
	}
	return records, nil
}
