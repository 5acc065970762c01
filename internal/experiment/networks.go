package experiment

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// Network is a point's topology, and the routers that have each role in its first repeat.
type Network struct {
	Graph *topology.Graph
	// Origins, Consumers and Caches index Graph.Nodes.
	Origins, Consumers, Caches []int
}

// storedNetworks is topologiesFile. Points share graphs and layouts.
type storedNetworks struct {
	Graphs  []storedGraph  `json:"graphs"`
	Layouts []storedLayout `json:"layouts"`
	Points  []int          `json:"layout_of_point"`
}

type storedLayout struct {
	Graph     int   `json:"graph"`
	Origins   []int `json:"origins"`
	Consumers []int `json:"consumers"`
	Caches    []int `json:"caches"`
}

type storedGraph struct {
	Geographic bool         `json:"geographic"`
	Nodes      []storedNode `json:"nodes"`
	Links      []storedLink `json:"links"`
}

type storedNode struct {
	Name string      `json:"name"`
	At   *[2]float64 `json:"at,omitempty"`
}

type storedLink struct {
	A         int     `json:"a"`
	B         int     `json:"b"`
	Delay     float64 `json:"delay_s"`
	Bandwidth float64 `json:"bandwidth_bps"`
	Queue     int     `json:"queue"`
	Loss      float64 `json:"loss"`
	Weight    float64 `json:"weight"`
}

func networksOf(sweep *scenario.Sweep) (n storedNetworks) {
	graphs, layouts := map[*topology.Graph]int{}, map[string]int{}
	for _, point := range sweep.Points {
		s := point.Scenario
		if _, known := graphs[s.Graph]; !known {
			graphs[s.Graph], n.Graphs = len(n.Graphs), append(n.Graphs, storeGraph(s.Graph))
		}
		layout := storedLayout{graphs[s.Graph], s.OriginNodes, s.ConsumerNodes, s.CacheNodes}
		key := fmt.Sprint(layout)
		if _, known := layouts[key]; !known {
			layouts[key], n.Layouts = len(n.Layouts), append(n.Layouts, layout)
		}
		n.Points = append(n.Points, layouts[key])
	}
	return n
}

func storeGraph(g *topology.Graph) storedGraph {
	stored := storedGraph{Geographic: g.Geographic, Nodes: make([]storedNode, len(g.Nodes)), Links: make([]storedLink, len(g.Links))}
	for i, node := range g.Nodes {
		if stored.Nodes[i].Name = node.Name; node.Placed {
			stored.Nodes[i].At = &[2]float64{node.At.X, node.At.Y}
		}
	}
	for i, l := range g.Links {
		stored.Links[i] = storedLink{l.A, l.B, l.Delay.Seconds(), l.Bandwidth, l.Queue, l.Loss, l.Weight}
	}
	return stored
}

func allBelow(limit int, indices ...int) bool {
	return !slices.ContainsFunc(indices, func(i int) bool { return i < 0 || i >= limit })
}

func (s storedGraph) graph() (g *topology.Graph, sound bool) {
	g, sound = &topology.Graph{Geographic: s.Geographic, Nodes: make([]topology.Node, len(s.Nodes))}, len(s.Nodes) > 0
	for i, node := range s.Nodes {
		if g.Nodes[i].Name = node.Name; node.At != nil {
			g.Nodes[i].Placed, g.Nodes[i].At = true, topology.Point{X: node.At[0], Y: node.At[1]}
		}
	}
	for _, l := range s.Links {
		sound = sound && allBelow(len(s.Nodes), l.A, l.B)
		g.Links = append(g.Links, topology.Link{
			A: l.A, B: l.B, Delay: time.Duration(math.Round(l.Delay * float64(time.Second))),
			Bandwidth: l.Bandwidth, Queue: l.Queue, Loss: l.Loss, Weight: l.Weight,
		})
	}
	return g, sound
}

// ofPoints returns each point's network.
func (n storedNetworks) ofPoints() ([]Network, error) {
	damaged := fmt.Errorf("its %s is damaged: it refers to a graph or a router that it lacks", topologiesFile)
	graphs := make([]*topology.Graph, len(n.Graphs))
	for i, stored := range n.Graphs {
		var sound bool
		if graphs[i], sound = stored.graph(); !sound {
			return nil, damaged
		}
	}
	for _, l := range n.Layouts {
		if !allBelow(len(graphs), l.Graph) || !allBelow(len(graphs[l.Graph].Nodes), slices.Concat(l.Origins, l.Consumers, l.Caches)...) {
			return nil, damaged
		}
	}
	if !allBelow(len(n.Layouts), n.Points...) {
		return nil, damaged
	}
	networks := make([]Network, len(n.Points))
	for i, at := range n.Points {
		l := n.Layouts[at]
		networks[i] = Network{graphs[l.Graph], l.Origins, l.Consumers, l.Caches}
	}
	return networks, nil
}
