package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/drawing"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// Network is a topology whose routers are coloured by one quantity, and whose
// links are as wide as another. A large one takes two columns.
type Network struct {
	Title        string
	Graph        *topology.Graph
	Nodes, Links Quantity
}

// Quantity is a value, 0 or more, for each node or link, or for none. NaN is unknown.
type Quantity struct {
	Label  string // with its unit
	Values []float64
	// Reach is a value that the scale must include, so that several maps can share one.
	Reach float64
}

const (
	keyWidth                 = 100
	thinnestLink, widestLink = 0.4, 3.2
)

var linkGrey = rgb(0xaab5c0)

// SVG returns an <svg> element, fit for a file of its own or for an HTML page.
func (n Network) SVG() ([]byte, error) { return render(n.draw, (*scene).svg) }

// PDF returns a document of one page, with its font embedded.
func (n Network) PDF() ([]byte, error) { return render(n.draw, (*scene).pdf) }

func (n Network) draw() (*scene, error) {
	g := n.Graph
	if n.Nodes.Values != nil && len(n.Nodes.Values) != len(g.Nodes) || n.Links.Values != nil && len(n.Links.Values) != len(g.Links) {
		return nil, fmt.Errorf("figure %q has %d values for %d routers, and %d for %d links",
			n.Title, len(n.Nodes.Values), len(g.Nodes), len(n.Links.Values), len(g.Links))
	}
	const small, narrow, wide = 16, 245, 760 // routers, and pixels
	pixels := float64(wide)
	if len(g.Nodes) <= small {
		pixels = narrow
	}
	layout, err := drawing.Lay(g, pixels)
	if err != nil {
		return nil, err
	}
	zoom := smallType / layout.FontSize
	s := &scene{title: n.Title, width: max(columnWidth, zoom*layout.Width), height: zoom * layout.Height}
	at := func(p drawing.Place) point { return point{s.width/2 + zoom*(p.X-layout.Width/2), zoom * p.Y} }
	nodes, links := n.Nodes.scale(3), n.Links.scale(2)
	nodes.to, links.from, links.to = 1, thinnestLink, widestLink
	for i, l := range g.Links {
		p := pen{stroke: linkGrey, width: thinnestLink}
		if n.Links.known(i) {
			p.width = links.place(n.Links.Values[i])
		}
		s.line(p, at(layout.Nodes[l.A]), at(layout.Nodes[l.B]))
	}
	for _, l := range layout.Labels {
		if l.Leader != nil {
			s.line(pen{stroke: black, width: 0.4, dashes: []float64{0.6, 1.2}}, at(l.Leader[0]), at(l.Leader[1]))
		}
		s.write(label{text: l.Text, at: at(l.Centre), size: smallType, anchor: middle})
	}
	for i, node := range g.Nodes {
		dot := shape{points: []point{at(layout.Nodes[i])}, radius: 1.2 * zoom * layout.Radius, pen: pen{stroke: black, fill: white, width: 0.4}, tip: node.Name}
		if n.Nodes.known(i) {
			dot.pen.fill = shade(nodes.place(n.Nodes.Values[i]))
			dot.tip += fmt.Sprintf(": %.3g", n.Nodes.Values[i])
		}
		s.shapes = append(s.shapes, dot)
	}
	n.drawKeys(s, nodes, links)
	return s, nil
}

func (q Quantity) scale(steps int) scale {
	return newScale(append(slices.Clone(q.Values), q.Reach), false, true, steps)
}

func (q Quantity) known(i int) bool { return q.Values != nil && finite(q.Values[i]) }

// viridis darkens steadily, so that it keeps its order in grey.
var viridis = []uint32{0xfde725, 0x5ec962, 0x21918c, 0x3b528b, 0x440154}

func shade(share float64) color.RGBA {
	along := share * float64(len(viridis)-1)
	stop := min(int(along), len(viridis)-2)
	from, to := rgb(viridis[stop]), rgb(viridis[stop+1])
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (along-float64(stop))*(float64(b)-float64(a))))
	}
	return color.RGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 0xff}
}

// drawKeys adds a strip of colours and a wedge of widths beneath the picture.
func (n Network) drawKeys(s *scene, nodes, links scale) {
	const gap, steps, halfHeight = 28, 32, 2.5
	y, width := s.height+12, float64(keyWidth-gap/2)
	hasNodes, hasLinks := slices.ContainsFunc(n.Nodes.Values, finite), slices.ContainsFunc(n.Links.Values, finite)
	left := (s.width - width) / 2
	if hasNodes && hasLinks {
		left -= (width + gap) / 2
	}
	describe := func(name string, values scale) {
		values.from, values.to = left, left+width
		s.write(label{text: shorten(name, smallType, keyWidth), at: point{left + width/2, y - 9}, size: smallType, anchor: middle})
		for i, text := range values.labels() {
			x := values.place(values.ticks[i])
			s.line(framePen, point{x, y + halfHeight}, point{x, y + halfHeight + 2})
			s.write(label{text: text, at: point{x, y + 9}, size: smallType, anchor: middle})
		}
		s.height, left = y+13+padding, left+width+gap
	}
	if hasNodes {
		for i := range steps { // each reaches the end, or seams would show
			share := float64(i) / steps
			s.polygon(pen{fill: shade(share + 0.5/steps)}, box{left + share*width, y - halfHeight, left + width, y + halfHeight}.corners())
		}
		describe(n.Nodes.Label, nodes)
	}
	if hasLinks {
		s.polygon(pen{fill: linkGrey}, []point{
			{left, y - thinnestLink/2}, {left + width, y - widestLink/2}, {left + width, y + widestLink/2}, {left, y + thinnestLink/2},
		})
		describe(n.Links.Label, links)
	}
}
