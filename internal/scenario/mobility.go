package scenario

import (
	"math"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/radio"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	mobilitySection = "mobility"
	movesKey        = "mobility.moves"

	maxMobileNodes   = 100_000
	maxAccessRouters = 4096
	// maxMobileRoutes bounds producers times routers, and maxStretches the straight stretches of all paths in a run.
	maxMobileRoutes = 10_000_000
	maxStretches    = 1e9
	// maxAreaInRanges keeps a node's search for a router short.
	maxAreaInRanges = 200
)

// Mobility describes who moves, how, and what keeps producers reachable. Lengths are in metres.
type Mobility struct {
	Scheme string
	// Tau is how long a t-move producer collects reports, and Gamma how long a router waits for its push.
	Tau, Gamma time.Duration
	Push       bool

	// Nodes is how many producers and consumers are scattered over the area. If it is 0,
	// they begin where origins and consumers.at put them.
	Nodes         int
	ProducerShare float64
	ConsumersMove bool
	radio.Motion
	Script []ScriptedMove

	Access      Routers
	Area, Range float64
	// Delay is that of a radio link, one way, and Gap the time without one in a handover.
	Delay, Gap time.Duration

	cells    []radio.Cell
	scripted []radio.Move
}

// Values of Mobility.Model, besides those of package radio.
const (
	Scripted = "script"
	Still    = "still"
)

func mobilityKeys() []*key {
	metres := decimal(0.01, 1e7)
	return []*key{
		define("mobility.scheme", mobility.MapMe, oneOf(mobility.Names()...), func(s *Scenario) *string { return &s.Mobility.Scheme }),
		define("mobility.tau", "20ms", duration(time.Millisecond, time.Minute), func(s *Scenario) *time.Duration { return &s.Mobility.Tau }),
		derive("mobility.gamma", defaultGamma, duration(time.Millisecond, time.Hour), func(s *Scenario) *time.Duration { return &s.Mobility.Gamma }),
		define("mobility.push", "true", boolean, func(s *Scenario) *bool { return &s.Mobility.Push }),
		define(movesKey, "none", moveScript, func(s *Scenario) *[]ScriptedMove { return &s.Mobility.Script }),
		derive("mobility.model", defaultModel, oneOf(radio.RandomWalk, radio.RandomWaypoint, Scripted, Still), func(s *Scenario) *string { return &s.Mobility.Model }),
		derive("mobility.nodes", defaultNodes, whole(0, maxMobileNodes), func(s *Scenario) *int { return &s.Mobility.Nodes }),
		define("mobility.producers", "0.2", share, func(s *Scenario) *float64 { return &s.Mobility.ProducerShare }),
		define("mobility.consumers_move", "true", boolean, func(s *Scenario) *bool { return &s.Mobility.ConsumersMove }),
		define("mobility.speed", "1", decimal(0, 10_000), func(s *Scenario) *float64 { return &s.Mobility.Speed }),
		define("mobility.leg", "10", metres, func(s *Scenario) *float64 { return &s.Mobility.Leg }),
		define("mobility.access", Leaves, routers(1), func(s *Scenario) *Routers { return &s.Mobility.Access }),
		define("mobility.area", "50", metres, func(s *Scenario) *float64 { return &s.Mobility.Area }),
		define("mobility.range", "10", metres, func(s *Scenario) *float64 { return &s.Mobility.Range }),
		define("mobility.delay", "1ms", duration(0, time.Minute), func(s *Scenario) *time.Duration { return &s.Mobility.Delay }),
		define("mobility.gap", "50ms", duration(0, time.Hour), func(s *Scenario) *time.Duration { return &s.Mobility.Gap }),
	}
}

func defaultGamma(s *Scenario) *yamlfile.Node {
	return scalarNode(mobility.Config{Tau: s.Mobility.Tau}.WithDefaults().Gamma.String())
}

func defaultModel(s *Scenario) *yamlfile.Node {
	if len(s.Mobility.Script) > 0 {
		return scalarNode(Scripted)
	}
	return scalarNode(radio.RandomWalk)
}

func defaultNodes(s *Scenario) *yamlfile.Node {
	if len(s.Mobility.Script) > 0 || s.Mobility.Model == Scripted {
		return scalarNode("0")
	}
	return scalarNode("50")
}

func defaultReplacement(s *Scenario) *yamlfile.Node {
	if s.Mobility != nil && s.Mobility.Scheme == mobility.TMove {
		return scalarNode("trendiness")
	}
	return scalarNode("lru")
}

// states reports whether the user gave any key of a section.
func (st settings) states(section string) bool {
	return slices.ContainsFunc(keys, func(k *key) bool { return k.section() == section && st[k] != nil && st[k].isStated() })
}

// MobilityConfig is the scheme and its timers, or zero without mobility.
func (s *Scenario) MobilityConfig() mobility.Config {
	if m := s.Mobility; m != nil {
		return mobility.Config{Scheme: m.Scheme, Tau: m.Tau, Gamma: m.Gamma}
	}
	return mobility.Config{}
}

// Moves returns the source of the scenario's moves, in the order of Down. It gives false once they have run out.
// They depend on the seed, and on no scheme.
func (s *Scenario) Moves() func() (radio.Move, bool) {
	if m := s.Mobility; m != nil && m.roams() {
		return s.field().Moves(s.mobileNodes(m.ConsumersMove), s.longestRun())
	}
	var script []radio.Move
	if s.Mobility != nil && s.Mobility.Model == Scripted {
		script = s.Mobility.scripted
	}
	return func() (move radio.Move, ok bool) {
		if ok = len(script) > 0; ok {
			move, script = script[0], script[1:]
		}
		return move, ok
	}
}

func (m *Mobility) roams() bool { return m.Model != Scripted && m.Model != Still }

