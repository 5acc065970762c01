package chart

import (
	"bytes"
	"encoding/xml"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/topology"
)

var gallery = flag.String("gallery", "", "a folder in which to save the sample figures")

type picture interface {
	draw() (*scene, error)
	SVG() ([]byte, error)
	PDF() ([]byte, error)
}

func samples(t *testing.T) map[string]picture {
	x, y := Axis{Label: "Cache size (objects)"}, Axis{Label: "Hit ratio, α = 0.8"}
	sizes, nan := []float64{10, 100, 1000, 10000}, math.NaN()
	long := strings.Repeat("a rather long name ", 12)
	var many, compared []Series
	for i := range 12 {
		k := float64(i + 1)
		many = append(many, Series{Name: fmt.Sprint("scheme ", i), X: sizes, Y: []float64{k, 2 * k, 3 * k, 3.5 * k}, Interval: []float64{1, 1, 2, 2}})
	}
	for _, s := range many[:3] {
		compared = append(compared, s, Series{Name: s.Name, X: s.X, Y: s.Y, Style: Model})
	}
	g, _, err := topology.Load("abilene")
	if err != nil {
		t.Fatal(err)
	}
	ramp := func(n int, step float64) (values []float64) {
		for i := range n {
			values = append(values, step*float64(i))
		}
		return values
	}
	return map[string]picture{
		"compared": Figure{X: Axis{x.Label, true}, Y: y, Series: compared},
		"many":     Figure{X: Axis{x.Label, true}, Y: Axis{y.Label, true}, Series: many},
		"zeros":    Figure{X: x, Y: Axis{"Stale reads", true}, Series: []Series{{X: sizes, Y: make([]float64, 4)}}},
		"single":   Figure{X: x, Y: y, Series: []Series{{X: []float64{5}, Y: []float64{3e9}}, {X: []float64{5}, Y: []float64{2e9}, Style: Model}}},
		"gaps": Figure{X: Axis{Label: long}, Y: Axis{Label: long}, Series: []Series{
			{Name: long, X: ramp(5, 1e5), Y: []float64{1, 2, nan, 3, -1}}, {Name: "<script> =1+1 $(x) 東京", X: ramp(100, 4e3), Y: ramp(100, 0.02)},
		}},
		"bars":    Figure{X: Axis{Label: "Scheme"}, Y: y, Categories: []string{"lru", "two words or more", "fifo", "ttl"}, Series: compared},
		"crowded": Figure{Y: y, Categories: []string{"lru", long, "an-unbreakable-name", "ttl"}, Series: many[:8]},
		"nothing": Figure{X: x, Y: y, Categories: []string{"a", "b", "c"}, Series: []Series{{Y: []float64{0, nan, 0}}}},
		"network": Network{Graph: g, Nodes: Quantity{"Hit ratio", ramp(len(g.Nodes), 0.05), 1}, Links: Quantity{"Load (KiB/s)", ramp(len(g.Links), 900), 0}},
	}
}

func (l label) bounds() box {
	length := textWidth(l.text, l.size)
	before := float64(l.anchor) * length
	if l.upright {
		return box{l.at.x - l.size/2, l.at.y + before - length, l.at.x + l.size/2, l.at.y + before}
	}
	return box{l.at.x - before, l.at.y - l.size/2, l.at.x - before + length, l.at.y + l.size/2}
}

