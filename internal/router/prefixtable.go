package router

import (
	"cmp"
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// prefixTable finds a name's longest prefix by trying only the lengths in use.
// Bytes that equal a well-formed prefix end on a component boundary, so the name
// needs no parsing.
type prefixTable[V any] struct {
	slab.Table[V]
	// lengths is in descending order.
	lengths []prefixLength
}

type prefixLength struct{ bytes, prefixes int }

func (t *prefixTable[V]) exact(prefix ndn.Name) slab.Handle { return t.Find(prefix, prefix.Hash()) }

// longest returns the entry for name's longest prefix, or zero.
func (t *prefixTable[V]) longest(name ndn.Name) slab.Handle {
	for _, length := range t.lengths {
		if length.bytes > len(name) {
			continue
		}
		if h := t.exact(name[:length.bytes]); h != 0 {
			return h
		}
	}
	return 0
}

func (t *prefixTable[V]) searchLength(prefix ndn.Name) (int, bool) {
	return slices.BinarySearchFunc(t.lengths, len(prefix), func(l prefixLength, bytes int) int {
		return cmp.Compare(bytes, l.bytes)
	})
}

// add makes a zero entry for a prefix that has none.
func (t *prefixTable[V]) add(prefix ndn.Name) slab.Handle {
	i, found := t.searchLength(prefix)
	if !found {
		t.lengths = slices.Insert(t.lengths, i, prefixLength{bytes: len(prefix)})
	}
	t.lengths[i].prefixes++
	h := t.Insert(prefix, prefix.Hash())
	*t.At(h) = *new(V)
	return h
}

func (t *prefixTable[V]) remove(h slab.Handle) {
	i, _ := t.searchLength(t.Name(h))
	if t.lengths[i].prefixes--; t.lengths[i].prefixes == 0 {
		t.lengths = slices.Delete(t.lengths, i, i+1)
	}
	t.Delete(h)
}
