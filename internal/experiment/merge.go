package experiment

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// IncompleteError says which runs a folder lacks, and how to make them.
type IncompleteError struct {
	Dir           string
	Missing, Runs int
	// Commands has a line for a POSIX shell for each shard that has runs left.
	Commands []string
}

func (e *IncompleteError) Error() string {
	if e.Missing == 0 {
		return fmt.Sprintf("%s has no tables yet; to make them:\n  %s", e.Dir, strings.Join(e.Commands, "\n  "))
	}
	return fmt.Sprintf("%s lacks %d of its %d runs; to make them:\n  %s", e.Dir, e.Missing, e.Runs, strings.Join(e.Commands, "\n  "))
}

// incomplete describes a folder that has no tables.
func (f *Folder) incomplete() error {
	missing, err := f.missingRuns()
	if err != nil {
		return err
	}
	count, err := f.shardCount()
	if err != nil {
		return err
	}
	e := &IncompleteError{Dir: f.dir, Missing: len(missing), Runs: f.grid.runs()}
	shards := shardsOf(missing, count)
	if len(shards) == 0 {
		shards = []Shard{{}}
	}
	for _, shard := range shards {
		words := slices.Concat([]string{"freshet"}, f.manifest.subcommand(), []string{f.path(scenarioFile)})
		if shard.Count > 1 {
			words = append(words, "--shard", shard.String())
		}
		e.Commands = append(e.Commands, ShellLine(append(words, "--out", f.dir)...))
	}
	return e
}

// existingFolder reads a folder's manifest.
func existingFolder(dir string) (f *Folder, err error) {
	f = &Folder{dir: dir}
	if f.manifest, err = f.readManifest(); errors.Is(err, fs.ErrNotExist) {
		if !f.has(".") {
			return nil, errors.New("there is no such folder")
		}
		return nil, fmt.Errorf("it has no %s, so it is not a result folder", manifestFile)
	}
	return f, err
}

// Merge copies the runs in the folders dirs, of which there is at least one, into the folder
// out, and writes its tables. If runs are missing, the error is an *IncompleteError.
func Merge(dirs []string, out string, mixBuilds bool) (*Summary, error) {
	sources := make([]*Folder, len(dirs))
	for i, dir := range dirs {
		var err error
		if sources[i], err = mergeSource(dir); err != nil {
			return nil, FolderError{fmt.Errorf("cannot merge %s: %w", dir, err)}
		}
		if err := sources[i].manifest.admits(&sources[0].manifest, mixBuilds); err != nil {
			return nil, FolderError{fmt.Errorf("cannot merge %s with %s: %w", dir, dirs[0], err)}
		}
	}
	target, err := sources[0].twin(out, mixBuilds)
	if err != nil {
		return nil, FolderError{err}
	}
	for _, source := range sources {
		if err := target.take(source); err != nil {
			return nil, fmt.Errorf("cannot merge %s into %s: %w", source.dir, out, err)
		}
	}
	summary, err := target.finish()
	if err == nil && summary.Sheet == nil {
		return nil, target.incomplete()
	}
	return summary, target.describe(err)
}

func mergeSource(dir string) (*Folder, error) {
	f, err := existingFolder(dir)
	switch {
	case err != nil:
		return nil, err
	case f.manifest.Format < folderFormat || strings.HasPrefix(f.manifest.Kind, "model"):
		return nil, fmt.Errorf("results of %q in format %d have no parts", f.manifest.Kind, f.manifest.Format)
	}
	return f, f.readGrid()
}

// twin claims the folder dir for the same sweep as f's.
func (f *Folder) twin(dir string, mixBuilds bool) (*Folder, error) {
	text, scenarioErr := f.read(scenarioFile, maxFileSize)
	topologies, err := f.read(topologiesFile, maxFileSize)
	if err := errors.Join(scenarioErr, err); err != nil {
		return nil, fmt.Errorf("cannot merge %s: %w", f.dir, err)
	}
	twin := &Folder{dir: dir, manifest: f.manifest, grid: f.grid}
	return twin, twin.describe(twin.claim(mixBuilds, text, asIs(topologies)))
}

// take copies the runs that f lacks and source has.
func (f *Folder) take(source *Folder) error {
	count, err := source.shardCount()
	if err != nil {
		return err
	}
	missing, err := f.missingRuns()
	if err != nil {
		return err
	}
	for _, run := range missing {
		if !source.has(runFile(run)) {
			continue
		}
		r, err := source.readRun(run)
		if err != nil {
			return err
		}
		if err := f.add(runFile(run), asJSON(r, "")); err != nil {
			return err
		}
	}
	return f.noteShards(count)
}
