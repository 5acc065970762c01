package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// selection is all that a choice of routers depends on, so that points can share it.
type selection struct {
	source       *yamlfile.Node
	component    int
	seed         uint64 // for Random alone
	excludedFrom *int   // the first of another role's nodes, which are shared too
}

// placeRoles settles origins, consumers and caches, in that order. Rules choose among
// the routers that can reach the origins, and the origins' rule in the largest component.
func placeRoles(s *Scenario, st settings, n *network, d *dataFiles) (err error) {
	if s.Mobility != nil && s.Mobility.Nodes > 0 {
		return scatter(s, st, n)
	}
	if s.OriginNodes, err = n.nodes(s, s.Origins, st.of("origins"), n.largest); err != nil {
		return err
	}
	home := n.component[s.OriginNodes[0]]
	if s.ConsumerNodes, err = n.nodes(s, s.Consumers.At, st.of("consumers.at"), home); err != nil {
		return err
	}
	if s.CacheNodes, err = n.nodes(s, s.Cache.At, st.of("cache.at"), home); err != nil {
		return err
	}
	if consumer, origin, found := n.cutOff(s.ConsumerNodes, s.OriginNodes); found {
		return st.blame("consumers.at", "origins", "topology.source").Errorf(
			"the consumers at %q cannot reach the origin at %q: no path joins them; add a link, or leave the router out of consumers.at",
			s.Graph.Nodes[consumer].Name, s.Graph.Nodes[origin].Name)
	}
	if apart := len(s.Graph.Nodes) - n.members[home]; apart > 0 && cmp.Or(s.Origins.Rule, s.Consumers.At.Rule, s.Cache.At.Rule) != "" {
		d.note(fmt.Sprintf("%s: %d of the %d routers cannot reach the origins, so `all` and other rules leave them out",
			s.Topology.Source, apart, len(s.Graph.Nodes)))
	}
	return nil
}

// nodes resolves the routers that a gave. A rule chooses within one component.
func (n *network) nodes(s *Scenario, r Routers, a *assignment, component int) (nodes []int, err error) {
	excluded := map[string][]int{originsGroup: s.OriginNodes, consumersGroup: s.ConsumerNodes}[r.ExceptGroup]
	key := selection{source: a.source, component: component}
	if r.Rule == Random {
		key.seed = s.Seed
	}
	if len(excluded) > 0 {
		key.excludedFrom = &excluded[0]
	}
	if nodes, ok := n.selections[key]; ok {
		return nodes, nil
	}
	if r.Rule == "" {
		nodes, err = n.named(r.Names, a)
	} else if nodes, err = n.candidates(r, component, excluded); err == nil {
		nodes, err = n.pick(r, nodes, rand.New(rand.NewPCG(s.Seed, xxhash.Sum64String(a.key.name))))
	}
	if err != nil && r.Rule != "" {
		return nil, a.source.Place.Errorf("%s: %w", a.key.name, err)
	}
	n.selections[key] = nodes
	return nodes, err
}

func (n *network) named(names []string, a *assignment) (nodes []int, err error) {
	nodes, seen := make([]int, len(names)), map[int]bool{}
	for i, name := range names {
		at := a.source.Place
		if a.source.Kind == yamlfile.List {
			at = a.source.Items[i].Place
		}
		if nodes[i], err = n.findOnce(name, seen); err != nil {
			return nil, at.Errorf("%s: %w", a.key.name, err)
		}
	}
	return nodes, nil
}

// candidates lists, in node order, the routers that a rule picks from.
func (n *network) candidates(r Routers, component int, excluded []int) (nodes []int, err error) {
	out := map[int]bool{}
	for _, name := range r.Except {
		if _, err := n.findOnce(name, out); err != nil {
			return nil, err
		}
	}
	for _, node := range excluded {
		out[node] = true
	}
	for node, degree := range n.degrees {
		leaf := degree <= 1
		if n.component[node] == component && !out[node] && (leaf || r.Rule != Leaves) && (!leaf || r.ExceptGroup != Leaves) {
			nodes = append(nodes, node)
		}
	}
	switch {
	case len(nodes) > 0:
		return nodes, nil
	case r.Rule == Leaves:
		return nil, errors.New("the topology has no leaf, a router with one link, to pick; name routers or choose another rule")
	}
	return nil, errors.New("except leaves no router to pick")
}

// pick returns the best of the candidates first. Equals keep the topology's order.
func (n *network) pick(r Routers, nodes []int, rng *rand.Rand) ([]int, error) {
	count := 1
	switch r.Rule {
	case Degree:
		slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(n.degrees[b], n.degrees[a]) })
	case Betweenness:
		// Rounded, so that the order of summing does not part routers that lie alike.
		betweenness := n.betweenness()
		slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(float32(betweenness[b]), float32(betweenness[a])) })
	case Random:
		rng.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	default:
		count = len(nodes)
	}
	switch {
	case r.Count > len(nodes):
		return nil, fmt.Errorf("the rule asks for %d routers, but has only %d to pick from", r.Count, len(nodes))
	case r.Count > 0:
		count = r.Count
	case r.Share > 0:
		count = max(1, int(math.Round(r.Share*float64(len(nodes)))))
	}
	return slices.Clone(nodes[:count]), nil
}
