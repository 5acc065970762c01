package chart

import "slices"

const (
	sampleWidth = 18
	sampleGap   = 3
	// entryGap leaves slack for a viewer that swaps in a wider font and does not squeeze it.
	entryGap = 13
)

// entry is a name in the legend, and a way to draw its sample around a point.
type entry struct {
	name   string
	sample func(s *scene, centre point)
}

func lineSample(l look, line, mark bool) func(*scene, point) {
	return func(s *scene, c point) {
		if line {
			s.line(l.linePen(), point{c.x - sampleWidth/2, c.y}, point{c.x + sampleWidth/2, c.y})
		}
		if mark {
			l.mark(s, c)
		}
	}
}

func barSample(l look) func(*scene, point) {
	return func(s *scene, c point) { l.bar(s, box{c.x - 6, c.y - 3, c.x + 6, c.y + 3}) }
}

func (f Figure) seriesLegend() (entries []entry) {
	for i, name := range f.names() {
		switch {
		case name == "":
		case f.hasBars():
			entries = append(entries, entry{name, barSample(lookOf(i))})
		default:
			entries = append(entries, entry{name, lineSample(lookOf(i), true, f.has(name, Measured))})
		}
	}
	return entries
}

// styleLegend tells model from measurement, if both are there.
func (f Figure) styleLegend() []entry {
	names, plain := f.names(), look{colour: midGrey}
	if len(names) == 1 {
		plain = lookOf(0)
	}
	switch {
	case !slices.ContainsFunc(names, f.compares):
		return nil
	case f.hasBars():
		return []entry{{"model", modelDiamond}}
	}
	return []entry{{"measured (marks)", lineSample(plain, false, true)}, {"model (lines)", lineSample(plain, true, false)}}
}

// drawLegend sets the entries in columns, in a band of their own that starts at top, and returns its bottom.
func (s *scene) drawLegend(entries []entry, top float64) float64 {
	if len(entries) == 0 {
		return top
	}
	room, column := s.width-2*padding, 0.0
	texts := make([][]string, len(entries))
	for i, e := range entries {
		texts[i] = wrap(e.name, smallType, room-sampleWidth-sampleGap)
		column = max(column, sampleWidth+sampleGap+widest(texts[i])+entryGap)
	}
	columns := min(len(entries), max(1, int((room+entryGap)/column)))
	rows := (len(entries) + columns - 1) / columns
	columns = (len(entries) + rows - 1) / rows // so that the last row is not left with one
	left, bottom := (s.width-float64(columns)*column+entryGap)/2, top
	for i, e := range entries {
		if i%columns == 0 {
			top = bottom
		}
		x, y := left+float64(i%columns)*column, top+lineHeight*smallType/2
		e.sample(s, point{x + sampleWidth/2, y})
		s.paragraph(label{at: point{x + sampleWidth + sampleGap, y}, size: smallType}, texts[i])
		bottom = max(bottom, top+depth(texts[i], smallType)+1)
	}
	return bottom
}
