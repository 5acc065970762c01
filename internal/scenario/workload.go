package scenario

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// maxSweepData bounds the memory of a sweep that varies its files.
const maxSweepData = 2 * workload.MaxFileSize

const defaultBranching = 10

// Popularity returns how often each rank is asked for.
func (s *Scenario) Popularity() workload.Popularity {
	if s.Catalog.Counts != nil {
		return s.Catalog.Counts
	}
	return workload.NewZipf(s.Catalog.Objects, s.Catalog.Zipf, s.Catalog.Plateau)
}

// Shift returns which object holds each rank, and when.
func (s *Scenario) Shift() workload.Shift {
	return workload.NewShift(s.Seed, s.Catalog.Objects, s.Catalog.Shift.Every, s.Catalog.Shift.Share)
}

// Hierarchy returns the objects' directories. A trace's objects have none.
func (s *Scenario) Hierarchy() workload.Hierarchy {
	h := workload.Hierarchy{Objects: uint64(s.Catalog.Objects), Origins: uint64(len(s.OriginNodes)), Branching: uint64(s.Catalog.Branching)}
	if s.Trace == nil {
		h.Depth = s.Catalog.Depth
	}
	return h
}

// GenerateReads returns the source of the reads of a scenario that has no trace.
func (s *Scenario) GenerateReads() func() workload.Event {
	requests, shift := workload.NewRequests(s.Seed, s.consumers(), s.Consumers.Rate, s.Popularity()), s.Shift()
	draw := func() workload.Event {
		r := requests.Next()
		return workload.Event{At: r.At, Object: uint64(shift.Object(r.Rank, r.At)), Consumer: r.Consumer}
	}
	return workload.InStrides(draw, s.Hierarchy(), s.consumers(), s.Consumers.Stride)
}

// GenerateUpdates returns the objects' updates, or nil if the scenario has none.
func (s *Scenario) GenerateUpdates() *workload.Updates {
	intervals, objects := s.Intervals(), s.Catalog.Objects
	if intervals == nil {
		return nil
	}
	if s.Trace != nil {
		objects = maxObjects
	}
	return workload.NewUpdates(s.Seed, objects, *intervals)
}

// ShapesWorkload reports whether a key can change the requests or the updates.
func ShapesWorkload(name string) bool {
	section, _, _ := strings.Cut(name, ".")
	return name == "topology.source" ||
		slices.Contains([]string{"seed", "origins", "consumers", "catalog", updatesSection, traceSection, "warmup", "requests"}, section)
}

// Intervals returns the distribution of update intervals, or nil without updates.
func (s *Scenario) Intervals() *workload.Intervals {
	if s.Updates == nil {
		return nil
	}
	intervals, err := s.Updates.intervals()
	if err != nil {
		panic(err) // Load has checked the settings
	}
	return &intervals
}

func (u *Updates) intervals() (workload.Intervals, error) {
	switch {
	case u.Distribution == Pareto:
		return workload.NewPareto(u.Mean, u.Shape)
	case u.Distribution != Measured:
		return workload.NewIntervals(u.Distribution, u.Mean, u.Deviation)
	case u.Sample == nil:
		return workload.Intervals{}, errors.New("measured intervals need updates.file, the path of a column of them")
	}
	return workload.NewMeasured(u.Sample, u.Mean)
}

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

// checkWorkload runs once the derived keys have their values.
func (p *plan) checkWorkload(s *Scenario, st settings, d *dataFiles) error {
	if shift := s.Catalog.Shift; shift.Every == 0 && shift.Share != 1 && !p.varies("catalog.shift.every") {
		d.note("catalog.shift.share has no effect without catalog.shift.every")
	}
	if s.Catalog.Depth == 0 && s.Catalog.Branching != defaultBranching && !p.varies("catalog.depth") {
		d.note("catalog.branching has no effect without catalog.depth")
	}
	if c := s.Catalog; c.Sizes.Max < c.Size {
		return st.blame("catalog.sizes.max").Errorf("catalog.sizes.max is %d bytes, less than the %d of catalog.size", c.Sizes.Max, c.Size)
	}
	u := s.Updates
	if u == nil {
		return nil
	}
	if _, err := u.intervals(); err != nil {
		return st.blame("updates.distribution", "updates.deviation").Errorf("%w", err)
	}
	switch {
	case u.Sample == nil:
	case u.Distribution != Measured && !p.varies("updates.distribution"):
		d.note(fmt.Sprintf("%s: its intervals are not drawn from, since updates.distribution is %s, not %s", u.File, u.Distribution, Measured))
	case u.Distribution == Measured && u.Mean != u.Sample.Mean():
		d.note(fmt.Sprintf("%s: scaled its intervals, whose mean is %v, to updates.mean", u.File, u.Sample.Mean()))
	}
	return nil
}

func (p *plan) varies(name string) bool {
	return slices.ContainsFunc(p.axes, func(x axis) bool { return x.key.name == name })
}
