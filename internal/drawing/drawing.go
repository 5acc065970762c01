// Package drawing draws a topology as SVG. The same graph always gives the same picture.
package drawing

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"strings"

	"github.com/freshet-ndn/freshet/internal/topology"
)

// Limits on what is drawn.
const (
	MaxNodes = 20_000
	MaxLinks = 200_000
)

const (
	margin     = 16
	inkColour  = "#1b2733"
	nodeColour = "#1f6fb2"
)

type picture struct {
	graph  *topology.Graph
	at     []point
	radius float64 // of a node
	labels []label
}

// SVG returns an <svg> element, fit for a file of its own or for an HTML page.
func SVG(g *topology.Graph, title string) ([]byte, error) {
	if err := checkSize(g); err != nil {
		return nil, err
	}
	return newPicture(g).render(title), nil
}

func checkSize(g *topology.Graph) error {
	if nodes, links := len(g.Nodes), len(g.Links); nodes == 0 || nodes > MaxNodes || links > MaxLinks {
		return fmt.Errorf("cannot draw %d routers and %d links: a drawing has 1 to %d routers, and at most %d links", nodes, links, MaxNodes, MaxLinks)
	}
	return nil
}

func newPicture(g *topology.Graph) *picture {
	return pictureOfWidth(g, min(1400, 220*math.Sqrt(float64(len(g.Nodes)))))
}

func pictureOfWidth(g *topology.Graph, width float64) *picture {
	nodes := float64(len(g.Nodes))
	p := &picture{graph: g, at: arrange(g), radius: min(6, max(1.5, 60/math.Sqrt(nodes)))}
	fit(p.at, width, 0.7*width)
	if len(g.Nodes) <= labelAll {
		separate(p.at, 5*p.radius)
	} else {
		separate(p.at, 2.4*p.radius)
	}
	p.placeLabels()
	return p
}

func (p *picture) frame() box {
	frame := boundsOf(p.at)
	for _, l := range p.labels {
		frame = frame.union(l.box)
	}
	return boxAround(frame.centre(), frame.width()+2*margin, frame.height()+2*margin)
}

func (p *picture) render(title string) []byte {
	out, f := new(bytes.Buffer), p.frame()
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%.0[3]f" height="%.0[4]f" viewBox="%.0[1]f %.0[2]f %.0[3]f %.0[4]f">`+"\n",
		f.left, f.top, f.width(), f.height())
	fmt.Fprintf(out, "<title>%s</title>\n", Escape(title))
	fmt.Fprintf(out, `<rect x="%.0f" y="%.0f" width="%.0f" height="%.0f" fill="#fff"/>`+"\n", f.left, f.top, f.width(), f.height())
	p.renderLinks(out)
	p.renderNodes(out)
	p.renderLabels(out)
	out.WriteString("</svg>\n")
	return out.Bytes()
}

func (p *picture) renderLinks(out *bytes.Buffer) {
	fmt.Fprintf(out, `<g stroke="#9aa7b4" stroke-width="%.2f" stroke-linecap="round">`+"\n", p.radius/4)
	for _, l := range p.graph.Links {
		line(out, p.at[l.A], p.at[l.B], "")
	}
	for _, l := range p.labels {
		if l.leader {
			from, to := p.leader(l)
			line(out, from, to, ` stroke="`+inkColour+`" stroke-width="0.8" stroke-dasharray="1 2"`)
		}
	}
	out.WriteString("</g>\n")
}

func line(out *bytes.Buffer, from, to point, attributes string) {
	fmt.Fprintf(out, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f"%s/>`+"\n", real(from), imag(from), real(to), imag(to), attributes)
}

func (p *picture) renderNodes(out *bytes.Buffer) {
	fmt.Fprintf(out, `<g stroke="%s" stroke-width="%.2f">`+"\n", inkColour, p.radius/8)
	for n, at := range p.at {
		fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s"><title>%s</title></circle>`+"\n",
			real(at), imag(at), p.radius, nodeColour, Escape(p.graph.Nodes[n].Name))
	}
	out.WriteString("</g>\n")
}

// renderLabels outlines the text in white, so that it can be read over a link.
func (p *picture) renderLabels(out *bytes.Buffer) {
	fmt.Fprintf(out, `<g font-family="Helvetica, Arial, sans-serif" font-size="%d" text-anchor="middle" fill="%s" `+
		`stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">`+"\n", fontSize, inkColour)
	for _, l := range p.labels {
		centre := l.box.centre()
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f">%s</text>`+"\n", real(centre), imag(centre)+0.35*fontSize, Escape(l.text))
	}
	out.WriteString("</g>\n")
}

// Escape makes text safe in an SVG element.
func Escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	return escaped.String()
}
