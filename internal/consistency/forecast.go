package consistency

import (
	"math"
	"slices"
)

const (
	precision      = 1e-4
	maxNewtonSteps = 40
	// longestStay stands for that in a cache which never fills.
	longestStay = 1e9
)

// forecast predicts an origin's hit ratio. It takes the caches below the origin for
// an even tree of equal LRU caches, each with as many readers of its own. In each,
// a copy stays for a fixed time after its last read
// (Che's approximation). Rates are a second, and times in seconds.
type forecast struct {
	// levels counts the caches at each distance from the origin, nearest first. None is zero.
	levels []int
	// cachesOthers is whether objects that are not pushed are cached until they change.
	cachesOthers bool

	// bands is the ranked objects, most popular first.
	bands []band
	// unranked is the rate of reads of all other objects, none of which is read twice in a stay.
	unranked float64
	// updates is the rate at which one copy is outdated.
	updates float64

	classes []class
}

// band is objects of neighbouring ranks.
type band struct {
	objects int
	// rate is that of the reads of each.
	rate float64
}

// class is the objects of a band that are pushed, or those that are cached but not pushed.
type class struct {
	band          int
	objects, rate float64
	pushed        bool
	// removals is the rate at which a copy is removed, and arrivals that of an object's reads at the cache being solved.
	removals, arrivals float64
	// miss is the chance that a read gets past the caches solved so far.
	miss float64
}

// solve gives each class's chance of a miss, if so many objects are pushed into
// caches of that capacity. The next call overwrites the result.
func (f *forecast) solve(pushed int, capacity float64) []class {
	f.classify(pushed)
	var caches, below float64
	for _, n := range f.levels {
		caches += float64(n)
	}
	// served is the share of all readers whose way leads through one cache of the level.
	own, served := 1/caches, 0.0
	for _, n := range slices.Backward(f.levels) {
		children, child := below/float64(n), served
		below, served = float64(n), own+children*child
		for i := range f.classes {
			c := &f.classes[i]
			c.arrivals = c.rate * (own + children*child*c.miss)
		}
		stays := f.stays(capacity, f.unranked*served)
		for i := range f.classes {
			c := &f.classes[i]
			missed := own * (1 - stays.held(c.arrivals, c.removals))
			if children > 0 && c.miss > 0 {
				// A child's miss finds only what others brought. It tends to follow an update, which removed this copy too.
				others := c.arrivals - min(children, 1)*child*c.miss*c.rate
				missed += children * child * c.miss * (1 - stays.held(others, c.removals/c.miss))
			}
			c.miss = missed / served
		}
	}
	return f.classes
}

func (f *forecast) classify(pushed int) {
	f.classes = f.classes[:0]
	for i, b := range f.bands {
		inBand := min(pushed, b.objects)
		if pushed -= inBand; inBand > 0 {
			f.classes = append(f.classes, class{band: i, objects: float64(inBand), pushed: true, rate: b.rate})
		}
		if f.cachesOthers && inBand < b.objects {
			f.classes = append(f.classes, class{band: i, objects: float64(b.objects - inBand), removals: f.updates, rate: b.rate})
		}
	}
}

// stays is two times that a copy is equally likely to stay.
type stays struct{ short, long float64 }

func (s stays) held(reads, removals float64) float64 {
	return (held(reads, removals, s.short) + held(reads, removals, s.long)) / 2
}

// stays allows for removals making the room taken vary, by a standard deviation
// each way. Without that, a cache that is just full on average seems to evict nothing.
func (f *forecast) stays(capacity, unranked float64) stays {
	if !f.cachesOthers {
		stay := f.stay(capacity, 0)
		return stays{stay, stay}
	}
	stay := f.stay(capacity, unranked)
	variance := unranked * within(stay, f.updates)
	for i := range f.classes {
		c := &f.classes[i]
		chance := held(c.arrivals, c.removals, stay)
		variance += c.objects * chance * (1 - chance)
	}
	deviation := math.Sqrt(max(variance, 0))
	return stays{f.stay(capacity-deviation, unranked), f.stay(capacity+deviation, unranked)}
}

// stay is how long a copy stays in a cache that gets the classes' arrivals, and unranked reads at that rate.
func (f *forecast) stay(capacity, unranked float64) float64 {
	// The room taken is concave in the stay, so Newton's method climbs to the capacity from below.
	var stay float64
	for range maxNewtonSteps {
		room := unranked * within(stay, f.updates)
		slope := unranked - room*f.updates
		for i := range f.classes {
			c := &f.classes[i]
			chance := held(c.arrivals, c.removals, stay)
			room += c.objects * chance
			slope += c.objects * (c.arrivals - chance*(c.arrivals+c.removals))
		}
		if capacity-room <= capacity*precision {
			break
		}
		if slope*longestStay <= capacity-room {
			return longestStay
		}
		stay += (capacity - room) / slope
	}
	return stay
}

// hits gives the hits a second.
func (f *forecast) hits(pushed int, capacity float64) (hits float64) {
	for _, c := range f.solve(pushed, capacity) {
		hits += c.objects * c.rate * (1 - c.miss)
	}
	return hits
}

// held is the chance that an object is in a cache: that it was read within the stay, and not removed since.
func held(reads, removals, stay float64) float64 { return reads * within(stay, reads+removals) }

// within is the mean time to the first event at a rate, cut off at limit.
func within(limit, rate float64) float64 {
	if rate == 0 {
		return limit
	}
	return -math.Expm1(-rate*limit) / rate
}
