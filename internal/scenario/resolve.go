package scenario

import (
	"maps"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	maxConsumers = 10_000_000
	// maxFaultsAtOnce bounds the mean number of random faults in force, and maxFaults that of all in a run.
	maxFaultsAtOnce = 1000
	maxFaults       = 1e9
	// maxSpan leaves 92 of a time.Duration's 292 years for chance and for timers
	// set near the end of a run.
	maxSpan = 200 * year
)

// settings holds the value of each key at one point.
type settings map[*key]*assignment

func (st settings) of(name string) *assignment { return st[keyNamed(name)] }

// isStated tells a value that was written in a file or a flag from a default.
func (a *assignment) isStated() bool { return a.source.Place.Line > 0 || a.source.Place.Flag != "" }

// overrides reports whether a comes from a flag and other does not.
func (a *assignment) overrides(other *assignment) bool {
	return a.source.Place.Flag != "" && other.source.Place.Flag == ""
}

// blame returns where the first of the named keys that the user gave was given.
func (st settings) blame(names ...string) yamlfile.Place {
	for _, name := range names {
		if a := st.of(name); a != nil && a.isStated() {
			return a.source.Place
		}
	}
	return st.of(names[0]).source.Place
}

// resolve builds and checks the scenario of one point, and returns with it all
// the settings that it used, derived ones included.
func (p *plan) resolve(varied []*assignment, ns *networks, data *dataFiles) (*Scenario, settings, error) {
	st := settings(maps.Clone(p.fixed))
	for _, a := range varied {
		st[a.key] = a
	}
	s := &Scenario{}
	if p.updates {
		s.Updates = &Updates{}
	}
	inUse := func(k *key) bool { return p.updates || k.section() != updatesSection }
	maps.DeleteFunc(st, func(k *key, _ *assignment) bool { return !inUse(k) })
	for _, a := range st {
		a.apply(s)
	}
	n, graph, err := ns.load(s.Topology, st.of("topology.source").source)
	if err != nil {
		return nil, nil, err
	}
	s.Graph = graph
	if err := p.loadCounts(s, st, data); err != nil {
		return nil, nil, err
	}
	if err := loadSample(s, st, data); err != nil {
		return nil, nil, err
	}
	for _, k := range keys {
		if st[k] == nil && k.derived != nil && inUse(k) {
			if st[k], err = k.assign(k.derived(s)); err != nil {
				return nil, nil, err
			}
			st[k].apply(s)
		}
	}
	if err := p.checkWorkload(s, st, data); err != nil {
		return nil, nil, err
	}
	if err := placeRoles(s, st, n, data); err != nil {
		return nil, nil, err
	}
	if err := p.sizeCaches(s, st, n); err != nil {
		return nil, nil, err
	}
	if err := placeFaults(s, n); err != nil {
		return nil, nil, err
	}
	return s, st, checkScale(s, st)
}

// checkScale refuses values that are each in range, but too much together.
func checkScale(s *Scenario, st settings) error {
	if consumers := int64(len(s.ConsumerNodes)) * int64(s.Consumers.Each); consumers > maxConsumers {
		return st.blame("consumers.each", "consumers.at", "topology.source").Errorf(
			"%d consumers in all; the limit is %d", consumers, maxConsumers)
	}
	requests := s.Warmup + s.Requests
	if seconds := float64(requests) / s.RequestRate(); seconds > maxSpan.Seconds() {
		return st.blame("requests", "warmup", "consumers.rate").Errorf(
			"%d requests at %g a second span %.0f years; the limit is %d, so raise consumers.rate or ask for fewer",
			requests, s.RequestRate(), seconds/year.Seconds(), int64(maxSpan/year))
	}
	if atOnce := s.Faults.Rate * s.Faults.Duration.Seconds(); atOnce > maxFaultsAtOnce {
		return st.blame("faults.rate").Errorf(
			"faults.rate times faults.duration makes %.0f faults at a time; the limit is %d", atOnce, maxFaultsAtOnce)
	}
	if faults := s.Faults.Rate * float64(requests) / s.RequestRate(); faults > maxFaults {
		return st.blame("faults.rate").Errorf("faults.rate makes %.0f faults in the run; the limit is %.0f", faults, maxFaults)
	}
	queuedBits := 8 * float64(s.Catalog.Size) * float64(s.Topology.Queue)
	if s.Topology.Bandwidth > 0 && queuedBits/s.Topology.Bandwidth > year.Seconds() {
		return st.blame("topology.bandwidth").Errorf(
			"a full queue of %d objects of %d bytes would take more than a year to send", s.Topology.Queue, s.Catalog.Size)
	}
	return nil
}
