package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// way tells apart the Interests for one name that must not wait on each other. One that is
// bound for another router may come back through this one on its way from there to the origin.
type way struct {
	// lane is that of Interests passing through.
	lane ndn.Lane
	// steered is set for those that enter a lane here.
	steered bool
}

// detour is the state of a steered entry.
type detour struct {
	lane ndn.Lane
	// wait is how long the lane has before the Interest follows its name too.
	wait time.Duration
	// switched is whether lane is already the second choice.
	switched bool
}

// courseOf asks the placement what becomes of an Interest. Scope overrules it.
func (r *Router) courseOf(now time.Duration, p *ndn.Packet) placement.Course {
	course := r.placement.Arrive(now, p)
	if course.Lane != 0 && isScoped(p.Name) {
		return placement.Course{}
	}
	return course
}

func wayOf(p *ndn.Packet, course placement.Course) way {
	if p.Lane == 0 {
		return way{steered: course.Lane != 0}
	}
	return way{lane: course.Lane}
}

// setCourse records what the placement has said of a new entry.
func (e *pending) setCourse(p *ndn.Packet, course placement.Course) {
	e.way, e.bypass, e.trail = wayOf(p, course), course.Bypass, p.Trail
	e.detour = detour{lane: course.Lane, wait: course.Wait}
}

// steer forwards a steered entry's Interest: in its lane, else in the next best, else by
// its name. It also goes by name when the lane is overdue, or a reader has asked again.
func (r *Router) steer(now time.Duration, h slab.Handle, from ndn.FaceID, p *ndn.Packet, choice hopChoice) bool {
	entry := r.pit.At(h)
	d, first := &entry.detour, len(entry.tries) == 0
	if first {
		r.steering.Entered(now, d.lane)
	}
	sent := r.forwardIn(now, entry, d.lane, from, p, choice)
	if !sent && !d.switched {
		d.switched = true
		if next := r.steering.Instead(now, entry.interest, d.lane); next != 0 {
			d.lane = next
			r.steering.Entered(now, next)
			sent = r.forwardIn(now, entry, next, from, p, choice)
		}
	}
	if !sent || d.wait == 0 || !first && choice == anyHop {
		return r.goDirect(now, h, from, p, choice) || sent
	}
	if first {
		r.pit.hedges.Set(h, now+min(d.wait, entry.interest.Lifetime/2))
	}
	return true
}

// goDirect sends a steered entry's Interest by its name. It needs a nonce of
// its own, since the one in the lane may join its path beyond the mapped router.
func (r *Router) goDirect(now time.Duration, h slab.Handle, from ndn.FaceID, p *ndn.Packet, choice hopChoice) bool {
	r.pit.hedges.Stop(h)
	r.direct = *p
	r.direct.Nonce = r.random.Uint32()
	return r.forwardIn(now, r.pit.At(h), 0, from, &r.direct, choice)
}

func (r *Router) onLaneOverdue(now time.Duration, h slab.Handle) {
	entry := r.pit.At(h)
	r.counters.Hedged++
	r.steering.Overdue(entry.detour.lane)
	rd := &entry.readers[0]
	r.goDirect(now, h, rd.face, r.recall(entry, rd), untriedHop)
}

// pass shows the placement an answer to an entry. It returns the trail that the
// answer goes on with, and whether the placement wants it stored.
func (r *Router) pass(now time.Duration, entry *pending, answer *ndn.Packet) (onward ndn.Trail, wanted bool) {
	if entry.steered && answer.Lane != 0 {
		i := slices.IndexFunc(entry.tries, func(t try) bool { return t.lane == answer.Lane })
		r.steering.Measured(answer.Lane, now-entry.tries[i].sent)
	}
	onward, wanted = r.placement.Pass(now, placement.Request{Message: entry.interest, Trail: entry.trail}, answer.Trail)
	return onward, wanted && !entry.bypass
}
