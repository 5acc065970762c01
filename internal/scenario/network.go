package scenario

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// maxSweepLinks bounds the memory of a sweep that varies its graph.
const maxSweepLinks = 20_000_000

// networks holds a sweep's topologies, so that each is read once and points
// share what they have in common.
type networks struct {
	bySource map[string]*network
	links    int
	notes    []string
}

type network struct {
	stated     *topology.Graph
	filled     map[topology.LinkDefaults]*topology.Graph
	component  []int
	all        []int
	byName     map[string]int
	byFolded   map[string][]int
	selections map[*yamlfile.Node][]int
}

// load returns the network that t describes, and its graph with t's defaults.
func (ns *networks) load(t Topology, source *yamlfile.Node) (*network, *topology.Graph, error) {
	n := ns.bySource[t.Source]
	if n == nil {
		stated, notes, err := topology.Load(t.Source)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil, source.Place.Errorf("topology.source: %s: %w, and is no built-in topology; %s",
				t.Source, fs.ErrNotExist, yamlfile.Suggest(source.Text, topology.Builtins()))
		} else if err != nil {
			return nil, nil, yamlfile.FileError(t.Source, err)
		}
		n = newNetwork(stated)
		ns.bySource[t.Source] = n
		ns.notes = append(ns.notes, notes...)
	}
	defaults := topology.LinkDefaults{Delay: t.Delay, Bandwidth: t.Bandwidth, Queue: t.Queue, Loss: t.Loss}
	if n.filled[defaults] == nil {
		if ns.links += len(n.stated.Links); ns.links > maxSweepLinks {
			return nil, nil, source.Place.Errorf("the sweep's distinct topologies have more than %d links together", maxSweepLinks)
		}
		n.filled[defaults] = n.stated.WithDefaults(defaults)
	}
	return n, n.filled[defaults], nil
}

func newNetwork(g *topology.Graph) *network {
	n := &network{
		stated:     g,
		filled:     map[topology.LinkDefaults]*topology.Graph{},
		component:  g.Components(),
		all:        make([]int, len(g.Nodes)),
		byName:     make(map[string]int, len(g.Nodes)),
		byFolded:   make(map[string][]int, len(g.Nodes)),
		selections: map[*yamlfile.Node][]int{},
	}
	for i, router := range g.Nodes {
		folded := strings.ToLower(router.Name)
		n.all[i], n.byName[router.Name], n.byFolded[folded] = i, i, append(n.byFolded[folded], i)
	}
	return n
}

// find looks a router up by its name, in any letter case that leaves no doubt.
func (n *network) find(name string) (int, bool) {
	if alike := n.byFolded[strings.ToLower(name)]; len(alike) == 1 {
		return alike[0], true
	}
	i, ok := n.byName[name]
	return i, ok
}

// nodes resolves the routers that a gave.
func (n *network) nodes(r Routers, a *assignment) ([]int, error) {
	if r.All {
		return n.all, nil
	}
	if nodes, ok := n.selections[a.source]; ok {
		return nodes, nil
	}
	nodes, seen := make([]int, len(r.Names)), map[int]bool{}
	for i, name := range r.Names {
		at := a.source.Place
		if a.source.Kind == yamlfile.List {
			at = a.source.Items[i].Place
		}
		index, ok := n.find(name)
		if !ok {
			return nil, at.Errorf("%s: the topology has no router %.60q; %s", a.key.name, name, yamlfile.Suggest(name, n.stated.Names()))
		}
		if seen[index] {
			return nil, at.Errorf("%s: the router %q is listed twice", a.key.name, name)
		}
		nodes[i], seen[index] = index, true
	}
	n.selections[a.source] = nodes
	return nodes, nil
}

// cutOff finds a consumer and an origin that no path joins. Every consumer needs
// every origin, since each has its own part of the catalogue.
func (n *network) cutOff(consumers, origins []int) (consumer, origin int, found bool) {
	for _, c := range consumers {
		if n.component[c] != n.component[origins[0]] {
			return c, origins[0], true
		}
	}
	for _, o := range origins {
		if n.component[o] != n.component[consumers[0]] {
			return consumers[0], o, true
		}
	}
	return 0, 0, false
}
