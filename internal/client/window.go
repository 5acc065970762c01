package client

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// readAhead bounds the segments asked for and not yet taken, and so a
	// reader's memory. It is about what a router queues for one face.
	readAhead     = 256
	initialWindow = 8
	minWindow     = 2
	// minPause is the least wait before a refused Interest goes again.
	minPause = 10 * time.Millisecond
)

type slotState uint8

const (
	flying slotState = iota
	lost
	arrived
)

type slot struct {
	state     slotState
	repeated  bool
	sent, due time.Duration
	content   []byte
}

// window decides which segments to ask for and when, and puts the answers in
// order. Its size grows as TCP's does, and halves once for each round trip with
// a loss. Only time-outs and Nacks count as loss: caches reorder answers as a
// matter of course. It has no clock or socket.
type window struct {
	// Segments before taken are the caller's; those from there up to asked have a slot.
	taken, asked, end uint64
	slots             []slot
	flying, lost      int

	size, threshold float64
	// shrunk is when size last halved. Interests sent until then belong to that loss.
	shrunk time.Duration
	rtt    roundTrips
	// deadline is no later than the first time-out.
	deadline time.Duration
}

// newWindow fetches the segments from first up to, but without, end.
func newWindow(first, end uint64) *window {
	return &window{
		taken: first, asked: first, end: end, slots: make([]slot, min(end-first, readAhead)),
		size: initialWindow, threshold: readAhead, shrunk: -1, deadline: ndn.Never,
	}
}

func (w *window) slot(segment uint64) *slot { return &w.slots[segment%uint64(len(w.slots))] }

// next returns a segment to ask for now, if there is one and room for it.
func (w *window) next(now time.Duration) (segment uint64, ok bool) {
	repeated := w.lost > 0
	switch {
	case w.flying >= int(w.size):
		return 0, false
	case repeated:
		for segment = w.taken; w.slot(segment).state != lost; {
			segment++
		}
		w.lost--
	case w.asked < w.end && w.asked-w.taken < uint64(len(w.slots)):
		segment = w.asked
		w.asked++
	default:
		return 0, false
	}
	due := now + w.rtt.timeout()
	*w.slot(segment) = slot{state: flying, repeated: repeated, sent: now, due: due}
	w.flying++
	w.deadline = min(w.deadline, due)
	return segment, true
}

// wants reports whether a segment has been asked for and is still missing.
func (w *window) wants(segment uint64) bool {
	return segment >= w.taken && segment < w.asked && w.slot(segment).state != arrived
}

// receive keeps the content of a segment that the window wants.
func (w *window) receive(now time.Duration, segment uint64, content []byte) {
	s := w.slot(segment)
	if s.state == lost {
		w.lost--
	} else {
		w.flying--
	}
	if !s.repeated {
		w.rtt.sample(now - s.sent)
	}
	s.state, s.content = arrived, content
	if s.sent <= w.shrunk {
		return
	}
	if w.size < w.threshold {
		w.size++
	} else {
		w.size += 1 / w.size
	}
	w.size = min(w.size, readAhead)
}

// congested takes a Nack for a segment that the window wants. The Interest keeps
// its place for a round trip, so that refusals do not speed the sender up.
func (w *window) congested(now time.Duration, segment uint64) {
	if s := w.slot(segment); s.state == flying {
		w.shrink(now, s)
		s.due = min(s.due, now+max(w.rtt.smoothed, minPause))
		w.deadline = min(w.deadline, s.due)
	}
}

// expire gives up on the Interests that are overdue.
func (w *window) expire(now time.Duration) {
	if now < w.deadline {
		return
	}
	w.deadline = ndn.Never
	for segment := w.taken; segment < w.asked; segment++ {
		switch s := w.slot(segment); {
		case s.state != flying:
		case s.due > now:
			w.deadline = min(w.deadline, s.due)
		default:
			s.state = lost
			w.flying--
			w.lost++
			if w.shrink(now, s) {
				w.rtt.backOff()
			}
		}
	}
}

// shrink answers the loss of s, and reports whether that was news.
func (w *window) shrink(now time.Duration, s *slot) bool {
	if s.sent <= w.shrunk {
		return false
	}
	w.size = max(w.size/2, minWindow)
	w.threshold, w.shrunk = w.size, now
	return true
}

// ready reports whether take has a segment to give.
func (w *window) ready() bool { return w.taken < w.asked && w.slot(w.taken).state == arrived }

// take hands over the next segment, which must be ready, and frees its slot.
func (w *window) take() []byte {
	s := w.slot(w.taken)
	content := s.content
	s.content = nil
	w.taken++
	return content
}
