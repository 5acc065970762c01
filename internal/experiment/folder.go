package experiment

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
)

const (
	manifestFile   = "manifest.json"
	scenarioFile   = "scenario.yaml"
	topologiesFile = "topologies.json"
	resultsTable   = "results"
	runsTable      = "runs"

	// partsDir holds what the tables are made from: the grid, and a record of each run.
	partsDir = "parts"
	gridFile = partsDir + "/points.json"
	// tablesMark is made before any table, so that a table without it is known to be the user's.
	tablesMark = partsDir + "/tables"
)

var tableFormats = []struct {
	extension string
	begin     func(io.Writer, []string) rowWriter
}{{".json", newJSONWriter}, {".csv", newCSVWriter}}

func tableFiles() (names []string) {
	tables := []string{resultsTable, runsTable}
	for _, detail := range detailTables {
		tables = append(tables, detail.name)
	}
	for _, table := range tables {
		for _, format := range tableFormats {
			names = append(names, table+format.extension)
		}
	}
	return names
}

// Folder is a directory that takes one sweep's results. Several processes may use it at once.
type Folder struct {
	dir      string
	manifest Manifest // as this process would write it
	grid     grid
}

// FolderError says that a folder cannot be used as asked, which is found before any run.
type FolderError struct{ error }

func (e FolderError) Unwrap() error { return e.error }

// OpenFolder makes dir if need be and claims it for the job's sweep, unless it holds other
// results or saving would replace a file of the user's. Its errors are FolderError.
func OpenFolder(dir string, job Job) (*Folder, error) {
	text := job.Sweep.YAML()
	f := &Folder{dir: dir, manifest: job.manifest(text), grid: gridOf(job.Sweep)}
	if err := f.claim(job.MixBuilds, text, asJSON(networksOf(job.Sweep), "")); err != nil {
		return nil, FolderError{f.describe(err)}
	}
	return f, nil
}

func (f *Folder) describe(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot save results in %s: %w", f.dir, err)
}

func (f *Folder) claim(mixBuilds bool, scenarioText []byte, topologies func(io.Writer) error) error {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	if err := f.checkOwner(manifestFile, append(tableFiles(), scenarioFile, topologiesFile, partsDir)); err != nil {
		return err
	}
	// The manifest goes first, so that a folder left half done is still known as ours.
	if err := f.add(manifestFile, asJSON(f.manifest, "  ")); err != nil {
		return err
	}
	found, err := f.readManifest()
	if err != nil {
		return err
	}
	if err := found.admits(&f.manifest, mixBuilds); err != nil {
		return err
	}
	if err := f.checkOwner(tablesMark, tableFiles()); err != nil {
		return err
	}
	return f.furnish(scenarioText, topologies)
}

// furnish adds the files that come before any run, where they are missing.
func (f *Folder) furnish(scenarioText []byte, topologies func(io.Writer) error) error {
	if err := f.add(scenarioFile, asIs(scenarioText)); err != nil {
		return err
	}
	if text, err := f.read(scenarioFile, maxFileSize); err != nil {
		return err
	} else if !bytes.Equal(text, scenarioText) {
		return fmt.Errorf("its %s has been edited; move that file or choose another folder", scenarioFile)
	}
	if err := f.add(topologiesFile, topologies); err != nil {
		return err
	}
	if err := os.MkdirAll(f.path(partsDir), 0o777); err != nil {
		return err
	}
	// The first grid stands, as one value may be spelt in several ways. Writing also shows that saving will work.
	if err := f.add(gridFile, asJSON(f.grid, "")); err != nil {
		return err
	}
	if err := f.readGrid(); err != nil {
		return err
	}
	return f.replace(gridFile, asJSON(f.grid, ""))
}

func (f *Folder) readGrid() error {
	g, err := readJSON[grid](f, gridFile)
	if err != nil {
		return err
	}
	if !g.isSound() || g.Repeats != f.manifest.Repeats || !slices.Equal(g.Keys, f.manifest.Keys) ||
		f.grid.Values != nil && len(g.Values) != len(f.grid.Values) {
		return fmt.Errorf("its %s is damaged", gridFile)
	}
	f.grid = g
	return nil
}

// checkOwner refuses any of the names that exists without the mark, which Freshet writes before
// them. The mark is looked for last, as another process may be writing both.
func (f *Folder) checkOwner(mark string, names []string) error {
	for _, name := range names {
		if info, err := os.Lstat(f.path(name)); err == nil && (!f.has(mark) || name != partsDir && !info.Mode().IsRegular()) {
			return foreignFile(name)
		}
	}
	return nil
}

func foreignFile(name string) error {
	return fmt.Errorf("it has a %s that Freshet did not write; move that or choose another folder", name)
}

// Save writes results that are not made of runs, such as the model's.
func (f *Folder) Save(s *Sheet) error {
	if err := f.beginTables(); err != nil {
		return f.describe(err)
	}
	return f.describe(f.writeSheet(resultsTable, s))
}

func (f *Folder) beginTables() error {
	// The user may have put files here during the run.
	if err := f.checkOwner(tablesMark, tableFiles()); err != nil {
		return err
	}
	return f.add(tablesMark, asIs(nil))
}

func (f *Folder) writeSheet(name string, s *Sheet) error {
	for _, format := range tableFormats {
		if err := f.replace(name+format.extension, func(w io.Writer) error { return s.write(w, format.begin) }); err != nil {
			return err
		}
	}
	return nil
}
