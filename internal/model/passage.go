package model

import "math"

const (
	// reach is how many deviations from its mean a crowd is followed.
	reach = 8
	// smallCapacity is the largest whose crowd is followed from age 0, as it is far from normal near there.
	smallCapacity = 64
	// maxDeviation bounds the states of a chain. A crowd that varies more has a
	// mean above a million, and so is within a thousandth of it.
	maxDeviation = 1000
	// One step moves the mean by at most meanStep deviations, and the age by at most ageStep of itself.
	meanStep, ageStep = 0.25, 0.06
)

// retainByPassage evicts a copy when the number of newer ones first reaches the capacity.
func (c Cache) retainByPassage() *retention {
	w := newWindow(c.Groups, c.Intervals)
	if c.holdsAll() || !w.approach(c.Capacity) || w.crowd().variance > maxDeviation*maxDeviation {
		return c.retainByMean()
	}
	r := &retention{kept: make([]history, len(c.Groups)), meanTime: w.age}
	for i := range r.kept {
		r.kept[i] = w.history(i)
	}
	before := append([]history(nil), r.kept...)

	allRequests := 0.0
	for _, m := range w.members {
		allRequests += m.count * m.rate
	}

	now := w.crowd()
	cramped, exact, roomy := newChain(now, c.Capacity-1), newChain(now, c.Capacity), newChain(now, c.Capacity+1)
	for roomy.survival > negligible && !w.isSettled() {
		start, step, survival := w.age, w.step(now), exact.survival
		w.grow(start + stageShare*step)
		stage := w.crowd()
		w.grow(start + step)
		now = w.crowd()

		below, at, above := cramped.advance(stage, now, step), exact.advance(stage, now, step), roomy.advance(stage, now, step)
		for i := range r.kept {
			after := w.history(i)
			own := (before[i].asked + after.asked) / 2
			if w.members[i].leaves {
				own = (before[i].valid + after.valid) / 2
			}
			share := withoutOwn(below, at, above, own)
			if c.Capacity == 1 {
				// Any request for another object evicts, so no approximation is needed.
				share = math.Exp(-max(allRequests-w.members[i].rate, 0) * (start + step/2))
			}
			r.kept[i].add(before[i], after, share)
			before[i] = after
		}
		r.evictions = append(r.evictions, eviction{start + step/2, survival - exact.survival})
		r.meanTime += step * at
	}
	if exact.survival > negligible {
		r.meanTime += exact.survival / exact.hazard(now)
	}
	return r
}

// withoutOwn takes an object out of the crowd, which counts it with the chance own.
// It is given the survivals for one slot fewer, for the capacity, and for one more:
// the first difference removes the object's mean, and the second its variance.
func withoutOwn(below, at, above, own float64) float64 {
	return min(max(at+own*(above-at)-own*(1-own)*(above-2*at+below), 0), 1)
}

// add counts a share of what happened between two ages.
func (h *history) add(before, after history, share float64) {
	h.asked += share * (after.asked - before.asked)
	h.valid += share * (after.valid - before.valid)
	h.removals += share * (after.removals - before.removals)
}

// approach grows the window until the crowd might reach the capacity, and reports whether it ever does.
func (w *window) approach(capacity int) bool {
	for capacity > smallCapacity {
		c := w.crowd()
		gap := float64(capacity) - c.mean - c.span()
		if gap < 1 {
			break
		}
		if w.isSettled() {
			return false
		}
		w.grow(min(w.age+gap/2/c.growth, w.doubled()))
	}
	return true
}

// span is how far from its mean the crowd may be found.
func (c crowd) span() float64 { return reach * (math.Sqrt(c.variance) + 1) }

func (w *window) step(c crowd) float64 {
	const leastDeviation = 0.2
	byMean := meanStep * max(math.Sqrt(c.variance), leastDeviation) / c.growth
	return min(byMean, ageStep*max(w.age, w.firstAge))
}

// chain is the distribution of a birth-death process with a crowd's mean,
// variance and turnover, over the paths that have stayed below a barrier.
type chain struct {
	// chances[i] is for lowest+i copies. A birth from the last is an eviction.
	chances  []float64
	lowest   float64
	survival float64

	stage, pivots []float64
}

func newChain(c crowd, barrier int) *chain {
	lowest := max(0, math.Floor(c.mean-c.span()))
	states := barrier - int(lowest)
	ch := &chain{lowest: lowest, survival: 1, chances: make([]float64, states), stage: make([]float64, states), pivots: make([]float64, states)}
	if states == 0 {
		ch.survival = 0
		return ch
	}
	if c.mean == 0 {
		ch.chances[0] = 1
		return ch
	}
	// A narrower bell would lose its mean between whole numbers.
	const leastVariance = 0.25
	total := 0.0
	for i := range ch.chances {
		off := lowest + float64(i) - c.mean
		ch.chances[i] = math.Exp(-off * off / 2 / max(c.variance, leastVariance))
		total += ch.chances[i]
	}
	for i := range ch.chances {
		ch.chances[i] /= total
	}
	return ch
}

func (ch *chain) birth(c *crowd, i int) float64 {
	return max(0, c.arrivals-c.crowding*(ch.lowest+float64(i)-c.mean))
}

func (ch *chain) death(c *crowd, i int) float64 {
	if i == 0 {
		return 0
	}
	return max(0, c.departures+c.shedding*(ch.lowest+float64(i)-c.mean))
}

// hazard is the rate of eviction among the paths that are left.
func (ch *chain) hazard(c crowd) float64 {
	last := len(ch.chances) - 1
	return ch.birth(&c, last) * max(ch.chances[last], 0) / ch.survival
}

// stageShare is where in a step Alexander's two-stage implicit method has its first
// stage. The method is of second order, and stable however fast the crowd turns over.
const stageShare = 1 - math.Sqrt2/2

// advance takes one step, and returns the mean survival over it.
func (ch *chain) advance(stage, end crowd, step float64) float64 {
	copy(ch.stage, ch.chances)
	ch.implicitStep(ch.stage, &stage, stageShare*step)
	for i, chance := range ch.chances {
		ch.chances[i] += (ch.stage[i] - chance) * (1 - stageShare) / stageShare
	}
	ch.implicitStep(ch.chances, &end, stageShare*step)
	total := 0.0
	for _, chance := range ch.chances {
		total += chance
	}
	before := ch.survival
	ch.survival = min(max(total, 0), before)
	return (before + ch.survival) / 2
}

// implicitStep takes x one backward Euler step on. Its tridiagonal elimination has
// no subtraction, so no probability is lost where rates dwarf the step.
func (ch *chain) implicitStep(x []float64, c *crowd, step float64) {
	var stayed, carried float64
	for i := range x {
		birth, excess := step*ch.birth(c, i), 1+step*ch.death(c, i)*stayed
		ch.pivots[i] = 1 / (excess + birth)
		x[i] += carried
		stayed, carried = excess*ch.pivots[i], birth*ch.pivots[i]*x[i]
	}
	fallen := 0.0
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] + fallen) * ch.pivots[i]
		fallen = step * ch.death(c, i) * x[i]
	}
}
