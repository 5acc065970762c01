package mobility

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// A REPT has a float32 for each object of the GETT: its trendiness, or unwanted.
const (
	scoreSize = 4
	unwanted  = -1
)

// awaited is a REPT that has been sent, and the copies that it lets the producer push.
type awaited struct {
	track *track
	face  ndn.FaceID
	// gett is retained, and statement borrows from it.
	gett *ndn.Message
	statement
	// wanted and stored are sets of its objects.
	wanted, stored uint64
	until          time.Duration
}

// enterRound reports whether a GETT is the newest of its prefix.
func (t *track) enterRound(round uint64) bool {
	if round > t.round {
		t.round, t.answered, t.routed = round, false, 0
	}
	return round == t.round
}

// onOffer answers a GETT, as in T-Move's Algorithm 2.
func (a *Agent) onOffer(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	s, t := a.verify(p, offered)
	if t == nil {
		return false
	}
	if !t.enterRound(s.sequence) || t.answered {
		a.counters.Stale++
		return true
	}
	t.answered = true
	a.endWaits(now, func(w *awaited) bool { return w.track == t })

	w := &awaited{track: t, face: from, statement: s, until: now + a.config.Gamma}
	report := appendNumbers(nil, s.sequence)
	for i, o := range s.objects {
		score := float32(unwanted)
		if trendiness, wanted := a.router.Wants(o.name, o.promise); wanted {
			score, w.wanted = float32(trendiness), w.wanted|1<<i
		}
		report = binary.BigEndian.AppendUint32(report, math.Float32bits(score))
	}
	if w.wanted != 0 {
		w.gett = p.Retain()
		a.copies.awaited, a.copies.due = append(a.copies.awaited, w), min(a.copies.due, w.until)
		signal(a.router, from, t.prefix, ndn.OpReportTrendiness, report)
	}
	return true
}

// onCopy stores a pushed copy, if this router asked for just those bytes from that face, at most γ ago.
func (a *Agent) onCopy(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	var place, following uint64
	if _, ok := readNumbers(p.Detail, &place, &following); !ok || p.Kind != ndn.Data || place >= MaxOffered {
		return false
	}
	i := slices.IndexFunc(a.copies.awaited, func(w *awaited) bool {
		return w.face == from && now <= w.until && w.wanted&(1<<place) != 0 && w.objects[place].name.Equal(p.Name)
	})
	if i < 0 {
		return false
	}
	w := a.copies.awaited[i]
	o := &w.objects[place]
	if p.Digest() != o.digest {
		a.counters.Forged++
		return false
	}
	w.wanted &^= 1 << place
	if a.router.Store(now, from, p.Message, o.promise) && a.addCopy(now, w.track, &w.statement, int(place), here) {
		w.stored |= 1 << place
	}
	if following == 0 {
		a.endWaits(now, func(other *awaited) bool { return other == w })
	}
	return true
}

// endWaits accepts no more copies for some REPTs, and sends one FIB_Add for those that each has brought.
func (a *Agent) endWaits(now time.Duration, over func(*awaited) bool) {
	a.copies.awaited = slices.DeleteFunc(a.copies.awaited, func(w *awaited) bool {
		if !over(w) {
			return false
		}
		a.advertise(now, w.track, w.gett, &w.statement, w.stored, w.face)
		w.gett.Release()
		return true
	})
}
