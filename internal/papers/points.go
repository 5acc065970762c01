package papers

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// Results is the points of each experiment that has run, by its name.
type Results map[string]points

// point is one setting of an experiment, with what was simulated and predicted there.
type point struct {
	settings map[string]string
	// figures has the simulator's keys, and those of predictions behind a source's prefix.
	figures map[string]float64
	// ranks has the hit ratios of a single cache's most popular objects.
	ranks map[source]curve
}

type curve struct{ x, y []float64 }

// source is where a figure comes from, as the prefix of its key.
type source string

const (
	simulated source = ""
	equations source = "paper_"
	refined   source = "refined_"
)

// number reads a setting as a number, in seconds if it is a duration and in percent if it is a share.
func (p point) number(key string) float64 {
	text := p.settings[key]
	if n, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64); err == nil {
		return n
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		panic("papers: " + key + " is not varied over numbers")
	}
	return d.Seconds()
}

func (p point) figure(key string) float64 {
	figure, known := p.figures[key]
	if !known {
		panic("papers: no figure " + key)
	}
	return figure
}

// points are in the order of their sweep, so those of two schemes pair up.
type points []point

// where keeps the points that have all the settings, each given as key=value.
func (ps points) where(settings ...string) points {
	return ps.filter(func(p point) bool {
		return !slices.ContainsFunc(settings, func(setting string) bool {
			key, value, _ := strings.Cut(setting, "=")
			return p.settings[key] != value
		})
	})
}

func (ps points) filter(keep func(point) bool) points {
	return slices.DeleteFunc(slices.Clone(ps), func(p point) bool { return !keep(p) })
}

func (ps points) each(value func(point) float64) []float64 {
	values := make([]float64, len(ps))
	for i, p := range ps {
		values[i] = value(p)
	}
	return values
}

func (ps points) figure(key string) []float64 {
	return ps.each(func(p point) float64 { return p.figure(key) })
}

// variant is one of the things that a paper compares.
type variant struct {
	name     string
	settings []string
}

func (ps points) under(v variant) points { return ps.where(v.settings...) }

// of is a variant's figure at each of its points.
func (ps points) of(v variant, figure string) []float64 { return ps.under(v).figure(figure) }

// lead is how far a's figure is above b's at each point, as a part of b's.
func (ps points) lead(a, b variant, figure string) []float64 {
	return excess(ps.of(a, figure), ps.of(b, figure))
}

// leadOverAll is a's least lead over the others at each point.
func (ps points) leadOverAll(a variant, figure string, others ...variant) []float64 {
	best := ps.of(others[0], figure)
	for _, other := range others[1:] {
		best = pairwise(best, ps.of(other, figure), func(x, y float64) float64 { return max(x, y) })
	}
	return excess(ps.of(a, figure), best)
}

// savingOverAll is how far a's figure is below the lowest of the others at each point.
func (ps points) savingOverAll(a variant, figure string, others ...variant) []float64 {
	best := ps.of(others[0], figure)
	for _, other := range others[1:] {
		best = pairwise(best, ps.of(other, figure), func(x, y float64) float64 { return min(x, y) })
	}
	return negated(excess(ps.of(a, figure), best))
}