// fault names what is clipped or overlaps.
func (s *scene) fault() string {
	inside := func(p point) bool { return p.x >= 0 && p.x <= s.width && p.y >= 0 && p.y <= s.height }
	for i, l := range s.labels {
		b := l.bounds()
		if !inside(point{b.left, b.top}) || !inside(point{b.right, b.bottom}) {
			return fmt.Sprintf("%q is clipped", l.text)
		}
		for _, other := range s.labels[:i] {
			if c := other.bounds(); b.left < c.right && c.left < b.right && b.top < c.bottom && c.top < b.bottom {
				return fmt.Sprintf("%q overlaps %q", l.text, other.text)
			}
		}
	}
	for _, shape := range s.shapes {
		if slices.ContainsFunc(shape.points, func(p point) bool { return !inside(p) }) {
			return fmt.Sprintf("%v is clipped", shape.points)
		}
	}
	return ""
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestSamples(t *testing.T) {
	for name, p := range samples(t) {
		t.Run(name, func(t *testing.T) {
			s, svg, pdf := must(p.draw()), must(p.SVG()), must(p.PDF())
			if fault := s.fault(); fault != "" || s.width != columnWidth {
				t.Errorf("%g pt wide; %s", s.width, fault)
			}
			if err := xml.Unmarshal(svg, new(struct{})); err != nil || bytes.Contains(svg, []byte("<script")) {
				t.Errorf("text did not stay text (%v):\n%s", err, svg)
			}
			if !bytes.Contains(pdf, []byte("/FontFile2")) {
				t.Error("the PDF embeds no font")
			}
			if !bytes.Equal(svg, must(p.SVG())) || !bytes.Equal(pdf, must(p.PDF())) {
				t.Error("a second drawing differs")
			}
			for extension, content := range map[string][]byte{".svg": svg, ".pdf": pdf} {
				if *gallery != "" {
					if err := os.WriteFile(filepath.Join(*gallery, name+extension), content, 0o666); err != nil {
						t.Error(err)
					}
				}
			}
		})
	}
}

func TestZerosAreDrawn(t *testing.T) {
	s := must(samples(t)["zeros"].draw())
	marks := slices.DeleteFunc(s.shapes, func(s shape) bool { return s.radius == 0 })
	zero := s.labels[slices.IndexFunc(s.labels, func(l label) bool { return l.text == "0" })]
	if len(marks) != 4 || slices.ContainsFunc(marks, func(m shape) bool { return m.points[0].y != zero.at.y }) {
		t.Errorf("want 4 marks at height %g, got %v", zero.at.y, marks)
	}
}

func TestAGapBreaksTheLine(t *testing.T) {
	p := plot{y: scale{log: true}}
	got := p.unbroken(Series{X: []float64{1, 2, 3, 4, 5, 6}, Y: []float64{1, 1, math.NaN(), 1, 0, 1}})
	if fmt.Sprint(got) != "[[0 1] [3] [5]]" {
		t.Errorf("got %v", got)
	}
}

func TestTicks(t *testing.T) {
	for want, s := range map[string]scale{
		"0 0.1 0.2 0.3":   newScale([]float64{0.3}, false, true, 3),
		"−10 0 10 20":     newScale([]float64{-3, 19}, false, true, 3),
		"0 1e9 2e9":       newScale([]float64{2e9}, false, true, 2),
		"20 50 100 200":   newScale([]float64{25, 200}, true, false, 6),
		"1e−6 0.001 1":    newScale([]float64{0, 1e-6, 1}, true, false, 1),
		"1 10 100 1000":   newScale([]float64{1, 900}, true, false, 6),
		"0 0.5 1":         newScale(nil, true, false, 2),
		"100 200 300 400": newScale([]float64{100, 400}, false, false, 3),
	} {
		if got := strings.Join(s.labels(), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestMismatchedSeriesIsRefused(t *testing.T) {
	_, err := Figure{Title: "f", Series: []Series{{Name: "s", X: []float64{1, 2}, Y: []float64{1}}}}.SVG()
	if err == nil || !strings.Contains(err.Error(), `series "s" has 1 values`) {
		t.Errorf("got %v", err)
	}
}

func TestNoFigureClipsOrOverlapsText(t *testing.T) {
	text := rapid.StringMatching(`([a-zW東]{1,30} ?){0,6}`)
	value := rapid.OneOf(rapid.Float64Range(-1e12, 1e12), rapid.Float64Range(0, 1), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		axis := func() Axis { return Axis{text.Draw(t, "label"), rapid.Bool().Draw(t, "log")} }
		f, n := Figure{X: axis(), Y: axis()}, rapid.IntRange(0, 20).Draw(t, "points")
		if rapid.Bool().Draw(t, "bars") {
			f.Categories = rapid.SliceOfN(text, n, n).Draw(t, "categories")
		}
		values := rapid.SliceOfN(value, n, n)
		for range rapid.IntRange(0, 6).Draw(t, "series") {
			f.Series = append(f.Series, Series{
				text.Draw(t, "name"), values.Draw(t, "x"), values.Draw(t, "y"), values.Draw(t, "interval"), Style(rapid.IntRange(0, 1).Draw(t, "style")),
			})
		}
		if fault := must(f.draw()).fault(); fault != "" {
			t.Fatal(fault)
		}
	})
}
