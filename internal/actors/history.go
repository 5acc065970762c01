package actors

import (
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// edition is an object as one write left it.
type edition struct {
	version uint64
	// size is 0 if the write gave none.
	size    int
	deleted bool
}

const initialVersion = 1

var initialEdition = edition{version: initialVersion}

func versionWrittenAt(t time.Duration) uint64 { return initialVersion + 1 + uint64(t/time.Microsecond) }

// history is the writes of all objects. Its callers' time never goes back.
type history interface {
	// at returns an object's latest edition, and when the next is due if it can tell.
	at(now time.Duration, object uint64) (latest edition, next time.Duration)
	// advance announces the writes up to now that at could not foretell.
	advance(now time.Duration)
	// deadline is when advance is next needed, or ndn.Never.
	deadline() time.Duration
}

// generated is a history that a scenario's distribution gives. Without updates, content never changes.
type generated struct{ updates *workload.Updates }

func (g generated) at(now time.Duration, object uint64) (edition, time.Duration) {
	if g.updates == nil {
		return initialEdition, ndn.Never
	}
	last, next := g.updates.At(int(object&math.MaxInt), now)
	if last < 0 {
		return initialEdition, next
	}
	return edition{version: versionWrittenAt(last)}, next
}

func (generated) advance(time.Duration)   {}
func (generated) deadline() time.Duration { return ndn.Never }

// recorded is the history in a trace. It reads the trace apart from the consumers,
// since origins must know when to wake, and remembers each key that has been written.
type recorded struct {
	cast     *Cast
	playback *workload.Playback
	next     workload.Event
	latest   map[uint64]edition
}

func newRecorded(cast *Cast, playback *workload.Playback) *recorded {
	r := &recorded{cast: cast, playback: playback, latest: map[uint64]edition{}}
	r.next = playback.NextWrite()
	return r
}

func (r *recorded) at(now time.Duration, object uint64) (edition, time.Duration) {
	r.advance(now)
	if e, written := r.latest[object]; written {
		return e, ndn.Never
	}
	return initialEdition, ndn.Never
}

func (r *recorded) advance(now time.Duration) {
	for ; r.next.At <= now; r.next = r.playback.NextWrite() {
		w := r.next
		r.latest[w.Object] = edition{max(versionWrittenAt(w.At), r.latest[w.Object].version+1), w.Size, w.Deletes}
		r.cast.originOf(w.Object).announce(w.At, w.Object)
	}
}

func (r *recorded) deadline() time.Duration { return r.next.At }
