package router

import "github.com/freshet-ndn/freshet/internal/ndn"

// The prefixes that limit how far a packet goes, encoded. As constants they compare without a call.
const (
	localhost = "\x08\x09localhost"
	localhop  = "\x08\x08localhop"
)

func isLocalhost(name ndn.Name) bool {
	return len(name) >= len(localhost) && string(name[:len(localhost)]) == localhost
}

func isLocalhop(name ndn.Name) bool {
	return len(name) >= len(localhop) && string(name[:len(localhop)]) == localhop
}

func isScoped(name ndn.Name) bool { return isLocalhost(name) || isLocalhop(name) }

// isLastHop reports whether an Interest may go on only to a local application.
func isLastHop(p *ndn.Packet) bool { return p.HasHopLimit && p.HopLimit == 0 }
