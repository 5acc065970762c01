package consistency

import "github.com/freshet-ndn/freshet/internal/ndn"

// IsFromOrigin reports whether a control packet passes on an origin's word, which a router may not take from every face.
func IsFromOrigin(op ndn.Op) bool {
	return op == ndn.OpPush || op == ndn.OpRemove || op == ndn.OpGrant || op == ndn.OpCommit
}

// Disbelieve makes a head one that is not stored. A leased one stays so, without its
// terms, because readers who joined late must still be asked for anew.
func Disbelieve(head *ndn.Packet) {
	if head.Promise != ndn.Leased {
		head.Promise = ndn.Uncached
	}
	head.Detail = nil
}
