package model

import (
	"math"
	"sort"

	"github.com/freshet-ndn/freshet/internal/workload"
)

const (
	// cellRatio is how much older each cell of ages is than the last.
	cellRatio = 1.2
	// firstCell is the first cell's part of the shortest time that matters.
	firstCell = 0.05
	// lastCell is the chance that is left to the cell of the greatest ages.
	lastCell = 1e-4
	// maxCells ends a heavy tail. It spans 31 orders of magnitude.
	maxCells = 400
)

// ages is the distribution of the time since an object's last update, in order.
type ages []ageCell

// ageCell is a stretch of ages: its middle, its width, and the chance of an age in it.
type ageCell struct{ age, width, chance float64 }

// partBelow is how much of the cell is younger than limit.
func (c ageCell) partBelow(limit float64) float64 { return min(max(0.5+(limit-c.age)/c.width, 0), 1) }

// ageless is the ages of an object whose copies no update removes.
var ageless = ages{{age: math.Inf(1), chance: 1}}

// newAges resolves every time from shortest up.
func newAges(intervals *workload.Intervals, shortest float64) ages {
	if intervals == nil {
		return ageless
	}
	var cells ages
	from, to, left := 0.0, firstCell*min(shortest, intervals.Mean()), 1.0
	for left > lastCell && len(cells) < maxCells {
		beyond := intervals.Residual(to)
		cells = append(cells, ageCell{(from + to) / 2, to - from, left - beyond})
		from, to, left = to, to*cellRatio, beyond
	}
	return append(cells, ageCell{(from + to) / 2, to - from, left})
}

// between is a place among the cells, to interpolate at.
type between struct {
	lower, upper int
	part         float64
}

func (a ages) locate(age float64) between {
	upper := sort.Search(len(a)-1, func(i int) bool { return a[i].age >= age })
	if upper == 0 {
		return between{}
	}
	return between{upper - 1, upper, (age - a[upper-1].age) / (a[upper].age - a[upper-1].age)}
}

func (b between) of(values []float64) float64 {
	return values[b.lower] + b.part*(values[b.upper]-values[b.lower])
}
