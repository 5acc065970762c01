package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxDepth limits the nesting of GraphML and GML.
const maxDepth = 64

var errTooDeep = fmt.Errorf("nested more than %d deep", maxDepth)

// document is what GraphML and GML have in common: nodes with ids, edges between
// ids, in any order, and named values on each.
type document struct {
	graph        element
	nodes, edges []*element
	directed     bool
}

type element struct {
	line           int
	id             string // of a node
	source, target string // of an edge
	group          bool   // a node that holds other nodes
	values         []value
}

type value struct {
	name, text string
	line       int
}

// Names for the values that an editor's drawing markup holds.
const (
	drawnLabel = "drawn label"
	drawnX     = "drawn x"
	drawnY     = "drawn y"
)

// get returns the value of the first of names that the element has.
func (e *element) get(names ...string) string {
	for _, name := range names {
		for _, v := range e.values {
			if strings.EqualFold(v.name, name) && v.text != "" {
				return v.text
			}
		}
	}
	return ""
}

func (e *element) label() string { return cleanName(e.get("label", "name", drawnLabel)) }

func (e *element) degrees() (longitude, latitude string) {
	return e.get("longitude", "lon", "lng", "long"), e.get("latitude", "lat")
}

func (d *document) addNode(e *element) error {
	if len(d.nodes) == MaxNodes {
		return errManyNodes
	}
	d.nodes = append(d.nodes, e)
	return nil
}

func (d *document) addEdge(e *element) error {
	if len(d.edges) == MaxLinks {
		return errManyLinks
	}
	d.edges = append(d.edges, e)
	return nil
}

func (d *document) build(b *builder) error {
	d.dropGroups()
	b.bothWays = d.directed
	b.graph.Geographic = slices.ContainsFunc(d.nodes, func(e *element) bool {
		longitude, latitude := e.degrees()
		return !blank(longitude) && !blank(latitude)
	})
	nameByID, err := d.buildNodes(b)
	if err != nil {
		return err
	}
	return d.buildLinks(b, nameByID)
}

// dropGroups removes the boxes that an editor draws around nodes, unless a link ends at one.
func (d *document) dropGroups() {
	linked := map[string]bool{}
	for _, e := range d.edges {
		linked[e.source], linked[e.target] = true, true
	}
	d.nodes = slices.DeleteFunc(d.nodes, func(e *element) bool { return e.group && !linked[e.id] })
}

// buildNodes names each router by its label, or else its id. Later ones of the
// same label get a number that no other label has.
func (d *document) buildNodes(b *builder) (nameByID map[string]string, err error) {
	labels, uses := map[string]bool{}, map[string]int{}
	for _, e := range d.nodes {
		labels[cmp.Or(e.label(), cleanName(e.id))] = true
	}
	nameByID = map[string]string{}
	for _, e := range d.nodes {
		b.line = e.line
		if e.id == "" {
			return nil, errors.New("a node has no id")
		} else if _, repeated := nameByID[e.id]; repeated {
			return nil, fmt.Errorf("a second node with the id %.60q", e.id)
		}
		label := cmp.Or(e.label(), cleanName(e.id))
		name := label
		if uses[label]++; uses[label] > 1 {
			b.remark("numbered routers whose label repeats, as in NAME-2")
			for name = fmt.Sprint(label, "-", uses[label]); labels[name]; name = fmt.Sprint(label, "-", uses[label]) {
				uses[label]++
			}
		}
		nameByID[e.id] = name
		n, err := b.node(name)
		if err != nil {
			return nil, err
		}
		if err := e.locate(&b.graph.Nodes[n], b.graph.Geographic); err != nil {
			return nil, err
		}
	}
	return nameByID, nil
}

func (e *element) locate(n *Node, geographic bool) error {
	if geographic {
		longitude, latitude := e.degrees()
		return n.place(longitudes, longitude, latitudes, latitude)
	}
	if x := e.get("x"); x != "" {
		return n.place(coordinates, x, coordinates, e.get("y"))
	}
	err := n.place(coordinates, e.get(drawnX), coordinates, e.get(drawnY))
	n.At.Y = -n.At.Y // a screen's grows downwards
	return err
}

func (d *document) buildLinks(b *builder, nameByID map[string]string) error {
	known := map[string]attribute{}
	// FNSS declares units for the whole graph.
	units := map[string]string{"delay": d.graph.get("delay_unit"), "capacity": d.graph.get("capacity_unit")}
	for _, e := range d.edges {
		link := newLink()
		for _, v := range e.values {
			a, seen := known[v.name]
			if !seen {
				a = attributeNamed(v.name).in(units[v.name])
				known[v.name] = a
			}
			b.line = v.line
			if err := b.set(&link, a, v.text); err != nil {
				return err
			}
		}
		b.line = e.line
		for _, id := range []string{e.source, e.target} {
			if id == "" {
				return errors.New("an edge lacks its source or its target")
			} else if nameByID[id] == "" {
				return fmt.Errorf("an edge to %.60q, which is no node's id", id)
			}
		}
		if err := b.link(nameByID[e.source], nameByID[e.target], link); err != nil {
			return err
		}
	}
	return nil
}
