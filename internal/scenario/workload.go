package scenario

import "github.com/freshet-ndn/freshet/internal/workload"

// Popularity returns how often each rank is asked for.
func (s *Scenario) Popularity() workload.Popularity {
	return workload.NewZipf(s.Catalog.Objects, s.Catalog.Zipf, s.Catalog.Plateau)
}

// Intervals returns the distribution of update intervals, or nil without updates.
func (s *Scenario) Intervals() *workload.Intervals {
	if s.Updates == nil {
		return nil
	}
	intervals, err := workload.NewIntervals(s.Updates.Distribution, s.Updates.Mean, s.Updates.Deviation)
	if err != nil {
		panic(err) // Load has checked the settings
	}
	return &intervals
}
