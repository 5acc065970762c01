// Package topology describes networks of routers, reads them from users' files
// or generates them, and computes routes over them.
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
	// Geographic says that places are degrees of longitude (X) and latitude (Y),
	// rather than points of a drawing.
	Geographic bool
}

// Node is a router.
type Node struct {
	Name   string
	Placed bool // whether the source gives At
	At     Point
}

// Point is a place. Y grows upwards.
type Point struct{ X, Y float64 }

// Link joins two routers. Its properties hold for each direction.
type Link struct {
	A, B      int           // indices into Graph.Nodes
	Delay     time.Duration // one way
	Bandwidth float64       // bits a second; 0 is unlimited
	Queue     int           // packets waiting to be sent
	Loss      float64       // probability that a packet is lost
	Weight    float64       // the routing metric; 0 on every link of a graph that has none
	Stated    Property      // those that the source gives, so that a stated zero is kept
}

// Property is a set of the properties whose zero may be stated or not.
type Property uint8

// The members of a Property.
const (
	Bandwidth Property = 1 << iota
	Queue
	Loss
	Weight
)

// States reports whether the link's source gives p.
func (l *Link) States(p Property) bool { return l.Stated&p != 0 }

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
		links[i].fill(d)
	}
	return &Graph{Nodes: g.Nodes, Links: links, Geographic: g.Geographic}
}

func (l *Link) fill(d LinkDefaults) {
	if l.Delay == UnstatedDelay {
		l.Delay = d.Delay
	}
	if l.Bandwidth == 0 && !l.States(Bandwidth) {
		l.Bandwidth = d.Bandwidth
	}
	if l.Queue == 0 && !l.States(Queue) {
		l.Queue = d.Queue
	}
	if l.Loss == 0 && !l.States(Loss) {
		l.Loss = d.Loss
	}
}

func (g *Graph) count(matches func(*Link) bool) int {
	count := 0
	for i := range g.Links {
		if matches(&g.Links[i]) {
			count++
		}
	}
	return count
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
