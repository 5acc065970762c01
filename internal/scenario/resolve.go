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

// replace gives a key a value that follows from other settings.
func (st settings) replace(s *Scenario, name, text string) error {
	k := keyNamed(name)
	if st[k].value.text == text {
		return nil
	}
	a, err := k.assign(scalarNode(text))
	if err == nil {
		st[k] = a
		a.apply(s)
	}
	return err
}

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
	if st.of(traceFileKey) != nil {
		s.Trace = &Trace{}
	}
	if st.states(mobilitySection) {
		s.Mobility = &Mobility{}
	}
	inUse := func(k *key) bool {
		return (p.updates || k.section() != updatesSection) && (s.Trace != nil || k.section() != traceSection) &&
			(s.Mobility != nil || k.section() != mobilitySection)
	}
	for _, k := range keys {
		if a := st[k]; a != nil && s.Trace == nil && k.section() == traceSection && a.isStated() {
			return nil, nil, a.source.Place.Errorf("%s needs %s, the path of a trace", k.name, traceFileKey)
		}
	}
	maps.DeleteFunc(st, func(k *key, _ *assignment) bool { return !inUse(k) })
	for _, a := range st {
		a.apply(s)
	}
	n, graph, err := ns.load(s.Topology, st.of("topology.source").source)
	if err != nil {
		return nil, nil, err
	}
	s.Graph = graph
	for _, load := range []func(*Scenario, settings, *dataFiles) error{p.loadCounts, loadSample, p.loadTrace} {
		if err := load(s, st, data); err != nil {
			return nil, nil, err
		}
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
	if err := checkPlacement(s, st); err != nil {
		return nil, nil, err
	}
	if err := placeFaults(s, n); err != nil {
		return nil, nil, err
	}
	if err := checkMobility(s, st, n); err != nil {
		return nil, nil, err
	}
	return s, st, checkScale(s, st)
}

// paceKey is the key that sets the rate of requests.
func paceKey(s *Scenario) string {
	if s.Trace != nil && s.Trace.Span > 0 {
		return "trace.speed"
	}
	return "consumers.rate"
}

// checkScale refuses values that are each in range, but too much together.
func checkScale(s *Scenario, st settings) error {
	if consumers := int64(len(s.ConsumerNodes)) * int64(s.Consumers.Each); consumers > maxConsumers {
		return st.blame("consumers.each", "consumers.at", "topology.source").Errorf(
			"%d consumers in all; the limit is %d", consumers, maxConsumers)
	}
	requests := s.Warmup + s.Requests
	if seconds := float64(requests) / s.RequestRate(); seconds > maxSpan.Seconds() {
		return st.blame("requests", "warmup", "consumers.rate", "trace.speed", traceFileKey).Errorf(
			"%d requests at %g a second span %.0f years; the limit is %d, so raise %s or ask for fewer",
			requests, s.RequestRate(), seconds/year.Seconds(), int64(maxSpan/year), paceKey(s))
	}
	if atOnce := s.Faults.Rate * s.Faults.Duration.Seconds(); atOnce > maxFaultsAtOnce {
		return st.blame("faults.rate").Errorf(
			"faults.rate times faults.duration makes %.0f faults at a time; the limit is %d", atOnce, maxFaultsAtOnce)
	}
	if faults := s.Faults.Rate * float64(requests) / s.RequestRate(); faults > maxFaults {
		return st.blame("faults.rate").Errorf("faults.rate makes %.0f faults in the run; the limit is %.0f", faults, maxFaults)
	}
	largest := s.ObjectSizes().Largest()
	if s.Trace != nil {
		largest = max(largest, s.Trace.LargestSize)
	}
	queuedBits := 8 * float64(largest) * float64(s.Topology.Queue)
	if s.Topology.Bandwidth > 0 && queuedBits/s.Topology.Bandwidth > year.Seconds() {
		return st.blame("topology.bandwidth").Errorf(
			"a full queue of %d objects of %d bytes would take more than a year to send", s.Topology.Queue, largest)
	}
	return nil
}
