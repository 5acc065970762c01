package replay

import (
	"bytes"
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
)

// appendName appends a key as a name, with a component for each level. They are
// hashed, as keys are, so that a batch of long keys stays small.
func appendName(dst ndn.Name, key []byte) ndn.Name {
	for depth, more := 1, true; more; depth++ {
		level := key
		if more = depth < replacement.MaxDepth; more {
			level, key, more = cutLevel(key, depth == 1)
		}
		var hash [8]byte
		binary.LittleEndian.PutUint64(hash[:], xxhash.Sum64(level))
		dst = dst.Append(ndn.ComponentGeneric, hash[:])
	}
	return dst
}

// cutLevel splits a key at its next slash. A path's leading slash and a URL's "://" belong
// to the first level: as levels of their own they would make all keys look related.
func cutLevel(key []byte, first bool) (level, rest []byte, found bool) {
	start := 0
	if slash := bytes.IndexByte(key, '/'); first && slash == 0 {
		start = 1
	} else if first && slash > 0 && bytes.HasPrefix(key[slash-1:], []byte("://")) {
		start = slash + 2
	}
	level, rest, found = bytes.Cut(key[start:], []byte("/"))
	return key[:start+len(level)], rest, found
}
