package consistency

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// A path is the faces that an Interest came in by, first hop first, as varints.
// A tree is a sequence of branches: a face, its subtree's length, and the subtree.

// branchOverhead is the most that a subtree's length adds to a face in a tree.
const branchOverhead = 2

func firstFace(list []byte) (face ndn.FaceID, rest []byte, ok bool) {
	id, size := binary.Uvarint(list)
	if size <= 0 || id == 0 || id > math.MaxUint32 {
		return 0, nil, false
	}
	return ndn.FaceID(id), list[size:], true
}

// appendPath appends a path's faces. It reports false if the path is malformed,
// or too long to be sent back as a tree.
func appendPath(faces []ndn.FaceID, path []byte) ([]ndn.FaceID, bool) {
	for treeSize := len(path); len(path) > 0; {
		face, rest, ok := firstFace(path)
		if treeSize += branchOverhead; !ok || treeSize > ndn.MaxDetailSize {
			return faces, false
		}
		faces, path = append(faces, face), rest
	}
	return faces, true
}

// extendPath returns path and face in out's memory, or false if they do not fit a packet.
func extendPath(out *ndn.Outbox, path []byte, face ndn.FaceID) ([]byte, bool) {
	var buffer [binary.MaxVarintLen32]byte
	encoded := binary.AppendUvarint(buffer[:0], uint64(face))
	if len(path)+len(encoded) > ndn.MaxDetailSize {
		return nil, false
	}
	return out.Keep(path, encoded), true
}

type branch struct {
	face    ndn.FaceID
	subtree []byte
}

func firstBranch(tree []byte) (b branch, rest []byte, ok bool) {
	face, rest, ok := firstFace(tree)
	length, size := binary.Uvarint(rest)
	if !ok || size <= 0 || length > uint64(len(rest)-size) {
		return branch{}, nil, false
	}
	rest = rest[size:]
	return branch{face, rest[:length]}, rest[length:], true
}

// isTree checks the branches that this router follows. Each subtree is the next router's to check.
func isTree(tree []byte) bool {
	ok := true
	for ok && len(tree) > 0 {
		_, tree, ok = firstBranch(tree)
	}
	return ok
}

// wrapBranch makes tree[start:] the subtree of a new branch.
func wrapBranch(tree []byte, start int, face ndn.FaceID) []byte {
	var buffer [2 * binary.MaxVarintLen32]byte
	header := binary.AppendUvarint(binary.AppendUvarint(buffer[:0], uint64(face)), uint64(len(tree)-start))
	return slices.Insert(tree, start, header...)
}