func (s *Scenario) field() *radio.Field {
	m := s.Mobility
	return &radio.Field{Plane: radio.Plane{Side: m.Area, Range: m.Range, Cells: m.cells}, Motion: m.Motion, Seed: s.Seed, Gap: m.Gap}
}

func (s *Scenario) mobileNodes(withConsumers bool) (nodes []radio.Node) {
	for i := range s.OriginNodes {
		nodes = append(nodes, radio.Node{Producer: true, Index: i})
	}
	for i := 0; withConsumers && i < s.consumers(); i++ {
		nodes = append(nodes, radio.Node{Index: i})
	}
	return nodes
}

// longestRun is a time by which the last read has ended, with ten deviations to spare for chance.
func (s *Scenario) longestRun() time.Duration {
	requests := float64(s.Warmup + s.Requests)
	if s.Trace != nil {
		requests = float64(s.Trace.Reads)
	}
	seconds := (requests+10*math.Sqrt(requests)+30)/s.RequestRate() + float64(s.Consumers.Retries+1)*s.Consumers.Timeout.Seconds()
	return time.Duration(min(seconds, maxSpan.Seconds()) * float64(time.Second))
}

// scatter takes the place of placeRoles in a scenario with mobility.nodes.
func scatter(s *Scenario, st settings, n *network) (err error) {
	m := s.Mobility
	if err := layOutCells(s, st, n); err != nil {
		return err
	}
	producers := max(1, int(math.Round(m.ProducerShare*float64(m.Nodes))))
	switch at := st.blame("mobility.nodes", "mobility.producers", "catalog.objects"); {
	case producers >= m.Nodes:
		return at.Errorf("of %d mobility.nodes, %d produce and none is left to read; raise it, or lower mobility.producers", m.Nodes, producers)
	case s.Trace == nil && producers > s.Catalog.Objects:
		return at.Errorf("%d producers cannot split %d objects; raise catalog.objects, or lower mobility.producers", producers, s.Catalog.Objects)
	case int64(producers)*int64(len(s.Graph.Nodes)) > maxMobileRoutes:
		return at.Errorf("%d producers on %d routers need more than %d routes", producers, len(s.Graph.Nodes), maxMobileRoutes)
	}
	for _, name := range []string{"origins", "consumers.at", "consumers.each"} {
		if a := st.of(name); a.isStated() {
			return a.source.Place.Errorf("%s: mobility.nodes places the producers and consumers; leave this key out, or script the moves in %s", name, movesKey)
		}
		delete(st, keyNamed(name))
	}
	s.OriginNodes, s.ConsumerNodes, s.Consumers.Each = make([]int, producers), make([]int, m.Nodes-producers), 1
	field := s.field()
	for i := range s.OriginNodes {
		s.OriginNodes[i] = field.Start(radio.Node{Producer: true, Index: i})
	}
	for i := range s.ConsumerNodes {
		s.ConsumerNodes[i] = field.Start(radio.Node{Index: i})
	}
	s.CacheNodes, err = n.nodes(s, s.Cache.At, st.of("cache.at"), n.component[s.OriginNodes[0]])
	return err
}

func layOutCells(s *Scenario, st settings, n *network) error {
	const advice = "use a topology such as cells:4x4, or script the moves in " + movesKey
	m, at := s.Mobility, st.blame("mobility.access", "topology.source", "mobility.nodes", "mobility.model", "mobility.scheme")
	access, err := n.nodes(s, m.Access, st.of("mobility.access"), n.largest)
	if err != nil && !st.of("mobility.access").isStated() {
		return at.Errorf("the topology has no leaves to serve as access routers; set mobility.access, %s", advice)
	} else if err != nil {
		return err
	}
	if len(access) > maxAccessRouters {
		return at.Errorf("%d access routers; the limit is %d", len(access), maxAccessRouters)
	}
	for _, router := range access {
		if node := s.Graph.Nodes[router]; !node.Placed {
			return at.Errorf("the access router %q has no position; %s", node.Name, advice)
		} else if n.component[router] != n.component[access[0]] {
			return at.Errorf("no path joins the access routers %q and %q", s.Graph.Nodes[access[0]].Name, node.Name)
		}
	}
	if m.Area > maxAreaInRanges*m.Range {
		return st.blame("mobility.range", "mobility.area").Errorf("mobility.area is more than %d times mobility.range", maxAreaInRanges)
	}
	m.cells = radio.Spread(s.Graph, access, m.Area)
	return nil
}

// checkMobility runs once the roles are placed.
func checkMobility(s *Scenario, st settings, n *network) error {
	if err := s.MobilityConfig().Validate(); err != nil {
		return st.blame("mobility.gamma", "mobility.tau").Errorf("%w", err)
	}
	m := s.Mobility
	switch {
	case m == nil:
		return nil
	case m.Model == Scripted && len(m.Script) == 0:
		return st.blame("mobility.model").Errorf("the model %s needs %s, such as [{at: 10s, producer: 0, to: Denver}]", Scripted, movesKey)
	case !m.roams():
		return placeMoves(s, n)
	case len(m.Script) > 0:
		return st.blame("mobility.model").Errorf("the model %s would ignore %s; leave one out", m.Model, movesKey)
	case m.Nodes == 0:
		return st.blame("mobility.nodes").Errorf("the model %s needs at least 2 mobility.nodes", m.Model)
	}
	metres := float64(m.Nodes) * m.Speed * s.longestRun().Seconds()
	if stretches := metres / min(m.Leg, m.Range, m.Area); stretches > maxStretches {
		return st.blame("mobility.speed", "mobility.leg", "requests").Errorf(
			"the nodes would turn or change routers about %.0f times; the limit is %.0f, so lower mobility.speed or requests", stretches, maxStretches)
	}
	return nil
}
