// Package chart draws figures for papers, as SVG and PDF: a column wide, and
// legible in grey. The same figure always gives the same bytes.
package chart

import (
	"fmt"
	"math"
	"slices"
)

// Limits on one figure.
const (
	MaxSeries     = 64
	MaxPoints     = 100_000 // in a series
	MaxCategories = 200
)

// Style says where a series comes from.
type Style int

const (
	// Measured values are marks, joined by a line unless a Model series has the same name.
	Measured Style = iota
	// Model values are a line, or a diamond on a bar.
	Model
)

// Figure is a chart of lines or, if it has Categories, of grouped bars.
type Figure struct {
	// Title names the file's document. It is not drawn, since a paper has captions.
	Title      string
	X, Y       Axis
	Categories []string
	Series     []Series
}

// Axis describes a scale. Its range is that of the data; a linear Y axis includes 0.
type Axis struct {
	Label string // with its unit
	// Log leaves out values that are not positive. If none is, the axis is linear.
	Log bool
}

// Series is one curve, or one bar in each group. Series of one name look alike
// and share a legend entry. A value that is NaN or infinite leaves a gap.
type Series struct {
	Name     string
	X        []float64 // unused for bars, where Y goes by category
	Y        []float64
	Interval []float64 // half-widths around a measured Y, or nil
	Style    Style
}

// SVG returns an <svg> element, fit for a file of its own or for an HTML page.
func (f Figure) SVG() ([]byte, error) { return render(f.draw, (*scene).svg) }

// PDF returns a document of one page, with its font embedded.
func (f Figure) PDF() ([]byte, error) { return render(f.draw, (*scene).pdf) }

func render(draw func() (*scene, error), encode func(*scene) ([]byte, error)) ([]byte, error) {
	s, err := draw()
	if err != nil {
		return nil, err
	}
	return encode(s)
}

func (f Figure) hasBars() bool { return len(f.Categories) > 0 }

func (f Figure) check() error {
	if len(f.Series) > MaxSeries || len(f.Categories) > MaxCategories {
		return fmt.Errorf("figure %q has %d series and %d categories; the limits are %d and %d",
			f.Title, len(f.Series), len(f.Categories), MaxSeries, MaxCategories)
	}
	for _, s := range f.Series {
		places := len(s.X)
		if f.hasBars() {
			places = len(f.Categories)
		}
		switch {
		case places > MaxPoints:
			return fmt.Errorf("figure %q: series %q has %d points; the limit is %d", f.Title, s.Name, places, MaxPoints)
		case len(s.Y) != places || s.Interval != nil && len(s.Interval) != places:
			return fmt.Errorf("figure %q: series %q has %d values and %d intervals for %d places", f.Title, s.Name, len(s.Y), len(s.Interval), places)
		}
	}
	return nil
}

// names lists the series' names, each once, in order of appearance.
func (f Figure) names() (names []string) {
	for _, s := range f.Series {
		if !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

func (f Figure) has(name string, style Style) bool {
	return slices.ContainsFunc(f.Series, func(s Series) bool { return s.Name == name && s.Style == style })
}

// compares reports whether a name has both a measurement and a model.
func (f Figure) compares(name string) bool { return f.has(name, Measured) && f.has(name, Model) }

func (s Series) halfWidth(i int) float64 {
	if s.Interval == nil || !finite(s.Interval[i]) {
		return 0
	}
	return math.Abs(s.Interval[i])
}

// finite also refuses values so large that a difference of two could overflow.
func finite(v float64) bool { return math.Abs(v) < 1e300 }
