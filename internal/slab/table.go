package slab

import "github.com/freshet-ndn/freshet/internal/ndn"

// Table maps names to values. The zero value is empty.
type Table[V any] struct {
	bins Bins[named[V]]
	// long holds, by handle, the names that do not fit their slots.
	long []ndn.Name
}

const (
	// maxShortName is the longest name that a slot holds itself, where it costs no further cache line.
	maxShortName = 23
	// maxKeptName bounds the room for a name that a free slot keeps, or long names would in time swell every slot.
	maxKeptName = 256
)

type named[V any] struct {
	short [maxShortName]byte
	// size is above maxShortName for any long name.
	size  uint8
	value V
}

// Len is the number of entries.
func (t *Table[V]) Len() int { return t.bins.Len() }

// At is an entry's value. The pointer lasts until the next Insert.
func (t *Table[V]) At(h Handle) *V { return &t.bins.slots[h].value.value }

// Name is an entry's name. It lasts until the entry is deleted.
func (t *Table[V]) Name(h Handle) ndn.Name {
	if n := &t.bins.slots[h].value; n.size <= maxShortName {
		return n.short[:n.size:n.size]
	}
	return t.long[h]
}

// Find returns the newest entry for name, whose hash is given, or zero.
func (t *Table[V]) Find(name ndn.Name, hash uint64) Handle {
	return t.search(t.bins.Newest(hash), name)
}

func (t *Table[V]) search(h Handle, name ndn.Name) Handle {
	for h != 0 && string(t.Name(h)) != string(name) {
		h = t.bins.Older(h)
	}
	return h
}

// Insert adds an entry for a copy of name. Its value is as the slot's last
// entry left it, so that slices in it can be reused: the caller resets the rest.
func (t *Table[V]) Insert(name ndn.Name, hash uint64) Handle {
	h := t.bins.Insert(hash)
	if n := t.bins.At(h); len(name) <= maxShortName {
		n.size = uint8(copy(n.short[:], name))
	} else {
		t.long = extend(t.long, h)
		n.size, t.long[h] = maxShortName+1, append(t.long[h][:0], name...)
	}
	return h
}

// Delete removes an entry.
func (t *Table[V]) Delete(h Handle) {
	if int(h) < len(t.long) && cap(t.long[h]) > maxKeptName {
		t.long[h] = nil
	}
	t.bins.Delete(h)
}

// Handles lists every entry, in ascending order.
func (t *Table[V]) Handles() []Handle { return t.bins.Handles() }
