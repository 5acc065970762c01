package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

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
	stated      *topology.Graph
	filled      map[Topology]*topology.Graph
	component   []int
	members     []int // of each component
	largest     int
	degrees     []int
	betweenness func() []float64
	byName      map[string]int
	byFolded    map[string][]int
	selections  map[selection][]int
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
	if n.filled[t] == nil {
		if ns.links += len(n.stated.Links); ns.links > maxSweepLinks {
			return nil, nil, source.Place.Errorf("the sweep's distinct topologies have more than %d links together", maxSweepLinks)
		}
		n.filled[t] = n.stated.WithDefaults(defaults)
		for i := range n.filled[t].Links {
			n.filled[t].Links[i].Bandwidth *= t.Speed
		}
	}
	return n, n.filled[t], nil
}

func newNetwork(g *topology.Graph) *network {
	n := &network{
		stated:      g,
		filled:      map[Topology]*topology.Graph{},
		component:   g.Components(),
		degrees:     g.Degrees(),
		betweenness: sync.OnceValue(g.Betweenness),
		byName:      make(map[string]int, len(g.Nodes)),
		byFolded:    make(map[string][]int, len(g.Nodes)),
		selections:  map[selection][]int{},
	}
	n.largest, n.members = largestComponent(n.component)
	for i, router := range g.Nodes {
		folded := strings.ToLower(router.Name)
		n.byName[router.Name], n.byFolded[folded] = i, append(n.byFolded[folded], i)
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

// findOnce is find for one of a list of routers, which it adds to seen.
func (n *network) findOnce(name string, seen map[int]bool) (int, error) {
	node, ok := n.find(name)
	switch {
	case !ok:
		return 0, fmt.Errorf("the topology has no router %.60q; %s", name, yamlfile.Suggest(name, n.stated.Names()))
	case seen[node]:
		return 0, fmt.Errorf("the router %q is listed twice", name)
	}
	seen[node] = true
	return node, nil
}

// largestComponent returns the label that most nodes have, and how many have each.
func largestComponent(component []int) (label int, members []int) {
	members = make([]int, len(component))
	for _, c := range component {
		members[c]++
	}
	return slices.Index(members, slices.Max(members)), members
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
