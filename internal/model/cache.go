// Package model predicts a scenario's figures from equations, with no
// simulation. docs/model.md derives them.
package model

import (
	"math"

	"github.com/freshet-ndn/freshet/internal/workload"
)

// Equations chooses how the time to eviction is found.
type Equations int

const (
	// Refined lets the number of copies ahead of an object vary by chance.
	Refined Equations = iota
	// Paper takes that number for its mean, as Zheng et al. (IEEE TPDS 33(3), 2022) do.
	Paper
)

// Rule is what becomes of an object's copy when the object changes.
type Rule int

const (
	Uncached  Rule = iota // there is no copy
	Pushed                // it is replaced in place
	Removed               // it leaves the cache
	Validated             // it keeps its slot, but the next read of it misses
	Expiring              // it is served, stale, until Cache.TTL after it came
	Ignored               // it is served, stale, until it is evicted
)

// Class is Count objects that are alike, each with Poisson requests at Rate a second.
type Class struct {
	Count int
	Rate  float64
	Rule  Rule
}

// Cache is one LRU cache and its requests. Times are in seconds.
type Cache struct {
	Capacity int
	Groups   []Class
	// Intervals is nil if content never changes.
	Intervals *workload.Intervals
	TTL       float64
	// Expiry, unless 0, is how long after its fetch the origin recalls a Pushed or Removed copy.
	Expiry float64
}

// Outcome is what one object of a class can expect in the long run.
type Outcome struct {
	// Hit is the chance that a read is answered from the cache, and Stale that it is so with an old version.
	Hit, Stale float64
	// Held is the chance that the object has a slot.
	Held float64
	// Pushes and Removals are what the origin sends a second, if it hears of every eviction.
	Pushes, Removals float64
}

// Solution has an Outcome for each of a cache's Groups.
type Solution struct {
	Groups []Outcome
	// CharacteristicTime is the mean time from an object's last request to its
	// eviction, were it never removed. It is +Inf if the cache does not fill.
	CharacteristicTime float64
	// Occupancy is the mean number of slots in use.
	Occupancy float64
}

// Solve predicts the cache's steady state.
func (c Cache) Solve(equations Equations) Solution {
	solution := Solution{Groups: make([]Outcome, len(c.Groups))}
	if c.Capacity == 0 {
		return solution
	}
	var r *retention
	if equations == Refined {
		r = c.retainByPassage()
	} else {
		r = c.retainByMean()
	}
	stays := newStays(c, r.evictions)
	for i, class := range c.Groups {
		if class.isCached() {
			solution.Groups[i] = c.outcome(class, r.kept[i], stays)
			solution.Occupancy += float64(class.Count) * solution.Groups[i].Held
		}
	}
	solution.CharacteristicTime = r.meanTime
	solution.Occupancy = min(solution.Occupancy, float64(c.Capacity))
	return solution
}

func (c Class) isCached() bool { return c.Rule != Uncached && c.Rate > 0 && c.Count > 0 }

// holdsAll reports whether every object that may be cached has a slot of its own.
func (c Cache) holdsAll() bool {
	objects := 0
	for _, class := range c.Groups {
		if class.isCached() {
			objects += class.Count
		}
	}
	return objects <= c.Capacity
}

func (c Cache) outcome(class Class, kept history, stays *stays) Outcome {
	asked, valid := min(kept.asked, 1), min(kept.valid, 1)
	o := Outcome{Hit: asked, Held: asked}
	switch class.Rule {
	case Validated:
		o.Hit = valid
	case Expiring:
		o.Hit, o.Stale = stays.expiring(class.Rate, asked)
		// Stays are the cache's average, which flatters a rare object in a tiny cache. A hit needs a copy.
		o.Hit, o.Stale = min(o.Hit, asked), min(o.Stale, asked)
	case Ignored:
		o.Stale = stays.ignored(class.Rate, asked)
	case Pushed:
		o.Hit, o.Removals = stays.recalled(class, asked, asked)
		o.Held = o.Hit
		if c.Intervals != nil {
			o.Pushes = o.Held / c.Intervals.Mean()
		}
	case Removed:
		o.Hit, o.Removals = stays.recalled(class, asked, valid)
		o.Held = o.Hit
		if valid > 0 {
			o.Removals += kept.removals * o.Hit / valid
		}
	}
	return o
}

// Validities gives, for each group, the chance that an object has not changed
// since its last request. It is the hit probability under removal, were there no eviction.
func (c Cache) Validities() []float64 {
	groups := make([]Class, len(c.Groups))
	for i, class := range c.Groups {
		groups[i] = Class{class.Count, class.Rate, Removed}
	}
	w := newWindow(groups, c.Intervals)
	w.settle()
	validities := make([]float64, len(groups))
	for i := range groups {
		h := w.history(i)
		// Near 1 it is found from its complement, which has more digits there.
		if validities[i] = h.valid; h.valid > 0.5 {
			validities[i] = 1 - h.removals/groups[i].Rate
		}
	}
	return validities
}

// retention is how long a cache keeps copies that nobody asks for.
type retention struct {
	// kept is each group's history, counting only last requests whose copy was not evicted since.
	kept []history
	// evictions is the distribution of the time to eviction, in order of age. What is missing from 1 is never evicted.
	evictions []eviction
	meanTime  float64
}

type eviction struct{ age, chance float64 }

// retainByMean evicts at the age when the mean number of newer copies equals the capacity.
func (c Cache) retainByMean() *retention {
	w := newWindow(c.Groups, c.Intervals)
	r := &retention{kept: make([]history, len(c.Groups)), meanTime: math.Inf(1)}
	if c.holdsAll() {
		w.settle()
	} else if w.fill(float64(c.Capacity)) {
		r.meanTime, r.evictions = w.age, []eviction{{w.age, 1}}
	}
	for i := range r.kept {
		r.kept[i] = w.history(i)
	}
	return r
}
