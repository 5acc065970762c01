package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Times here are the time of day in nanoseconds, the one clock that processes share on every system.

// The next hops that are no router.
const (
	noRoute    = -1
	toProducer = -2
)

// turn is a change in a router's preferred route to a producer.
type turn struct {
	At               int64
	Router, Producer int
	Next             int
}

// drop is a producer's losing its link.
type drop struct {
	at       int64
	producer int
}

// routeWatch records a router's turns. It is used inside the router's loop.
type routeWatch struct {
	router   int
	prefixes []ndn.Name
	faces    []ndn.FaceID
	// peers holds the router at the far end of each link.
	peers map[ndn.FaceID]int
	turns []turn
}

func (w *routeWatch) look(preferred func(ndn.Name) ndn.FaceID) {
	for i, prefix := range w.prefixes {
		face := preferred(prefix)
		if face == w.faces[i] {
			continue
		}
		next, isLink := w.peers[face]
		if face == 0 {
			next = noRoute
		} else if !isLink {
			next = toProducer
		}
		w.faces[i], w.turns = face, append(w.turns, turn{time.Now().UnixNano(), w.router, i, next})
	}
}

// outages returns, for each drop of one producer, how long it was until all the
// routers that can be joined to it had a way there again, or until its next drop or the end.
func outages(producer int, joined []int, drops []drop, turns []turn, end int64) (spans []time.Duration) {
	drops = slices.DeleteFunc(slices.Clone(drops), func(d drop) bool { return d.producer != producer })
	turns = slices.DeleteFunc(slices.Clone(turns), func(t turn) bool { return t.Producer != producer })
	slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.At, b.At) })
	latest := routes{}
	for i, d := range drops {
		until := end
		if i+1 < len(drops) {
			until = drops[i+1].at
		}
		for ; len(turns) > 0 && turns[0].At < until; turns = turns[1:] {
			t := turns[0]
			if latest[t.Router] = t; t.At > d.at && latest.allLead(joined, d.at) {
				until = t.At
			}
		}
		spans = append(spans, time.Duration(until-d.at))
	}
	return spans
}

// routes holds each router's last turn for one producer.
type routes map[int]turn

// allLead reports whether every router's way ends at a link to the producer that is newer than since.
func (r routes) allLead(routers []int, since int64) bool {
	for _, router := range routers {
		t, known := r[router]
		for hops := 0; known && t.Next >= 0 && hops < len(routers); hops++ {
			t, known = r[t.Next]
		}
		if !known || t.Next != toProducer || t.At <= since {
			return false
		}
	}
	return true
}
