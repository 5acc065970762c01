package router

import (
	"crypto/sha256"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// digestComponentSize is an implicit digest's size in a name, with its type and length.
const digestComponentSize = 2 + sha256.Size

// endsInDigest reports whether a name's last component is an implicit digest.
func endsInDigest(name ndn.Name) bool {
	start := len(name) - digestComponentSize
	if start <= 0 || name[start] != ndn.ComponentImplicitDigest {
		return false
	}
	rest, _ := name.Last()
	return len(rest) == start
}

// hasDigest reports whether full, which ends in an implicit digest, ends in data's.
func hasDigest(data *ndn.Message, full ndn.Name) bool {
	return data.Digest() == [sha256.Size]byte(full[len(full)-sha256.Size:])
}
