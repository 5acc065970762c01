package model

import "math"

// missStreams follows one object up its tree, given each cache's characteristic time T.
//
// A cache holds the object if a request reached it in the last T, and since the
// last update if updates remove it. So it misses when all its streams were silent
// for that long, and a child's stream is far from Poisson: its misses are at least
// the child's own T apart. The first request after an update, the cold miss, goes
// all the way to the origin. The others, warm misses, follow evictions.
type missStreams struct {
	*network
	// These are by router.
	times    []float64
	streams  []stream
	passed   []passage
	holdings []holding

	// The object in hand, and the ages that matter to its copies.
	class *routedClass
	since ages
	// missing is scratch: the chance of a miss for each child's request.
	missing []float64
}

// stream is the misses that leave a cache.
type stream struct {
	// warm is the rate of warm misses at each age.
	warm []float64
	// middles has, for each age, the middle of the cache's window.
	middles []between
	// gap is the least time between two misses.
	gap float64
}

// holding is the chance that an object has a slot, and how fast that grows with T: the rate of its evictions.
type holding struct{ held, evictions float64 }

func newMissStreams(n *network) *missStreams {
	routers := len(n.scenario.Graph.Nodes)
	m := &missStreams{
		network: n, times: make([]float64, routers), streams: make([]stream, routers),
		passed: make([]passage, routers), holdings: make([]holding, routers), missing: make([]float64, routers),
	}
	for _, router := range n.scenario.CacheNodes {
		m.streams[router] = stream{warm: make([]float64, len(n.ages)), middles: make([]between, len(n.ages))}
	}
	return m
}

func (m *missStreams) characteristicTimes() []float64 { return m.times }

func (m *missStreams) setTime(router int, time float64) {
	m.times[router], m.streams[router].gap = time, min(time, m.lifetime())
	for i, cell := range m.ages {
		m.streams[router].middles[i] = m.ages.locate(cell.age - time/2)
	}
}

func (m *missStreams) passages(class int) []passage {
	m.class, m.since = &m.classes[class], ageless
	if m.class.Rule == Removed {
		m.since = m.ages
	}
	for _, at := range m.class.tree.caches {
		p := &m.passed[at.router]
		*p = passage{lookups: m.class.Rate * at.direct}
		for _, child := range at.children {
			p.lookups += m.passed[child.router].misses
		}
		if !m.class.isCached() {
			p.misses, m.holdings[at.router] = p.lookups, holding{}
			continue
		}
		m.holdings[at.router], p.misses = m.retain(at)
		p.misses = min(p.misses, p.lookups)
		p.hits = p.lookups - p.misses
		switch m.class.Rule {
		case Validated:
			m.validate(at, p)
		case Expiring, Ignored:
			m.expire(at, p)
		}
	}
	return m.passed
}

// retain averages a cache's holding and its misses over the ages.
func (m *missStreams) retain(at *station) (h holding, misses float64) {
	time, all, warm := m.times[at.router], m.class.Rate*at.below, m.streams[at.router].warm
	for i, cell := range m.since {
		absent := math.Exp(-all * cell.age)
		cold, missed := all*absent, all*absent
		if cell.age > time {
			absent, missed = m.silence(at, i, time)
			h.evictions += cell.chance * missed
		}
		warm[i] = max(missed-cold, 0)
		h.held += cell.chance * (1 - absent)
		misses += cell.chance * missed
	}
	return h, misses
}

// silence gives the chance that no request reached a cache in a window that ends at
// the i-th age, and the rate of requests that find it so. It leaves in missing each
// child's chance of finding it so. For the cache's own consumers that is the first result.
func (m *missStreams) silence(at *station, i int, window float64) (silent, misses float64) {
	// A floor on each stream's silence lets it be divided out again.
	const leastSilence = 1e-12
	age, direct := m.since[i].age, m.class.Rate*at.direct
	silent = math.Exp(-direct * window)
	hazard := direct
	for _, child := range at.children {
		s := &m.streams[child.router]
		cold, coldInWindow, warmInWindow := 0.0, 0.0, s.warm[0]*window
		if len(m.since) > 1 {
			all := m.class.Rate * child.below
			unasked := math.Exp(-all * age)
			cold, coldInWindow = all*unasked, math.Exp(-all*(age-window))-unasked
			warmInWindow = m.streams[at.router].middles[i].of(s.warm) * window
		}
		quiet, quietBeforeMiss := s.quiet(window, coldInWindow, warmInWindow)
		if refreshes := m.passed[child.router].refreshes; refreshes > 0 {
			quiet *= math.Exp(-refreshes * window)
		}
		quiet = max(quiet, leastSilence)
		silent *= quiet
		hazard += (cold + s.warm[i]*quietBeforeMiss) / quiet
		m.missing[child.router] = quietBeforeMiss / quiet
	}
	for _, child := range at.children {
		m.missing[child.router] *= silent
	}
	return silent, silent * hazard
}

