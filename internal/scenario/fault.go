package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// Faults describes what goes wrong during a run.
type Faults struct {
	Script []Fault
	// Rate is how many random faults begin a second, over the whole network.
	Rate float64
	// Duration is their mean length.
	Duration time.Duration
	Kinds    []string
}

// Any reports whether anything goes wrong.
func (f *Faults) Any() bool { return len(f.Script) > 0 || f.Rate > 0 }

// Fault is one thing that goes wrong.
type Fault struct {
	// At counts from the start of warm-up. A For of zero lasts to the end of the run.
	At, For time.Duration
	Kind    string
	// Where holds a router, and perhaps a neighbour, as indexes of Graph.Nodes.
	Where []int

	Probability float64       // of Loss and Duplication
	Jitter      time.Duration // of Reordering
	Speed       float64       // of a clock under Drift and OriginDrift; 1 is true

	// where is Where as it was written, until the topology is known.
	where *yamlfile.Node
}

// Values of Fault.Kind.
const (
	Loss        = "loss"
	Duplication = "duplication"
	Reordering  = "reordering"
	Partition   = "partition"
	OneWay      = "one-way"
	Disconnect  = "disconnect"
	Reroute     = "reroute"
	Pause       = "pause"
	Crash       = "crash"
	Drift       = "drift"
	OriginPause = "origin-pause"
	OriginCrash = "origin-crash"
	OriginDrift = "origin-drift"
)

// Target is what a kind of fault strikes.
type Target int

// The targets.
const (
	// Links are one link, or all of a router's.
	Links Target = iota
	// NextHop is a router and one of its neighbours.
	NextHop
	// Router is a router itself.
	Router
	// Origin is the origin attached to a router.
	Origin
)

type faultKind struct {
	name   string
	target Target
	// option is the key that says how bad it is, if there is one.
	option string
}

var faultKinds = []faultKind{
	{Loss, Links, "probability"}, {Duplication, Links, "probability"}, {Reordering, Links, "jitter"},
	{Partition, Links, ""}, {OneWay, Links, ""}, {Disconnect, Links, ""}, {Reroute, NextHop, ""},
	{Pause, Router, ""}, {Crash, Router, ""}, {Drift, Router, "speed"},
	{OriginPause, Origin, ""}, {OriginCrash, Origin, ""}, {OriginDrift, Origin, "speed"},
}

// FaultKinds lists the kinds of fault.
func FaultKinds() []string {
	names := make([]string, len(faultKinds))
	for i, kind := range faultKinds {
		names[i] = kind.name
	}
	return names
}

// NewFault returns a fault of a kind, as bad as that is by default.
func NewFault(kind string) Fault {
	return Fault{Kind: kind, Probability: 0.3, Jitter: 20 * time.Millisecond, Speed: 1.01}
}

func (f *Fault) kind() faultKind {
	return faultKinds[slices.IndexFunc(faultKinds, func(kind faultKind) bool { return kind.name == f.Kind })]
}

// Target is what the fault strikes.
func (f *Fault) Target() Target { return f.kind().target }

// kindList reads `all`, a kind of fault, or a list of kinds.
func kindList(n *yamlfile.Node) ([]string, Value, error) {
	if strings.EqualFold(n.Text, "all") {
		return FaultKinds(), textValue("all"), nil
	}
	var kinds []string
	for _, item := range itemsOf(n) {
		kind, _, err := oneOf(FaultKinds()...)(item)
		if err != nil {
			return nil, Value{}, at(item, err)
		}
		if slices.Contains(kinds, kind) {
			return nil, Value{}, at(item, fmt.Errorf("%s is listed twice", kind))
		}
		kinds = append(kinds, kind)
	}
	if kinds == nil {
		return nil, Value{}, errors.New("the list names no kind of fault")
	}
	return kinds, listValue(kinds), nil
}

func faultScript(n *yamlfile.Node) ([]Fault, Value, error) { return readScript(n, readFault) }

func readFault(n *yamlfile.Node) (Fault, Value, error) {
	f := NewFault("")
	if n.Kind != yamlfile.Mapping {
		return f, Value{}, at(n, fmt.Errorf("expected a fault such as {at: 10s, for: 2s, kind: crash, where: Denver}, found %v", n))
	}
	given, err := readEvent(n, "fault", f.set, "at", "kind", "where")
	if err != nil {
		return f, Value{}, err
	}
	for i, name := range given.keys {
		if slices.Contains(faultOptions, name) && name != f.kind().option {
			return f, Value{}, at(n.Entries[i].Key, fmt.Errorf("a fault of kind %s has no %s", f.Kind, name))
		}
	}
	return f, given.value(), nil
}

var faultOptions = []string{"probability", "jitter", "speed"}

func (f *Fault) set(name string, n *yamlfile.Node) (value Value, err error) {
	switch name {
	case "at":
		f.At, value, err = duration(0, year)(n)
	case "for":
		f.For, value, err = duration(time.Microsecond, year)(n)
	case "kind":
		f.Kind, value, err = oneOf(FaultKinds()...)(n)
	case "where":
		f.where = n
		value, err = faultPlace(n)
	case "probability":
		f.Probability, value, err = decimal(0, 1)(n)
	case "jitter":
		f.Jitter, value, err = duration(0, time.Hour)(n)
	case "speed":
		f.Speed, value, err = decimal(0.5, 2)(n)
	default:
		err = errors.New("unknown key; " + yamlfile.Suggest(name, append([]string{"at", "for", "kind", "where"}, faultOptions...)))
	}
	return value, err
}

func faultPlace(n *yamlfile.Node) (Value, error) {
	names, value, err := routerNames(n)
	if err == nil && len(names) == 0 {
		err = errors.New("the list names no router")
	}
	return value, err
}

// placeFaults finds the routers that the script names, in a copy of it: points with other topologies share the original.
func placeFaults(s *Scenario, n *network) (err error) {
	s.Faults.Script = slices.Clone(s.Faults.Script)
	for i := range s.Faults.Script {
		f := &s.Faults.Script[i]
		var names []string
		for _, item := range itemsOf(f.where) {
			names = append(names, item.Text)
		}
		if f.Where, err = n.named(names, &assignment{key: keyNamed(scriptKey), source: f.where}); err != nil {
			return err
		}
		if err := f.checkWhere(s, names); err != nil {
			return f.where.Place.Errorf("%s: %w", scriptKey, err)
		}
		f.where = nil
	}
	return nil
}

func (f *Fault) checkWhere(s *Scenario, names []string) error {
	switch target, count := f.Target(), len(f.Where); {
	case target == Links && count > 2:
		return fmt.Errorf("%s strikes a link, as in [a, b], or all the links of one router; found %d routers", f.Kind, count)
	case target == NextHop && count != 2:
		return fmt.Errorf("%s needs a router and its new next hop, as in [a, b]", f.Kind)
	case target >= Router && count != 1:
		return fmt.Errorf("%s strikes at one router; found %d", f.Kind, count)
	case target == Origin && !slices.Contains(s.OriginNodes, f.Where[0]):
		return fmt.Errorf("no origin is attached to %q", names[0])
	case count == 1:
		return nil
	}
	for _, l := range s.Graph.Links {
		if slices.Contains(f.Where, l.A) && slices.Contains(f.Where, l.B) {
			return nil
		}
	}
	return fmt.Errorf("no link joins %q and %q", names[0], names[1])
}
