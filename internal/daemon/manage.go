package daemon

import (
	"errors"
	"runtime/debug"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
	"github.com/freshet-ndn/freshet/internal/router"
)

// maxCreatedFaces bounds the faces that commands create.
const maxCreatedFaces = 1024

var (
	errDestroyed  = errors.New("destroyed by a command")
	errBeingMade  = errors.New("a face to that URI is being dialled")
	errManyDialed = errors.New("too many faces have been created")
)

// Faces describes the open faces, by id.
func (r *Router) Faces() (faces []nfdmgmt.Face) {
	r.Do(func(time.Duration, *ndn.Outbox) { faces = r.faceStatuses() })
	return faces
}

// Routes returns the routes in force: static, registered, inherited and moved.
func (r *Router) Routes() (routes []router.Route) {
	r.Do(func(time.Duration, *ndn.Outbox) { routes = r.node.core.Routes() })
	return routes
}

func managementConfig(config RouterConfig) nfdmgmt.Config {
	version := "freshet"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version += " " + info.Main.Version
	}
	access := nfdmgmt.Access{RemoteRegistration: config.RemoteRegistration, Trust: config.Core.Trust}
	return nfdmgmt.Config{Access: access, Version: version, Clock: time.Now}
}

// managementHost is the daemon as its management server sees it. It is used inside the loop.
type managementHost struct {
	*Router
	// core has the cache's present capacity.
	core    router.Config
	created map[string]*createdFace // by URI
}

// createdFace is one that a command asked for.
type createdFace struct {
	*Outgoing
	// last describes it when it last opened. Its ID is zero until then.
	last nfdmgmt.Face
	// restoreRoutes is set while a permanent face is down.
	restoreRoutes func(successor ndn.FaceID) error
}

// Faces includes the permanent ones that are down, or they could not be destroyed.
func (h *managementHost) Faces() []nfdmgmt.Face {
	faces := h.faceStatuses()
	for _, c := range h.created {
		if c.restoreRoutes != nil {
			faces = append(faces, c.last)
		}
	}
	slices.SortFunc(faces, compareFaces)
	return faces
}

func (h *managementHost) Report() []byte { return h.statusJSON() }

func (h *managementHost) Channels() (uris []string) {
	for _, l := range h.listeners {
		uris = append(uris, l.bound.canonical())
	}
	return uris
}

func (h *managementHost) Totals() nfdmgmt.Traffic {
	total := h.closedTraffic
	for _, f := range h.faces {
		total.In.Add(f.traffic.In)
		total.Out.Add(f.traffic.Out)
	}
	return total
}

// SetCacheSize keeps the bound in bytes, but zero packets is no cache whatever that is.
func (h *managementHost) SetCacheSize(packets int) error {
	if packets == 0 {
		return h.node.core.ResizeCache(h.now, router.Config{}, &h.out)
	}
	return h.resizeCache(packets, h.core.CacheBytes)
}

func (h *managementHost) resizeCache(packets int, bytes int64) error {
	config := h.core
	config.CacheSize, config.CacheBytes = packets, bytes
	err := h.node.core.ResizeCache(h.now, config, &h.out)
	if err == nil {
		h.core = config
	}
	return err
}

func (h *managementHost) CreateFace(wanted nfdmgmt.Face, done func(nfdmgmt.Face, error, *ndn.Outbox)) {
	var err error
	c := new(createdFace)
	switch {
	case h.created[wanted.URI] != nil:
		err = errBeingMade
	case len(h.created) >= maxCreatedFaces:
		err = errManyDialed
	default:
		c.Outgoing, err = h.Dial(Endpoint{URI: wanted.URI, MTU: wanted.MTU}, func(_ time.Duration, face ndn.FaceID, out *ndn.Outbox) {
			if isFirst := h.createdFaceUp(c, face); isFirst {
				done(c.last, nil, out)
			}
		})
	}
	if err != nil {
		done(nfdmgmt.Face{}, err, &h.out)
		return
	}
	h.created[wanted.URI] = c
	c.persistency, c.ignoresRefusals = wanted.Persistency, true
	c.failed = func(err error) {
		if c.last.ID == 0 {
			done(nfdmgmt.Face{}, err, &h.out)
		}
		if c.last.ID == 0 || c.persistency != nfdmgmt.Permanent {
			delete(h.created, wanted.URI)
			c.HangUp()
		}
	}
}

func (h *managementHost) createdFaceUp(c *createdFace, face ndn.FaceID) (isFirst bool) {
	isFirst, c.last = c.last.ID == 0, h.faces[face].status()
	h.node.core.MarkNeighbour(face)
	if c.restoreRoutes != nil {
		if err := c.restoreRoutes(face); err != nil {
			h.log.Error("cannot restore a face's routes", "uri", c.last.URI, "error", err)
		}
		c.restoreRoutes = nil
	}
	return isFirst
}

// faceClosing comes before the management server forgets a face.
func (h *managementHost) faceClosing(face ndn.FaceID) {
	for _, c := range h.created {
		if c.last.ID == face && c.persistency == nfdmgmt.Permanent {
			c.restoreRoutes = h.node.management.KeepRoutes(face)
		}
	}
}

// DestroyFace only drops the connection of a configured neighbour, which is dialled again.
func (h *managementHost) DestroyFace(face ndn.FaceID) {
	for uri, c := range h.created {
		if c.last.ID == face {
			delete(h.created, uri)
			c.HangUp()
			return
		}
	}
	h.dispatch()
	switch f := h.faces[face]; {
	case f == nil:
	case f.dialer != nil:
		f.dialer.closed(errDestroyed)
	default:
		h.closeFace(f, errDestroyed)
	}
}
