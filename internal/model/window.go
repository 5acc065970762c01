package model

import (
	"math"

	"github.com/freshet-ndn/freshet/internal/workload"
)

// negligible is the relative size at which the rest of an integral is dropped.
const negligible = 1e-10

// window is a stretch of time that only grows, and what happens to each class
// within it. Every equation of the model is an integral over its age.
type window struct {
	age float64
	// unchanged is the chance of no update in the window.
	unchanged float64
	members   []member
	updates   updates
	// firstAge is short enough that no object is likely to be asked for in it.
	firstAge float64
	nodes    []node
}

// member is a class's state. Its three chances add up to 1, and are kept apart
// since any of them may be too small to survive a subtraction.
type member struct {
	count, rate float64
	// perishes is set if updates matter to its hits, and leaves if they free its slot.
	perishes, leaves bool
	// idle: no request in the window. valid: no update since the last request. lost: an update since.
	idle, valid, lost float64
}

// history is the chance of a request in the window; that of one with no update
// since; and the rate of updates that are the first since such a request.
type history struct{ asked, valid, removals float64 }

func newWindow(groups []Class, intervals *workload.Intervals) *window {
	w := &window{unchanged: 1, members: make([]member, len(groups)), updates: newUpdates(intervals), firstAge: math.MaxFloat64}
	for i, class := range groups {
		if class.isCached() {
			perishes := intervals != nil && (class.Rule == Removed || class.Rule == Validated)
			w.members[i] = member{count: float64(class.Count), rate: class.Rate, perishes: perishes, leaves: perishes && class.Rule == Removed, idle: 1}
			w.firstAge = min(w.firstAge, 0.5/class.Rate)
		}
	}
	return w
}

// grow extends the window to an age of at most doubled().
func (w *window) grow(age float64) {
	w.nodes = w.updates.quadrature(w.nodes[:0], w.age, age)
	for i := range w.members {
		m := &w.members[i]
		if m.idle == 0 {
			continue
		}
		asked := -m.idle * math.Expm1(-m.rate*(age-w.age))
		if m.perishes {
			var valid, lost float64
			for _, n := range w.nodes {
				density := m.rate * math.Exp(-m.rate*n.age) * n.weight
				valid += density * n.unchanged
				lost += density * (1 - n.unchanged)
			}
			m.valid += valid
			m.lost += lost
		} else {
			m.valid += asked
		}
		// Past this, nothing that is left can show in a float64 beside 1.
		const spent = 1e-30
		if m.idle -= asked; m.idle < spent {
			m.idle = 0
		}
	}
	w.age, w.unchanged = age, w.updates.unchanged(age)
}

func (w *window) doubled() float64 { return max(2*w.age, w.firstAge) }

// isSettled reports whether a longer window would change no hit and no slot.
func (w *window) isSettled() bool {
	for i := range w.members {
		m := &w.members[i]
		rest := m.idle
		if m.leaves {
			rest *= w.unchanged
		}
		if rest > negligible*m.valid {
			// Only a rate near the smallest float64 can outlast this.
			return w.age > math.MaxFloat64/8
		}
	}
	return true
}

func (w *window) settle() {
	for !w.isSettled() {
		w.grow(w.doubled())
	}
}

// fill grows the window until the mean number of copies that it brings is
// capacity. If that never happens, it settles and reports false.
func (w *window) fill(capacity float64) bool {
	// The mean is concave in the age, so Newton's method never overshoots.
	for !w.isSettled() {
		c := w.crowd()
		next := w.age + (capacity-c.mean)/c.growth
		if c.mean >= capacity || next <= w.age*(1+negligible) {
			return true
		}
		w.grow(min(next, w.doubled()))
	}
	return false
}

func (w *window) history(i int) history {
	m := &w.members[i]
	return history{asked: -math.Expm1(-m.rate * w.age), valid: m.valid, removals: w.departures(m)}
}

// departures is the rate at which updates remove a copy that the window brought.
func (w *window) departures(m *member) float64 {
	if !m.leaves {
		return 0
	}
	return m.rate * (m.lost + m.idle*(1-w.unchanged))
}

// presence is the chance that the window has brought a copy that still has a slot, and its complement.
func (m *member) presence() (present, absent float64) {
	if m.leaves {
		return m.valid, m.idle + m.lost
	}
	return m.valid + m.lost, m.idle
}

// crowd describes the number of copies that a window has brought.
type crowd struct {
	mean, variance float64
	// growth is the mean's derivative: arrivals less departures, each a second.
	growth, arrivals, departures float64
	// crowding is how much each copy above the mean lowers arrivals, and shedding how much it raises departures.
	crowding, shedding float64
}

func (w *window) crowd() (c crowd) {
	for i := range w.members {
		m := &w.members[i]
		present, absent := m.presence()
		arrivals, departures, growth := m.count*m.rate*absent, m.count*w.departures(m), m.count*m.rate*m.idle
		if m.leaves {
			growth *= w.unchanged
		}
		c.mean += m.count * present
		c.variance += m.count * present * absent
		c.growth += growth
		c.arrivals += arrivals
		c.departures += departures
		c.crowding += arrivals * present
		c.shedding += departures * absent
	}
	if c.variance > 0 {
		c.crowding /= c.variance
		c.shedding /= c.variance
	}
	return c
}
