package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"strings"

	"github.com/freshet-ndn/freshet/internal/drawing"
)

// svg uses no identifiers or style sheet, so that many figures can share a page.
func (s *scene) svg() ([]byte, error) {
	out := new(bytes.Buffer)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" text-rendering="geometricPrecision" stroke-linejoin="round">`+"\n",
		hundredths(s.width), hundredths(s.height))
	fmt.Fprintf(out, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", drawing.Escape(s.title))
	for _, shape := range s.shapes {
		shape.writeSVG(out)
	}
	for _, l := range s.labels {
		l.writeSVG(out)
	}
	out.WriteString("</svg>\n")
	return out.Bytes(), nil
}

func (s shape) writeSVG(out *bytes.Buffer) {
	element := "polyline"
	if s.closed {
		element = "polygon"
	}
	if s.radius > 0 {
		element = "circle"
		fmt.Fprintf(out, `<circle cx="%g" cy="%g" r="%g"`, hundredths(s.points[0].x), hundredths(s.points[0].y), hundredths(s.radius))
	} else {
		pairs := make([]string, len(s.points))
		for i, p := range s.points {
			pairs[i] = fmt.Sprintf("%g,%g", hundredths(p.x), hundredths(p.y))
		}
		fmt.Fprintf(out, `<%s points="%s"`, element, strings.Join(pairs, " "))
	}
	fmt.Fprintf(out, ` fill="%s" stroke="%s" stroke-width="%g"`, svgColour(s.pen.fill), svgColour(s.pen.stroke), hundredths(s.pen.width))
	if len(s.pen.dashes) > 0 {
		fmt.Fprintf(out, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(s.pen.dashes), "[]"))
	}
	if s.tip == "" {
		out.WriteString("/>\n")
	} else {
		fmt.Fprintf(out, "><title>%s</title></%s>\n", drawing.Escape(s.tip), element)
	}
}

func (l label) writeSVG(out *bytes.Buffer) {
	x, y := hundredths(l.at.x), hundredths(l.at.y)
	fmt.Fprintf(out, `<text x="%g" y="%g" font-size="%g"`, x, hundredths(y+l.baseline()), l.size)
	// A viewer that lacks the font then fits its own into the room that was left.
	fmt.Fprintf(out, ` textLength="%g" lengthAdjust="spacingAndGlyphs"`, hundredths(textWidth(l.text, l.size)))
	switch l.anchor {
	case start:
	case middle:
		out.WriteString(` text-anchor="middle"`)
	case end:
		out.WriteString(` text-anchor="end"`)
	}
	if l.upright {
		fmt.Fprintf(out, ` transform="rotate(-90 %g %g)"`, x, y)
	}
	fmt.Fprintf(out, ">%s</text>\n", drawing.Escape(l.text))
}

func svgColour(c color.RGBA) string {
	if c.A == 0 {
		return "none"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}
