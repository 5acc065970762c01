package scenario

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"slices"

	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// maxSweepData bounds the memory of a sweep that varies its files.
const maxSweepData = 2 * workload.MaxFileSize

// dataFiles holds a sweep's counts, measured intervals and surveys of traces, so that each file is read once.
type dataFiles struct {
	counts  map[string]workload.Popularity
	samples map[string]*workload.Sample
	surveys map[string]*workload.Survey
	size    int
	digest  hash.Hash
	notes   []string
}

func newDataFiles() *dataFiles {
	return &dataFiles{
		counts: map[string]workload.Popularity{}, samples: map[string]*workload.Sample{},
		surveys: map[string]*workload.Survey{}, digest: sha256.New(),
	}
}

func (d *dataFiles) note(notes ...string) {
	for _, note := range notes {
		if !slices.Contains(d.notes, note) {
			d.notes = append(d.notes, note)
		}
	}
}

// loadData returns what parse makes of the file at path, which a named.
func loadData[T any](d *dataFiles, loaded map[string]T, path string, a *assignment, parse func(file, text string) (T, []string, error)) (T, error) {
	data, ok := loaded[path]
	if ok {
		return data, nil
	}
	text, err := textfile.Read(path, workload.MaxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return data, a.source.Place.Errorf("%s: %s: %w", a.key.name, path, fs.ErrNotExist)
	} else if err != nil {
		return data, yamlfile.FileError(path, err)
	}
	if d.size += len(text); d.size > maxSweepData {
		return data, a.source.Place.Errorf("the sweep's files of counts and intervals exceed %d MiB together", maxSweepData>>20)
	}
	data, notes, err := parse(path, text)
	if err != nil {
		return data, yamlfile.FileError(path, err)
	}
	loaded[path] = data
	d.note(notes...)
	d.digest.Write(fmt.Appendf(nil, "%d %s", len(text), text))
	return data, nil
}

// loadCounts lets a file of counts take the place of the Zipf law and its keys.
func (p *plan) loadCounts(s *Scenario, st settings, d *dataFiles) (err error) {
	counts := st.of("catalog.counts")
	if counts == nil {
		return nil
	}
	c := &s.Catalog
	if c.Counts, err = loadData(d, d.counts, c.CountsFile, counts, workload.ParseCounts); err != nil {
		return err
	}
	for _, name := range []string{"catalog.objects", "catalog.zipf", "catalog.plateau"} {
		a := st.of(name)
		agrees := name == "catalog.objects" && c.Objects == c.Counts.Objects()
		if p.varies(name) || a.isStated() && !counts.overrides(a) && !agrees {
			return a.source.Place.Errorf("%s contradicts catalog.counts, whose file gives %d objects and their popularity; remove one of the two",
				name, c.Counts.Objects())
		}
		delete(st, a.key)
	}
	c.Objects, c.Zipf, c.Plateau = c.Counts.Objects(), 0, 0
	return nil
}

func loadSample(s *Scenario, st settings, d *dataFiles) (err error) {
	if file := st.of("updates.file"); file != nil {
		s.Updates.Sample, err = loadData(d, d.samples, s.Updates.File, file, workload.ParseSample)
	}
	return err
}
