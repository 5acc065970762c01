package router

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// host is the router as its keepers see it.
type host Router

func (h *host) Pool() *ndn.Pool     { return h.pool }
func (h *host) Outbox() *ndn.Outbox { return h.out }
func (h *host) Random() *rand.Rand  { return h.random }

func (h *host) WakeAt(deadline time.Duration) { h.keepersDue = min(h.keepersDue, deadline) }

func (h *host) IsGenuine(push *ndn.Message) bool { return (*Router)(h).isGenuine(push) }
func (h *host) CountReplay()                     { h.counters.Replayed++ }

func (h *host) TakeReport(face ndn.FaceID) []byte { return h.hits.Take(face, h.out) }

func (h *host) Head(about *ndn.Message) *consistency.Copy {
	if stored := h.store.findHead(about.Subject, about.SubjectHash); stored != 0 {
		return h.store.lend(stored)
	}
	return nil
}

func (h *host) Invalidate(about *ndn.Message) {
	if stored := h.store.findHead(about.Subject, about.SubjectHash); stored != 0 {
		h.store.invalidate(stored)
	}
}

func (h *host) NextHop(name ndn.Name, except ndn.FaceID) ndn.FaceID {
	return bestHop(h.fib.nextHops(name), except)
}

func (h *host) IsRoutedTo(name ndn.Name, face ndn.FaceID) bool {
	return slices.ContainsFunc(h.fib.nextHops(name), func(hop nextHop) bool { return hop.face == face })
}
