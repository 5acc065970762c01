package chart

import "slices"

const (
	sampleWidth = 18
	sampleGap   = 3
	entryGap    = 8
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

// legend names the series, and then tells model from measurement if both are there.
func (f Figure) legend() (entries []entry) {
	names := f.names()
	for i, name := range names {
		switch {
		case name == "":
		case f.hasBars():
			entries = append(entries, entry{name, barSample(lookOf(i))})
		default:
			entries = append(entries, entry{name, lineSample(lookOf(i), true, f.has(name, Measured))})
		}
	}
	plain := look{colour: midGrey}
	if len(names) == 1 {
		plain = lookOf(0)
	}
	switch {
	case !slices.ContainsFunc(names, f.compares):
		return entries
	case f.hasBars():
		return append(entries, entry{"model", modelDiamond})
	}
	return append(entries, entry{"measured (marks)", lineSample(plain, false, true)}, entry{"model (lines)", lineSample(plain, true, false)})
}

// drawLegend sets the entries in columns, in a band of their own at the top, and returns its bottom.
func (s *scene) drawLegend(entries []entry) float64 {
	if len(entries) == 0 {
		return padding
	}
	room, column := s.width-2*padding, 0.0
	texts := make([][]string, len(entries))
	for i, e := range entries {
		texts[i] = wrap(e.name, smallType, room-sampleWidth-sampleGap)
		column = max(column, sampleWidth+sampleGap+widest(texts[i], smallType)+entryGap)
	}
	columns := min(len(entries), max(1, int((room+entryGap)/column)))
	left, top, bottom := (s.width-float64(columns)*column+entryGap)/2, 0.0, float64(padding)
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
