package chart

import (
	"image/color"
	"math"
)

// Lengths are in points, from the top left corner.
const (
	columnWidth = 3.4 * 72
	padding     = 3
	smallType   = 7
	largeType   = 8
	lineHeight  = 1.2 // of the type's size
)

var (
	black    = rgb(0x000000)
	white    = rgb(0xffffff)
	gridGrey = rgb(0xe2e2e2)
	midGrey  = rgb(0x808080)
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

type point struct{ x, y float64 }

type box struct{ left, top, right, bottom float64 }

func (b box) corners() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}}
}

// pen is how a shape is painted. The zero colour paints nothing.
type pen struct {
	stroke, fill color.RGBA
	width        float64
	dashes       []float64
}

// shape is a path or, if it has a radius, a circle around its one point.
type shape struct {
	points []point
	closed bool
	radius float64
	pen    pen
	tip    string // shown under the pointer
}

// anchor is the share of a text's width that lies before its position.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

// label is a line of text. Its position is at half the height of its capitals.
type label struct {
	text    string
	at      point
	size    float64
	anchor  anchor
	upright bool // it reads from the bottom up
}

// baseline is how far a label's baseline lies below its position.
func (l label) baseline() float64 { return 0.35 * l.size }

// scene is a finished layout, which SVG and PDF render alike. Labels lie above shapes.
type scene struct {
	title         string
	width, height float64
	shapes        []shape
	labels        []label
}

func (s *scene) line(p pen, points ...point) {
	s.shapes = append(s.shapes, shape{points: points, pen: p})
}

func (s *scene) polygon(p pen, points []point) {
	s.shapes = append(s.shapes, shape{points: points, closed: true, pen: p})
}

func (s *scene) write(l label) {
	if l.text != "" {
		s.labels = append(s.labels, l)
	}
}

// paragraph writes lines one after another, the first as l says.
func (s *scene) paragraph(l label, lines []string) {
	for _, l.text = range lines {
		s.write(l)
		if l.upright {
			l.at.x += lineHeight * l.size
		} else {
			l.at.y += lineHeight * l.size
		}
	}
}

func depth(lines []string, size float64) float64 { return float64(len(lines)) * lineHeight * size }

// hundredths rounds a length, which also hides how processors differ in the last bit.
func hundredths(v float64) float64 { return math.Round(v*100)/100 + 0 }
