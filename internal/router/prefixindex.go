package router

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// A cache may always miss, so these bound the work and memory that one name can cause.
const (
	maxIndexedComponents = 32
	maxIndexedBytes      = 512
	maxSearchSteps       = 512
)

// prefixIndex finds the stored Data under a prefix. It is a tree with a node for
// each proper prefix of a stored name; an entry hangs from its longest one.
type prefixIndex struct {
	nodes slab.Table[prefixNode]
	// The places of nodes and of entries among their siblings, by handle.
	nodePlaces, entryPlaces siblings
}

type prefixNode struct{ firstChild, firstEntry slab.Handle }

type place struct{ parent, previous, next slab.Handle }

// siblings is a set of lists, newest first.
type siblings []place

func (s *siblings) link(h, parent slab.Handle, first *slab.Handle) {
	for int(h) >= len(*s) {
		*s = append(*s, place{})
	}
	(*s)[h] = place{parent: parent, next: *first}
	(*s)[*first].previous, *first = h, h
}

func (s *siblings) unlink(h slab.Handle, first *slab.Handle) {
	p := (*s)[h]
	(*s)[p.next].previous = p.previous
	if p.previous == 0 {
		*first = p.next
	} else {
		(*s)[p.previous].next = p.next
	}
}

// indexedParent is name's longest proper prefix within the limits.
func indexedParent(name ndn.Name) ndn.Name {
	var parent ndn.Name
	components := 0
	for prefix := range name.Prefixes() {
		if len(prefix) == len(name) || len(prefix) > maxIndexedBytes || components > maxIndexedComponents {
			break
		}
		parent = prefix
		components++
	}
	return parent
}

func (x *prefixIndex) add(entry slab.Handle, name ndn.Name) {
	node := x.nodeFor(indexedParent(name))
	x.entryPlaces.link(entry, node, &x.nodes.At(node).firstEntry)
}

func (x *prefixIndex) nodeFor(prefix ndn.Name) slab.Handle {
	hash := prefix.Hash()
	node := x.nodes.Find(prefix, hash)
	if node == 0 {
		node = x.nodes.Insert(prefix, hash)
		*x.nodes.At(node) = prefixNode{}
		if len(prefix) > 0 {
			parent := x.nodeFor(indexedParent(prefix))
			x.nodePlaces.link(node, parent, &x.nodes.At(parent).firstChild)
		}
	}
	return node
}

func (x *prefixIndex) remove(entry slab.Handle) {
	node := x.entryPlaces[entry].parent
	x.entryPlaces.unlink(entry, &x.nodes.At(node).firstEntry)
	for *x.nodes.At(node) == (prefixNode{}) {
		isRoot := len(x.nodes.Name(node)) == 0
		if x.nodes.Delete(node); isRoot {
			return
		}
		parent := x.nodePlaces[node].parent
		x.nodePlaces.unlink(node, &x.nodes.At(parent).firstChild)
		node = parent
	}
}

// search returns a usable entry below prefix, preferring the newest, or zero.
func (x *prefixIndex) search(prefix ndn.Name, hash uint64, usable func(slab.Handle) bool) slab.Handle {
	node := x.nodes.Find(prefix, hash)
	if node == 0 {
		return 0
	}
	steps := maxSearchSteps
	return x.searchBelow(node, &steps, usable)
}

func (x *prefixIndex) searchBelow(node slab.Handle, steps *int, usable func(slab.Handle) bool) slab.Handle {
	for entry := x.nodes.At(node).firstEntry; entry != 0 && *steps > 0; entry = x.entryPlaces[entry].next {
		if *steps--; usable(entry) {
			return entry
		}
	}
	for child := x.nodes.At(node).firstChild; child != 0 && *steps > 0; child = x.nodePlaces[child].next {
		if entry := x.searchBelow(child, steps, usable); entry != 0 {
			return entry
		}
	}
	return 0
}
