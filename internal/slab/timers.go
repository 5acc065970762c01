package slab

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Timers holds at most one deadline for each handle. The zero value is empty.
type Timers struct {
	heap []timer
	// position is one more than a handle's index in heap, or zero.
	position []int32
}

type timer struct {
	at     time.Duration
	handle Handle
}

// Deadline is the earliest deadline, or ndn.Never.
func (t *Timers) Deadline() time.Duration {
	if len(t.heap) == 0 {
		return ndn.Never
	}
	return t.heap[0].at
}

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
	if int(h) >= len(t.position) {
		t.position = extend(t.position, h)
	}
	i := int(t.position[h]) - 1
	if i < 0 {
		i = len(t.heap)
		t.heap = append(t.heap, timer{})
	}
	t.place(i, timer{at, h})
}

// Stop takes away h's deadline, if it has one.
func (t *Timers) Stop(h Handle) {
	if int(h) >= len(t.position) || t.position[h] == 0 {
		return
	}
	i, last := int(t.position[h])-1, len(t.heap)-1
	moved := t.heap[last]
	t.heap, t.position[h] = t.heap[:last], 0
	if i < last {
		t.place(i, moved)
	}
}

// AppendHandles appends every handle that has a deadline.
func (t *Timers) AppendHandles(dst []Handle) []Handle {
	for _, entry := range t.heap {
		dst = append(dst, entry.handle)
	}
	return dst
}

// place fills the hole at i with entry, moving it up or down to where it belongs.
func (t *Timers) place(i int, entry timer) {
	for i > 0 && entry.at < t.heap[(i-1)/2].at {
		t.put(i, t.heap[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(t.heap); child = 2*i + 1 {
		if child+1 < len(t.heap) && t.heap[child+1].at < t.heap[child].at {
			child++
		}
		if t.heap[child].at >= entry.at {
			break
		}
		t.put(i, t.heap[child])
		i = child
	}
	t.put(i, entry)
}

func (t *Timers) put(i int, entry timer) {
	t.heap[i], t.position[entry.handle] = entry, int32(i+1)
}
