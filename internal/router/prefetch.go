package router

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/prefetch"
)

// PrefetchSteps is how many steps Prefetch has.
const PrefetchSteps = 6

// Prefetch asks the processor for the memory that Receive will need for a packet, or Tick if that
// is nil. Each step follows only pointers that earlier ones have asked for, so a driver that knows
// its packets in advance, and spaces the steps out, never waits. That pays with thousands of routers.
//
// It changes nothing: a wrong guess costs only time.
func (r *Router) Prefetch(hints *prefetch.List, step int, face ndn.FaceID, p *ndn.Packet) {
	switch {
	case r == nil:
	case step == 0:
		prefetch.Fields(hints, &r.out, &r.counters.Satisfied)
		if p == nil || p.Op != ndn.OpNone {
			prefetch.Fields(hints, &r.store.entries, &r.store.policy)
			prefetch.Fields(hints, &r.pit.timers, &r.pit.hedges)
		} else {
			prefetch.Fields(hints, &r.store.capacity, &r.store.prefixes.nodes)
			prefetch.Fields(hints, &r.pit.timers, &r.fib.byFace)
			prefetch.Value(hints, &r.deadNonces.any)
		}
	case p == nil:
		r.keepers.PrefetchTick(hints, step)
	case p.Op != ndn.OpNone:
		r.keepers.Of(p.Promise).Prefetch(hints, step, face, p)
	case p.Kind == ndn.Data:
		r.prefetchVictim(hints, step)
		r.prefetchAnswer(hints, step, face, p)
	default:
		(*host)(r).PrefetchHead(hints, step, p.Message)
		r.pit.prefetchOpening(hints, step, face, p)
	}
}

func (h *host) PrefetchHead(hints *prefetch.List, step int, about *ndn.Message) {
	entries := &h.store.entries
	if step == 1 {
		entries.PrefetchCell(hints, about.SubjectHash)
		return
	}
	if step > 4 {
		return
	}
	stored := entries.Newest(about.SubjectHash)
	if stored == 0 {
		return
	}
	switch h.store.policy.PrefetchEntry(hints, step, stored); step {
	case 2:
		entries.Prefetch(hints, stored)
	case 3:
		prefetch.Value(hints, entries.At(stored).Message)
	default:
		prefetch.Front(hints, entries.At(stored).Name, 1)
	}
}

// prefetchVictim asks for the copy that a newcomer will displace.
func (r *Router) prefetchVictim(hints *prefetch.List, step int) {
	entries, policy := &r.store.entries, &r.store.policy
	switch step {
	case 1:
		policy.PrefetchEviction(hints, step)
		entries.Prefetch(hints, entries.NextFree())
	case 2:
		policy.PrefetchEviction(hints, step)
	case 3:
		policy.PrefetchEviction(hints, step)
		entries.Prefetch(hints, policy.NextVictim())
	case 4:
		if victim := policy.NextVictim(); victim != 0 {
			entries.PrefetchCellOf(hints, victim)
			prefetch.Value(hints, entries.At(victim).Message)
		}
	}
}

func (r *Router) prefetchAnswer(hints *prefetch.List, step int, face ndn.FaceID, p *ndn.Packet) {
	t, keeper := &r.pit, r.keepers.Of(p.Promise)
	if step == 1 {
		t.prefetchTables(hints, p)
		r.store.entries.PrefetchCell(hints, p.SubjectHash)
		r.fib.byFace.Prefetch(hints, face)
		keeper.Prefetch(hints, step, 0, p)
		return
	}
	h := t.Newest(p.SubjectHash)
	if h == 0 {
		return
	}
	var to ndn.FaceID
	switch e := t.At(h); step {
	case 2:
		t.Prefetch(hints, h)
	case 3:
		e.prefetchLists(hints)
		prefetch.Value(hints, e.interest)
		prefetch.Value(hints, e.opener)
	default:
		prefetch.Front(hints, e.interest.Name, 1)
		to = e.readers[0].face
	}
	keeper.Prefetch(hints, step, to, p)
}

func (t *pit) prefetchOpening(hints *prefetch.List, step int, face ndn.FaceID, p *ndn.Packet) {
	switch free := t.NextFree(); {
	case step == 1:
		t.prefetchTables(hints, p)
		t.shares.Prefetch(hints, face)
		t.Prefetch(hints, free)
	case step == 2 && free != 0:
		t.At(free).prefetchLists(hints)
		prefetch.Value(hints, t.shares.Find(face))
	}
}

func (t *pit) prefetchTables(hints *prefetch.List, p *ndn.Packet) {
	t.PrefetchCell(hints, p.SubjectHash)
	t.timers.Prefetch(hints)
	prefetch.Element(hints, t.prefixesOfSize, len(p.Subject))
}

func (e *pending) prefetchLists(hints *prefetch.List) {
	prefetch.Element(hints, e.readers, 0)
	prefetch.Element(hints, e.tries, 0)
}
