package slab

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Timers holds at most one deadline for each handle. The zero value is empty.
type Timers struct {
	// untilNever is Never less the earliest deadline, which is read far more often than it changes.
	untilNever time.Duration
	heap       []timer
	// position is one more than a handle's index in heap, or zero.
	position []int32
}

type timer struct {
	at     time.Duration
	handle Handle
}

// Deadline is the earliest deadline, or ndn.Never.
func (t *Timers) Deadline() time.Duration { return ndn.Never - t.untilNever }

// Due returns the earliest handle if its deadline has come, or zero. It stays set.
func (t *Timers) Due(now time.Duration) Handle {
	if t.Deadline() > now {
		return 0
	}
	return t.heap[0].handle
}

// At is h's deadline, or ndn.Never.
func (t *Timers) At(h Handle) time.Duration {
	if int(h) >= len(t.position) || t.position[h] == 0 {
		return ndn.Never
	}
	return t.heap[t.position[h]-1].at
}

// Set gives h a deadline, in place of any it has.
func (t *Timers) Set(h Handle, at time.Duration) {
	if int(h) >= len(t.position) || len(t.heap) == cap(t.heap) {
		t.grow(h)
	}
	if i := t.position[h]; i > 0 {
		t.place(int(i)-1, at, h)
		return
	}
	i := len(t.heap)
	heap := t.heap[:i+1]
	t.heap = t.heap[:i+1]
	switch {
	case i == 0:
		t.untilNever = ndn.Never - at
	case at < heap[(i-1)>>1].at:
		t.place(i, at, h)
		return
	}
	heap[i], t.position[h] = timer{at, h}, int32(i+1)
}

func (t *Timers) grow(h Handle) { t.position, t.heap = extend(t.position, h), slices.Grow(t.heap, 1) }

// Stop takes away h's deadline, if it has one.
func (t *Timers) Stop(h Handle) {
	if int(h) < len(t.position) && t.position[h] != 0 {
		t.remove(h)
	}
}

func (t *Timers) remove(h Handle) {
	i, last := int(t.position[h])-1, len(t.heap)-1
	moved := t.heap[last]
	t.heap, t.position[h] = t.heap[:last], 0
	if last == 0 {
		t.untilNever = 0
	} else if i < last {
		t.place(i, moved.at, moved.handle)
	}
}

// AppendHandles appends every handle that has a deadline.
func (t *Timers) AppendHandles(dst []Handle) []Handle {
	for _, entry := range t.heap {
		dst = append(dst, entry.handle)
	}
	return dst
}

// place fills the hole at i with a timer, moving it up or down to where it belongs.
func (t *Timers) place(i int, at time.Duration, h Handle) {
	heap, position := t.heap, t.position
	for i > 0 {
		parent := heap[(i-1)>>1]
		if at >= parent.at {
			break
		}
		heap[i], position[parent.handle] = parent, int32(i+1)
		i = (i - 1) >> 1
	}
	for c := 2*i + 1; c < len(heap); c = 2*i + 1 {
		child := heap[c]
		if c+1 < len(heap) && heap[c+1].at < child.at {
			c++
			child = heap[c]
		}
		if child.at >= at {
			break
		}
		heap[i], position[child.handle] = child, int32(i+1)
		i = c
	}
	heap[i], position[h] = timer{at, h}, int32(i+1)
	t.untilNever = ndn.Never - heap[0].at
}
