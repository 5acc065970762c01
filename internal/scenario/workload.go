package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/workload"
)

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
	// The keys of mobility here decide how many consumers and origins there are.
	return slices.Contains([]string{"topology.source", "mobility.nodes", "mobility.producers", "mobility.model", movesKey}, name) ||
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
