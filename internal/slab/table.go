// Package slab holds the containers that the core's tables are made of. They
// address entries by small integers and reuse their memory, so a table that has
// reached its working size allocates nothing. Their owners set the caps.
package slab

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Handle names an entry for as long as it is in its table. Zero is no entry.
// Handles are dense, and depend only on the order of insertions and deletions.
type Handle int32

// Table maps names to values. A name may have several entries. The zero value is empty.
type Table[V any] struct {
	buckets []Handle
	slots   []slot[V]
	free    Handle
	size    int
}

// maxKeptName bounds the room for a name that a free slot keeps, or long names would in time swell every slot.
const maxKeptName = 256

type slot[V any] struct {
	hash uint64
	// next chains a bucket's entries, or the free slots.
	next  Handle
	name  ndn.Name
	value V
}

// Reserve makes room for so many entries at once, where growing by steps would leave several times as much garbage.
func (t *Table[V]) Reserve(entries int) {
	if entries >= cap(t.slots) {
		t.slots = append(make([]slot[V], 0, entries+1), t.slots...) // unlike slices.Grow, this leaves the new pages untouched
	}
}

// Len is the number of entries.
func (t *Table[V]) Len() int { return t.size }

// At is an entry's value. The pointer lasts until the next Insert.
func (t *Table[V]) At(h Handle) *V { return &t.slots[h].value }

// Name is an entry's name. It lasts until the entry is deleted.
func (t *Table[V]) Name(h Handle) ndn.Name { return t.slots[h].name }

// Find returns the newest entry for name, whose hash is given, or zero.
func (t *Table[V]) Find(name ndn.Name, hash uint64) Handle {
	if t.size == 0 {
		return 0
	}
	return t.search(*t.bucket(hash), name, hash)
}

// Next returns the next older entry with the same name, or zero.
func (t *Table[V]) Next(h Handle) Handle {
	s := &t.slots[h]
	return t.search(s.next, s.name, s.hash)
}

func (t *Table[V]) search(h Handle, name ndn.Name, hash uint64) Handle {
	for h != 0 {
		s := &t.slots[h]
		if s.hash == hash && string(s.name) == string(name) {
			break
		}
		h = s.next
	}
	return h
}

func (t *Table[V]) bucket(hash uint64) *Handle { return &t.buckets[hash&uint64(len(t.buckets)-1)] }

// Insert adds an entry for a copy of name. Its value is as the slot's last
// entry left it, so that slices in it can be reused: the caller resets the rest.
func (t *Table[V]) Insert(name ndn.Name, hash uint64) Handle {
	if 2*t.size >= len(t.buckets) {
		t.grow()
	}
	h := t.free
	if h == 0 {
		h = Handle(max(len(t.slots), 1))
		t.slots = extend(t.slots, h)
	} else {
		t.free = t.slots[h].next
	}
	s, bucket := &t.slots[h], t.bucket(hash)
	s.hash, s.name, s.next = hash, append(s.name[:0], name...), *bucket
	*bucket = h
	t.size++
	return h
}

// Delete removes an entry.
func (t *Table[V]) Delete(h Handle) {
	s := &t.slots[h]
	if cap(s.name) > maxKeptName {
		s.name = nil
	}
	link := t.bucket(s.hash)
	for *link != h {
		link = &t.slots[*link].next
	}
	*link, s.next, t.free = s.next, t.free, h
	t.size--
}

// Handles lists every entry, in ascending order.
func (t *Table[V]) Handles() []Handle {
	handles := make([]Handle, 0, t.size)
	for _, h := range t.buckets {
		for ; h != 0; h = t.slots[h].next {
			handles = append(handles, h)
		}
	}
	slices.Sort(handles)
	return handles
}

// grow keeps the order within each chain, or the hash would decide which of a name's entries comes first.
func (t *Table[V]) grow() {
	old := t.buckets
	t.buckets = make([]Handle, max(2*len(old), 8))
	for _, h := range old {
		for h != 0 {
			s := &t.slots[h]
			link := t.bucket(s.hash)
			for *link != 0 {
				link = &t.slots[*link].next
			}
			*link = h
			h, s.next = s.next, 0
		}
	}
}

// extend makes h a valid index of s.
func extend[T any](s []T, h Handle) []T {
	var zero T
	for int(h) >= len(s) {
		s = append(s, zero)
	}
	return s
}
