package drawing

import "github.com/freshet-ndn/freshet/internal/topology"

// Layout is a picture's geometry, for a caller that draws it itself. Lengths are
// in pixels, from the top left corner.
type Layout struct {
	Width, Height    float64
	Radius, FontSize float64
	Nodes            []Place
	Labels           []Label
}

// Place is a point of a layout.
type Place struct{ X, Y float64 }

// Label is a node's name, shortened if need be.
type Label struct {
	Text   string
	Centre Place
	Leader []Place // a line to it from its node, if it lies far away
}

// Lay arranges a graph with its nodes in the given width. Labels may reach beyond that.
func Lay(g *topology.Graph, width float64) (*Layout, error) {
	if err := checkSize(g); err != nil {
		return nil, err
	}
	p := pictureOfWidth(g, width)
	frame := p.frame()
	place := func(at point) Place { return Place{real(at) - frame.left, imag(at) - frame.top} }
	layout := &Layout{Width: frame.width(), Height: frame.height(), Radius: p.radius, FontSize: fontSize}
	for _, at := range p.at {
		layout.Nodes = append(layout.Nodes, place(at))
	}
	for _, l := range p.labels {
		label := Label{Text: l.text, Centre: place(l.box.centre())}
		if l.leader {
			from, to := p.leader(l)
			label.Leader = []Place{place(from), place(to)}
		}
		layout.Labels = append(layout.Labels, label)
	}
	return layout, nil
}
