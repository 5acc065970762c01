package chart

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

func (s *scene) pdf() ([]byte, error) {
	const family = "LiberationSans"
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: hundredths(s.width), Ht: hundredths(s.height)}})
	// The clock and the order of maps would make each file differ.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.SetTitle(printable(s.title), true)
	doc.AddUTF8FontFromBytes(family, "", bytes.Clone(liberationsansregular.TTF)) // which it writes to
	doc.AddPage()
	doc.SetFont(family, "", smallType)
	doc.SetLineJoinStyle("round")
	for _, shape := range s.shapes {
		shape.writePDF(doc)
	}
	doc.SetFillColor(0, 0, 0)
	for _, l := range s.labels {
		l.writePDF(doc)
	}
	var out bytes.Buffer
	if err := doc.Output(&out); err != nil {
		return nil, fmt.Errorf("figure %q: %w", s.title, err)
	}
	return out.Bytes(), nil
}

func (s shape) writePDF(doc *fpdf.Fpdf) {
	paint := ""
	if c := s.pen.fill; c.A != 0 {
		paint = "F"
		doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	}
	if c := s.pen.stroke; c.A != 0 {
		paint += "D"
		doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
		doc.SetLineWidth(s.pen.width)
		doc.SetDashPattern(s.pen.dashes, 0)
	}
	first := s.points[0]
	if s.radius > 0 {
		doc.Circle(first.x, first.y, s.radius, paint)
		return
	}
	doc.MoveTo(first.x, first.y)
	for _, p := range s.points[1:] {
		doc.LineTo(p.x, p.y)
	}
	if s.closed {
		doc.ClosePath()
	}
	doc.DrawPath(paint)
}

func (l label) writePDF(doc *fpdf.Fpdf) {
	text := printable(l.text)
	doc.SetFontSize(l.size)
	doc.TransformBegin()
	if l.upright {
		doc.TransformRotate(90, l.at.x, l.at.y)
	}
	doc.Text(l.at.x-float64(l.anchor)*textWidth(text, l.size), l.at.y+l.baseline(), text)
	doc.TransformEnd()
}

// printable puts a question mark for each character that the embedded font lacks.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if _, known := advance(r); !known {
			return '?'
		}
		return r
	}, text)
}
