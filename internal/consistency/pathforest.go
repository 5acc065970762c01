package consistency

import "github.com/freshet-ndn/freshet/internal/ndn"

// pathForest holds the face lists of a face list table, one tree a name. Lists
// that coincide at the tail share nodes, which is the paper's merging. A root
// stands for the origin, and every other node for the router that its face leads to.
type pathForest struct {
	// nodes[0] is unused, so that zero means no node.
	nodes []pathNode
	free  nodeID
	size  int
	tree  []byte
}

type nodeID int32

type pathNode struct {
	face ndn.FaceID
	// sibling also chains the free nodes.
	parent, child, sibling nodeID
	holds                  bool
}

func (f *pathForest) newNode(n pathNode) nodeID {
	f.size++
	if id := f.free; id != 0 {
		f.free, f.nodes[id] = f.nodes[id].sibling, n
		return id
	}
	if len(f.nodes) == 0 {
		f.nodes = append(f.nodes, pathNode{})
	}
	f.nodes = append(f.nodes, n)
	return nodeID(len(f.nodes) - 1)
}

func (f *pathForest) newRoot() nodeID { return f.newNode(pathNode{}) }

func (f *pathForest) isBare(root nodeID) bool { return f.nodes[root].child == 0 }

func (f *pathForest) findChild(parent nodeID, face ndn.FaceID) nodeID {
	id := f.nodes[parent].child
	for id != 0 && f.nodes[id].face != face {
		id = f.nodes[id].sibling
	}
	return id
}

// add records that the router at a path's start holds a copy, or every router along it.
func (f *pathForest) add(root nodeID, path []ndn.FaceID, everyRouter bool) {
	id := root
	for i := len(path) - 1; i >= 0; i-- {
		parent := id
		if id = f.findChild(parent, path[i]); id == 0 {
			id = f.newNode(pathNode{face: path[i], parent: parent, sibling: f.nodes[parent].child})
			f.nodes[parent].child = id
		}
		if everyRouter || i == 0 {
			f.nodes[id].holds = true
		}
	}
}

// withdraw records that the router at a path's start holds no copy, and prunes what then leads to none.
func (f *pathForest) withdraw(root nodeID, path []ndn.FaceID) {
	id := root
	for i := len(path) - 1; i >= 0; i-- {
		if id = f.findChild(id, path[i]); id == 0 {
			return
		}
	}
	f.nodes[id].holds = false
	for id != root && !f.nodes[id].holds && f.nodes[id].child == 0 {
		n := f.nodes[id]
		link := &f.nodes[n.parent].child
		for *link != id {
			link = &f.nodes[*link].sibling
		}
		*link = n.sibling
		f.drop(id)
		id = n.parent
	}
}

// drop frees a node that nothing links to, and all below it.
func (f *pathForest) drop(id nodeID) {
	for child := f.nodes[id].child; child != 0; {
		next := f.nodes[child].sibling
		f.drop(child)
		child = next
	}
	f.nodes[id].sibling, f.free = f.free, id
	f.size--
}

// cover calls send with face trees that together reach every router below root:
// one for each of the origin's faces where that fits a packet, or one for each
// path to a leaf. A tree lasts until send returns.
func (f *pathForest) cover(root nodeID, eachPath bool, send func(face ndn.FaceID, tree []byte)) {
	for id := f.nodes[root].child; id != 0; id = f.nodes[id].sibling {
		if f.isBare(id) || !eachPath {
			if face := f.encodeThrough(id); len(f.tree) <= ndn.MaxDetailSize {
				send(face, f.tree)
				continue
			}
		}
		f.cover(id, eachPath, send)
	}
}

// encodeThrough sets f.tree to the way down to id and all below it, and returns the origin's face for it.
func (f *pathForest) encodeThrough(id nodeID) ndn.FaceID {
	f.tree = f.appendBranches(f.tree[:0], id)
	for n := f.nodes[id]; ; n = f.nodes[n.parent] {
		if f.nodes[n.parent].parent == 0 {
			return n.face
		}
		f.tree = wrapBranch(f.tree, 0, n.face)
	}
}

// appendBranches stops early once the tree is too large to send.
func (f *pathForest) appendBranches(tree []byte, parent nodeID) []byte {
	for id := f.nodes[parent].child; id != 0 && len(tree) <= ndn.MaxDetailSize; id = f.nodes[id].sibling {
		start := len(tree)
		tree = wrapBranch(f.appendBranches(tree, id), start, f.nodes[id].face)
	}
	return tree
}
