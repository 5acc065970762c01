package router

import (
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// MarkAuthenticated says that an open face's peer has proved who it is.
func (r *Router) MarkAuthenticated(face ndn.FaceID) { r.authenticatedFaces[face] = true }

// believes reports whether the router takes a face's word for what no owner can sign.
func (r *Router) believes(face ndn.FaceID) bool {
	return !r.authenticatedLinks || r.localFaces[face] || r.authenticatedFaces[face]
}

// needsBelief reports whether a control packet speaks for an origin. The others speak only for their sender's own copies.
func needsBelief(p *ndn.Packet) bool {
	return mobility.IsControl(p) || consistency.IsFromOrigin(p.Op)
}

// isOwned reports whether Data must bear an owner's signature. A simulated message has no bytes to verify.
func (r *Router) isOwned(data *ndn.Message) bool {
	return data.Wire != nil && r.owners.Covers(data.Name)
}

// isGenuine reports whether Data has the signature that it needs, and counts it if not.
func (r *Router) isGenuine(data *ndn.Message) bool {
	return len(r.owners) == 0 || r.verify(data)
}

func (r *Router) verify(data *ndn.Message) bool {
	if r.isOwned(data) && !r.owners.Verify(data) {
		r.counters.Forged++
		return false
	}
	return true
}

// mayStore reports whether the answer to an Interest is good for others too. A hint, or a short
// prefix, can lead an Interest to a face that has no say over the name that it answers with.
func (r *Router) mayStore(interest, data *ndn.Message, face ndn.FaceID) bool {
	return interest.Hint == nil && len(interest.Name) >= len(data.Name) || r.isOwned(data) || (*host)(r).IsRoutedTo(data.Name, face)
}

// wasAsked reports whether any Interest may have gone to a face.
func (r *Router) wasAsked(face ndn.FaceID) bool { return r.fib.isUpstream(face) || r.detourFaces[face] }
