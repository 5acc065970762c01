package replacement

import (
	"encoding/binary"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// MaxDepth bounds the levels that trendiness sees in a name. The last holds all the rest of a deeper one.
const MaxDepth = 32

// nameTree holds the prefixes of the cached names.
type nameTree struct {
	// prefixes files each under its parent's handle and its own last level.
	prefixes slab.Table[prefix]
	root     slab.Handle
	key      ndn.Name
	path     []slab.Handle
}

type prefix struct {
	// reads is the total of the entries at or under the prefix.
	reads    int64
	branches *branch
	parent   slab.Handle
}

func newNameTree() nameTree {
	var n nameTree
	n.root = n.ensure(0, nil)
	return n
}

func (n *nameTree) at(h slab.Handle) *prefix { return n.prefixes.At(h) }

// child returns zero if there is none. It leaves the child's key in n.key.
func (n *nameTree) child(parent slab.Handle, level []byte) (h slab.Handle, hash uint64) {
	n.key = append(binary.LittleEndian.AppendUint32(n.key[:0], uint32(parent)), level...)
	hash = n.key.Hash()
	return n.prefixes.Find(n.key, hash), hash
}

func (n *nameTree) ensure(parent slab.Handle, level []byte) slab.Handle {
	h, hash := n.child(parent, level)
	if h == 0 {
		h = n.prefixes.Insert(n.key, hash)
		*n.at(h) = prefix{parent: parent}
	}
	return h
}

// extend adds an item's prefixes, and lends them until the next call, the root first.
func (n *nameTree) extend(item *Item) []slab.Handle {
	n.path = append(n.path[:0], n.root)
	if len(item.Name) == 0 {
		// No component has the type zero, so the key is a level like no other.
		var level [9]byte
		binary.LittleEndian.PutUint64(level[1:], item.Key)
		n.path = append(n.path, n.ensure(n.root, level[:]))
	}
	for rest := item.Name; len(rest) > 0; {
		var level ndn.Name
		depth := len(n.path)
		level, rest = cutLevel(rest, depth)
		n.path = append(n.path, n.ensure(n.path[depth-1], level))
	}
	return n.path
}

func (n *nameTree) trend(name ndn.Name) Trend {
	t := Trend{Depth: uint64(min(name.Len(), MaxDepth))}
	for h, depth := n.root, 1; len(name) > 0; depth++ {
		var level ndn.Name
		level, name = cutLevel(name, depth)
		if h, _ = n.child(h, level); h == 0 {
			break
		}
		t.Sum += uint64(n.at(h).reads)
	}
	return t
}

// cutLevel splits what is left of a name after the level at a depth, counted from 1.
func cutLevel(name ndn.Name, depth int) (level, rest ndn.Name) {
	if depth < MaxDepth {
		_, rest = name.First()
	}
	return name[:len(name)-len(rest)], rest
}