// quiet gives the chance that a window, with the given mean numbers of cold and warm
// misses, has none; and the same if a warm miss ends it. Up to the gap there is at
// most one miss, so chances add. Past it, misses are taken to come at a steady hazard.
func (s *stream) quiet(window, cold, warm float64) (anyTime, beforeMiss float64) {
	if window <= s.gap {
		return 1 - cold - warm, 1
	}
	inGap := warm * s.gap / window
	free := 1 - cold - inGap
	if free <= 0 {
		return 0, 0
	}
	beforeMiss = math.Exp(-(warm - inGap) / free)
	return free * beforeMiss, beforeMiss
}

// validate takes from a cache's hits those that find an old version. Any request
// whose route passes the cache leaves its copy current, even if it is not looked up there.
func (m *missStreams) validate(at *station, p *passage) {
	h := &m.holdings[at.router]
	current := m.class.Rate * at.direct * m.currentHits(at, h.held, m.class.Rate*at.below)
	for _, child := range at.children {
		// A child's miss says that its own consumers have not asked of late.
		from, others := m.passed[child.router], m.class.Rate*(at.below-child.below)
		current += from.misses * m.currentHits(at, 1-m.missing[child.router], others)
		p.refreshes += from.refreshes
	}
	// A refresh brings back an evicted copy as a miss does.
	h.evictions += p.refreshes * (1 - h.held)
	current = min(current, p.hits)
	p.refreshes += p.hits - current
	p.hits = current
}

// currentHits is the chance that a request finds a current copy, if it finds some
// copy with the chance held, and requests at the given rate keep that current.
func (m *missStreams) currentHits(at *station, held, rate float64) float64 {
	if held <= 0 {
		return 0
	}
	if held < 1 {
		rate = max(rate, -math.Log1p(-held)/m.times[at.router])
	}
	outdated := 0.0
	for _, cell := range m.ages {
		short := held + math.Expm1(-rate*cell.age)
		if cell.age > m.times[at.router] || short <= 0 {
			break
		}
		outdated += cell.chance * short
	}
	return held - outdated
}

// expire ends each copy's service at its lifetime, and counts its stale reads.
func (m *missStreams) expire(at *station, p *passage) {
	lifetime, window := m.lifetime(), m.streams[at.router].gap
	absent, misses := m.silence(at, 0, window)
	held, hits := 1-absent, p.lookups-misses
	for _, child := range at.children {
		p.stale += m.passed[child.router].stale
	}
	if held <= 0 || hits <= 0 {
		p.hits, p.misses, m.streams[at.router].warm[0] = 0, p.lookups, p.lookups
		return
	}
	// By Little's law a copy stays for held/misses, of which the window is certain.
	const longest = 1e100
	copyStay := stay{window, held, max(min(held/misses, longest)-window, 0) / held}
	served := copyStay.within(lifetime)
	hitsPerMiss := served * hits / held
	p.misses = p.lookups / (1 + hitsPerMiss)
	p.hits, m.streams[at.router].warm[0] = p.lookups-p.misses, p.misses

	outdated := 0.0
	for _, cell := range m.ages {
		if cell.age < lifetime {
			outdated += cell.chance * (1 - copyStay.within(cell.age)/served)
		}
	}
	// Each stream's hits stand for all the reads, current so far, that its caches go on to serve.
	exposed := m.class.Rate * at.direct * held
	for _, child := range at.children {
		exposed += (m.class.Rate*child.below - m.passed[child.router].stale) * max(1-m.missing[child.router], 0)
	}
	p.stale += exposed * p.hits / hits * outdated
}

// stay is the time that a copy is left in a cache: a certain part and, with the chance
// that it is asked for in that, an exponential one with the mean further.
type stay struct{ certain, asked, further float64 }

// within is the mean of the stay, cut off at limit.
func (s stay) within(limit float64) float64 {
	if limit <= s.certain || s.further == 0 {
		return min(limit, s.certain)
	}
	return s.certain - s.asked*s.further*math.Expm1(-(limit-s.certain)/s.further)
}
