package router

import (
	"crypto/sha256"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// digestComponentSize is an implicit digest's size in a name, with its type and length.
const digestComponentSize = 2 + sha256.Size

// splitDigest returns name without its implicit digest, and whether it ends in one.
func splitDigest(name ndn.Name) (ndn.Name, bool) {
	if start := len(name) - digestComponentSize; start > 0 && name[start] == ndn.ComponentImplicitDigest {
		if rest, last := name.Last(); len(rest) == start && last.Type == ndn.ComponentImplicitDigest {
			return rest, true
		}
	}
	return name, false
}

// hasDigest reports whether full, which ends in an implicit digest, ends in data's.
func hasDigest(data *ndn.Message, full ndn.Name) bool {
	return data.Digest() == [sha256.Size]byte(full[len(full)-sha256.Size:])
}
