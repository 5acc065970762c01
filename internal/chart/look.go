package chart

import (
	"image/color"
	"math"
)

// look tells a series from the others in three ways, so that none is needed alone.
type look struct {
	colour color.RGBA
	dashes []float64
	marker int
}

// okabeIto is Okabe and Ito's palette without its yellow, which is faint on white.
var okabeIto = []uint32{0x0072b2, 0xd55e00, 0x009e73, 0x000000, 0xcc79a7, 0xe69f00, 0x56b4e9}

var dashPatterns = [][]float64{nil, {4, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}, {8, 2}, {2.5, 2.5}, {4, 1.5, 1, 1.5, 1, 1.5}, {8, 1.5, 2.5, 1.5}}

// markers are regular polygons, and a circle.
var markers = []struct {
	sides        int
	turn, radius float64
}{{0, 0, 2}, {4, 0.125, 2.5}, {3, 0.75, 2.8}, {4, 0, 2.6}, {3, 0.25, 2.8}}

// lookOf cycles through lists whose lengths share no factor, so looks do not repeat.
func lookOf(series int) look {
	return look{rgb(okabeIto[series%len(okabeIto)]), dashPatterns[series%len(dashPatterns)], series}
}

func (l look) linePen() pen { return pen{stroke: l.colour, width: 0.9, dashes: l.dashes} }

// mark draws hollow markers first, which leave those beneath them in sight.
func (l look) mark(s *scene, at point) {
	m, p := markers[l.marker%len(markers)], pen{stroke: l.colour, width: 0.7}
	if l.marker/len(markers)%2 == 1 {
		p.fill = l.colour
	}
	if m.sides == 0 {
		s.shapes = append(s.shapes, shape{points: []point{at}, radius: m.radius, pen: p})
	} else {
		s.polygon(p, regular(at, m.sides, m.turn, m.radius))
	}
}

func regular(centre point, sides int, turn, radius float64) []point {
	corners := make([]point, sides)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(sides)))
		corners[i] = point{centre.x + radius*cos, centre.y + radius*sin}
	}
	return corners
}

// modelDiamond marks a prediction on a bar.
func modelDiamond(s *scene, at point) {
	s.polygon(pen{stroke: black, fill: white, width: 0.7}, regular(at, 4, 0, 2.4))
}

// hatchings are the slopes of the lines across a bar.
var hatchings = [][]float64{nil, {1}, {0}, {-1}, {1, -1}, {0.4}, {-2}, {0, 1}}

func (l look) bar(s *scene, b box) {
	const spacing = 3.2
	fill := l.colour
	if fill == black { // which would hide an interval
		fill = rgb(0xbbbbbb)
	}
	s.polygon(pen{fill: fill}, b.corners())
	width := b.right - b.left
	for _, slope := range hatchings[l.marker%len(hatchings)] {
		for y := b.bottom + max(0, slope*width); y > b.top+min(0, slope*width); y -= spacing * math.Hypot(1, slope) {
			from, to := 0.0, width
			if slope != 0 {
				atBottom, atTop := (y-b.bottom)/slope, (y-b.top)/slope
				from, to = max(0, min(atBottom, atTop)), min(width, max(atBottom, atTop))
			}
			s.line(pen{stroke: white, width: 0.6}, point{b.left + from, y - slope*from}, point{b.left + to, y - slope*to})
		}
	}
	s.polygon(pen{stroke: black, width: 0.4}, b.corners())
}
