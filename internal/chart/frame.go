package chart

import "slices"

const (
	plotHeight = 122
	tickLength = 2.5
	tickGap    = tickLength + 2 // from the frame to a tick's label
	// inset keeps marks at the ends of a scale off the frame.
	inset = 4
)

var framePen = pen{stroke: black, width: 0.5}

// plot is a figure being laid out.
type plot struct {
	Figure
	*scene
	area box
	x, y scale
}

func (f Figure) draw() (*scene, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	p := &plot{Figure: f, scene: &scene{title: f.Title, width: f.naturalWidth()}}
	p.area.top = p.drawLegend(f.styleLegend(), p.drawLegend(f.seriesLegend(), padding)) + smallType/2
	p.area.bottom, p.area.right = p.area.top+plotHeight, p.width-padding
	p.drawYAxis()
	var bottom float64
	if f.hasBars() {
		bottom = p.drawCategories()
	} else {
		bottom = p.drawXTicks()
	}
	lines := wrap(f.X.Label, largeType, p.area.right-p.area.left)
	p.paragraph(label{at: point{(p.area.left + p.area.right) / 2, bottom + 2 + largeType/2}, size: largeType, anchor: middle}, lines)
	p.height = bottom + depth(lines, largeType) + padding

	for _, y := range p.y.ticks {
		y = p.y.place(y)
		p.line(pen{stroke: gridGrey, width: 0.4}, point{p.area.left, y}, point{p.area.right, y})
		p.line(framePen, point{p.area.left - tickLength, y}, point{p.area.left, y})
	}
	p.polygon(framePen, p.area.corners())
	if f.hasBars() {
		p.drawBars()
	} else {
		p.drawCurves()
	}
	return p.scene, nil
}

// naturalWidth is a column's, unless that would make bars too thin to tell apart.
func (f Figure) naturalWidth() float64 {
	const axisRoom, thinnestBar, thinnestGroup = 64, 3.5, 9
	return max(columnWidth, axisRoom+float64(len(f.Categories))*max(thinnestGroup, thinnestBar*float64(len(f.names()))))
}

func (f Figure) yValues() (values []float64) {
	for _, s := range f.Series {
		for i, y := range s.Y {
			low := y - s.halfWidth(i)
			if y >= 0 && low < 0 { // an interval alone does not take a positive quantity's axis below 0
				low = 0
			}
			values = append(values, y, low, y+s.halfWidth(i))
		}
	}
	return values
}

func (p *plot) drawYAxis() {
	values := p.yValues()
	if p.hasBars() && p.Y.Log { // so that the shortest bar has a height
		for _, v := range values {
			values = append(values, 0.9*v)
		}
	}
	p.y = newScale(values, p.Y.Log, true, 6)
	p.y.from, p.y.to = p.area.bottom-inset, p.area.top+inset
	if p.hasBars() {
		p.y.from = p.area.bottom
	}
	lines, labels := wrap(p.Y.Label, largeType, plotHeight), p.y.labels()
	p.paragraph(label{at: point{padding + largeType/2, p.area.top + plotHeight/2}, size: largeType, anchor: middle, upright: true}, lines)
	p.area.left = padding + depth(lines, largeType) + 2 + widest(labels) + tickGap
	for i, y := range p.y.ticks {
		p.write(label{text: labels[i], at: point{p.area.left - tickGap, p.y.place(y)}, size: smallType, anchor: end})
	}
}

// drawXTicks uses as many ticks as have room for their labels, and returns the labels' bottom.
func (p *plot) drawXTicks() float64 {
	var values []float64
	for _, s := range p.Series {
		values = append(values, s.X...)
	}
	var labels []string
	for steps := 8; steps > 0; steps-- {
		p.x = newScale(values, p.X.Log, false, steps)
		labels = p.x.labels()
		p.x.from = max(p.area.left+inset, padding+textWidth(labels[0], smallType)/2)
		p.x.to = p.width - padding - max(inset, textWidth(labels[len(labels)-1], smallType)/2)
		if p.x.narrowestStep() > widest(labels)+4 {
			break
		}
	}
	p.area.right = p.x.to + inset
	for i, x := range p.x.ticks {
		x = p.x.place(x)
		p.line(framePen, point{x, p.area.bottom}, point{x, p.area.bottom + tickLength})
		p.write(label{text: labels[i], at: point{x, p.area.bottom + tickGap + smallType/2}, size: smallType, anchor: middle})
	}
	return p.area.bottom + tickGap + lineHeight*smallType
}

func (s scale) narrowestStep() float64 {
	steps := make([]float64, len(s.ticks)-1)
	for i := range steps {
		steps[i] = s.place(s.ticks[i+1]) - s.place(s.ticks[i])
	}
	return slices.Min(steps)
}

func (p *plot) groupWidth() float64 { return (p.area.right - p.area.left) / float64(len(p.Categories)) }

// drawCategories turns the names upright if one has no room lying down, and returns their bottom.
func (p *plot) drawCategories() (bottom float64) {
	const longestUpright = 80
	room, top := p.groupWidth()-3, p.area.bottom+tickGap
	upright := room < 2*smallType || room < longestUpright && slices.ContainsFunc(p.Categories, func(name string) bool {
		return widest(words(name)) > room
	})
	for i, name := range p.Categories {
		x := p.area.left + (float64(i)+0.5)*p.groupWidth()
		if upright {
			name = shorten(name, smallType, longestUpright)
			p.write(label{text: name, at: point{x, top}, size: smallType, anchor: end, upright: true})
			bottom = max(bottom, top+textWidth(name, smallType)+1)
		} else {
			lines := wrap(name, smallType, room)
			p.paragraph(label{at: point{x, top + smallType/2}, size: smallType, anchor: middle}, lines)
			bottom = max(bottom, top+depth(lines, smallType))
		}
	}
	return bottom
}
