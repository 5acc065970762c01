package model

import "math"

// traffic sums what requests do a second.
type traffic struct {
	requests, lookups, hits, stale float64
	// fetches are the misses of all caches.
	fetches float64
	// travelled is the way of the answers' bytes, and the one-way time that reads wait for.
	travelled way
	origin    Load
}

func (t *traffic) add(times float64, other traffic) {
	t.requests += times * other.requests
	t.lookups += times * other.lookups
	t.hits += times * other.hits
	t.stale += times * other.stale
	t.travelled.add(times, other.travelled)
	t.origin.Answers += times * other.origin.Answers
	t.origin.Pushes += times * other.origin.Pushes
	t.origin.Signals += times * other.origin.Signals
}

func (n *network) prediction(solved solvedNetwork, equations Equations) *Prediction {
	s := n.scenario
	exposures := map[*tree]exposure{}
	for _, t := range n.trees {
		exposures[t] = n.newExposure(t, solved.characteristicTimes())
	}
	total := traffic{origin: Load{ObjectSize: s.Catalog.Size}}
	for i, class := range n.classes {
		one := class.traffic(solved.passages(i))
		if class.isCached() && (class.Rule == Pushed || class.Rule == Removed) {
			n.addUpdates(&one.origin, class, exposures[class.tree])
			if equations == Refined && s.Consistency.Scheme != strict {
				n.addRecalls(&one, class, exposures[class.tree])
			}
		}
		total.add(float64(class.Count), one)
	}
	if s.Consistency.Scheme == strict {
		total.origin.Signals += float64(len(n.trees)) * grantsPerTerm / s.Consistency.Lease.Seconds()
	}
	const roundTripMs = 2 * 1000
	p := &Prediction{
		HitRatio:      min(total.hits/total.requests, 1),
		Origin:        total.origin,
		StaleShare:    new(min(total.stale, total.hits) / total.requests),
		HopsMean:      new(total.travelled.hops / total.requests),
		LatencyMsMean: new(roundTripMs * total.travelled.delay / total.requests),
	}
	if total.lookups > 0 {
		p.LookupHitRatio = min(total.hits/total.lookups, 1)
	}
	return p
}

// traffic sums the passages of one object.
func (c routedClass) traffic(passages []passage) traffic {
	t := traffic{requests: c.Rate, origin: Load{Answers: c.Rate * c.tree.bypass}}
	t.travelled.add(c.Rate, c.tree.approach)
	for _, at := range c.tree.caches {
		p := passages[at.router]
		t.lookups += p.lookups
		t.hits += p.hits
		t.fetches += p.misses
		t.travelled.add(p.misses+p.refreshes, at.onward)
	}
	for _, at := range c.tree.top {
		p := passages[at.router]
		t.origin.Answers += p.misses + p.refreshes
		t.stale += p.stale
	}
	if c.Rule == Validated {
		// Every hit waits for the origin's confirmation.
		t.origin.Signals, t.travelled.delay = t.hits, c.Rate*c.tree.whole.delay
	}
	return t
}

// exposure says whether any router holds an object. A request leaves a copy somewhere
// for the longest characteristic time on its way: its reach.
type exposure struct {
	// reach is the mean over all requests.
	reach float64
	// byAge has, for each age, the mean of the reach cut off at that age, and the share of requests whose reach is longer.
	byAge []struct{ reach, longer float64 }
}

func (n *network) newExposure(t *tree, times []float64) exposure {
	e := exposure{byAge: make([]struct{ reach, longer float64 }, len(n.ages))}
	above := make([]float64, len(times))
	for i := len(t.caches) - 1; i >= 0; i-- {
		at := t.caches[i]
		reach := max(above[at.router], times[at.router])
		for _, child := range at.children {
			above[child.router] = reach
		}
		if at.direct == 0 {
			continue
		}
		e.reach += at.direct * reach
		for k, cell := range n.ages {
			e.byAge[k].reach += at.direct * min(reach, cell.age)
			e.byAge[k].longer += at.direct * cell.partBelow(reach)
		}
	}
	return e
}

// held is the chance that some router has a copy that no update removes.
func (e exposure) held(rate float64) float64 { return -math.Expm1(-rate * e.reach) }

// addUpdates adds what an object's updates make its origin send: one packet each, if any router holds it.
func (n *network) addUpdates(load *Load, class routedClass, e exposure) {
	if n.intervals == nil {
		return
	}
	// The rates of updates that find a copy, and of those that follow any request that met a cache.
	var findCopy, afterRequest float64
	cached := class.Rate * (1 - class.tree.bypass)
	for k, cell := range n.ages {
		findCopy += cell.chance * class.Rate * e.byAge[k].longer * math.Exp(-class.Rate*e.byAge[k].reach)
		afterRequest += cell.chance * cached * math.Exp(-cached*cell.age)
	}
	held := e.held(class.Rate)
	// Strict hears of an eviction only when the next update is acknowledged, and commits each push that found a copy.
	switch isStrict := n.scenario.Consistency.Scheme == strict; {
	case class.Rule == Removed && isStrict:
		load.Signals += afterRequest
	case class.Rule == Removed:
		load.Signals += findCopy
	case isStrict:
		load.Pushes += held/n.intervals.Mean() + (1-held)*afterRequest
		load.Signals += held / n.intervals.Mean()
	default:
		load.Pushes += held / n.intervals.Mean()
	}
}

// addRecalls turns a hit into a miss each time that the origin's table drops an object that no router has fetched for its expiry.
func (n *network) addRecalls(t *traffic, class routedClass, e exposure) {
	expiry := n.scenario.Consistency.TableExpiry.Seconds()
	if expiry == 0 || t.hits <= 0 {
		return
	}
	// Fetches are taken as Poisson. A copy that only its last fetch kept is gone before the expiry if its reach is shorter.
	lapses := e.held(class.Rate) / expiry
	if fetched := t.fetches * expiry; fetched > 0 {
		lapses *= fetched / math.Expm1(fetched)
	}
	if e.reach < expiry {
		lapses *= math.Pow(e.held(class.Rate), expiry/e.reach)
	}
	if class.Rule == Removed && n.intervals != nil {
		lapses *= n.intervals.Residual(expiry)
	}
	recalls := lapses / (1 + lapses/t.hits)
	t.hits -= recalls
	t.origin.Answers += recalls
	t.origin.Signals += recalls
}
