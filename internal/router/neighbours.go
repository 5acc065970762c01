package router

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// MarkNeighbour says that an open face leads to a router, although it may be local.
// Floods of mobility's announcements then take it, as they take every remote face.
func (r *Router) MarkNeighbour(face ndn.FaceID) {
	if r.mobility != nil && !slices.Contains(r.remoteFaces, face) {
		r.remoteFaces = append(r.remoteFaces, face)
	}
}
