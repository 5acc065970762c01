// Package topology describes networks of routers, reads them from users' files
// and computes routes over them.
package topology

import (
	"slices"
	"time"
)

// Limits on a network. They keep the sum of delays along any path within a
// time.Duration.
const (
	MaxNodes      = 1_000_000
	MaxLinks      = 10_000_000
	MaxDelay      = time.Hour
	MaxNameLength = 256 // bytes
)

// UnstatedDelay marks a link whose source gives no delay. Zero cannot, since a
// file may well state it. WithDefaults replaces it.
const UnstatedDelay time.Duration = -1

// Graph is an undirected network without loops or parallel links. Nodes and
// links are known by their index.
type Graph struct {
	Nodes []Node
	Links []Link
}

// Node is a router.
type Node struct {
	Name string
}

// Link joins two routers. Its properties hold for each direction.
type Link struct {
	A, B      int           // indices into Graph.Nodes
	Delay     time.Duration // one way
	Bandwidth float64       // bits a second; 0 is unlimited
	Queue     int           // packets waiting to be sent
	Loss      float64       // probability that a packet is lost
}

// LinkDefaults are the properties of links that state none.
type LinkDefaults struct {
	Delay     time.Duration
	Bandwidth float64
	Queue     int
	Loss      float64
}

// WithDefaults returns a graph in which every link has all its properties. It
// shares its nodes with g.
func (g *Graph) WithDefaults(d LinkDefaults) *Graph {
	links := slices.Clone(g.Links)
	for i := range links {
		l := &links[i]
		if l.Delay == UnstatedDelay {
			l.Delay = d.Delay
		}
		if l.Bandwidth == 0 {
			l.Bandwidth = d.Bandwidth
		}
		if l.Queue == 0 {
			l.Queue = d.Queue
		}
		if l.Loss == 0 {
			l.Loss = d.Loss
		}
	}
	return &Graph{Nodes: g.Nodes, Links: links}
}

// Names returns the routers' names in node order.
func (g *Graph) Names() []string {
	names := make([]string, len(g.Nodes))
	for i, n := range g.Nodes {
		names[i] = n.Name
	}
	return names
}

// Components labels the nodes, so that two have the same label exactly when a
// path joins them. A label is the lowest node of its component.
func (g *Graph) Components() []int {
	label := make([]int, len(g.Nodes))
	for i := range label {
		label[i] = i
	}
	root := func(n int) int {
		for label[n] != n {
			label[n] = label[label[n]]
			n = label[n]
		}
		return n
	}
	for _, l := range g.Links {
		a, b := root(l.A), root(l.B)
		label[max(a, b)] = min(a, b)
	}
	for i := range label {
		label[i] = root(i)
	}
	return label
}
