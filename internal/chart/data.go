package chart

import (
	"image/color"
	"math"
	"slices"
)

func (p *plot) drawCurves() {
	const manyPoints = 25
	names := p.names()
	for _, s := range p.Series {
		l := lookOf(slices.Index(names, s.Name))
		joined := s.Style == Model || !p.compares(s.Name)
		for _, run := range p.unbroken(s) {
			points := make([]point, len(run))
			for i, index := range run {
				points[i] = point{p.x.place(s.X[index]), p.y.place(s.Y[index])}
			}
			switch {
			case joined && len(points) > 1:
				p.line(l.linePen(), points...)
			case s.Style == Model: // a line of one point would be invisible
				p.line(l.linePen(), point{points[0].x - inset, points[0].y}, point{points[0].x + inset, points[0].y})
			}
			if s.Style == Measured {
				p.drawMarks(s, run, l, joined && len(s.X) > manyPoints)
			}
		}
	}
}

// unbroken returns the indices of each stretch of points between gaps.
func (p *plot) unbroken(s Series) (runs [][]int) {
	var run []int
	for i := range s.Y {
		if p.x.shows(s.X[i]) && p.y.shows(s.Y[i]) {
			run = append(run, i)
		} else if run != nil {
			runs, run = append(runs, run), nil
		}
	}
	if run != nil {
		runs = append(runs, run)
	}
	return runs
}

// drawMarks, if sparse, gives a mark and an interval to only as many points as leave the line in sight.
func (p *plot) drawMarks(s Series, indices []int, l look, sparse bool) {
	const spacing = 20
	last := math.Inf(-1)
	for _, i := range indices {
		if at := (point{p.x.place(s.X[i]), p.y.place(s.Y[i])}); !sparse || math.Abs(at.x-last) >= spacing {
			p.drawInterval(s, i, at.x, 1.5, l.colour)
			l.mark(p.scene, at)
			last = at.x
		}
	}
}

func (p *plot) drawInterval(s Series, i int, x, serif float64, colour color.RGBA) {
	half := s.halfWidth(i)
	if half == 0 {
		return
	}
	thin, low, high := pen{stroke: colour, width: 0.5}, p.y.place(s.Y[i]-half), p.y.place(s.Y[i]+half)
	p.line(thin, point{x, low}, point{x, high})
	p.line(thin, point{x - serif, low}, point{x + serif, low})
	p.line(thin, point{x - serif, high}, point{x + serif, high})
}

func (p *plot) drawBars() {
	const widestBar = 24
	names := p.names()
	width := min(widestBar, 0.8*p.groupWidth()/float64(len(names)))
	for _, style := range []Style{Measured, Model} { // diamonds lie on top of bars
		for _, s := range p.Series {
			place := slices.Index(names, s.Name)
			for i, value := range s.Y {
				if s.Style != style || !p.y.shows(value) {
					continue
				}
				x := p.area.left + (float64(i)+0.5)*p.groupWidth() + (float64(place)-float64(len(names)-1)/2)*width
				y, base := p.y.place(value), p.y.place(0)
				if style == Model && p.compares(s.Name) {
					modelDiamond(p.scene, point{x, y})
					continue
				}
				if math.Abs(y-base) < 1 { // a sliver tells 0 from a gap
					y = base - 1
				}
				lookOf(place).bar(p.scene, box{x - width/2, min(y, base), x + width/2, max(y, base)})
				p.drawInterval(s, i, x, min(2, width/3), black)
			}
		}
	}
}
