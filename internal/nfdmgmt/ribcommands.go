package nfdmgmt

import (
	"errors"
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Limits on routes.
const (
	MaxRoutes = 65536
	// MaxRoutesPerFace bounds those that one local face registers, for itself or for others.
	MaxRoutesPerFace = 4096
	// MaxRoutesPerRemoteFace bounds any other face's, and MaxRemoteRoutes all such faces' together.
	MaxRoutesPerRemoteFace = 256
	MaxRemoteRoutes        = MaxRoutes / 4
	// MaxPrefixComponents is NFD's limit.
	MaxPrefixComponents = 32
	MaxPrefixSize       = 1024
)

var errTooManyRoutes = errors.New("too many routes")

// share is a part of the route table, within a larger one.
type share struct {
	used, limit int
	within      *share
}

func (s *share) add(routes int) {
	for ; s != nil; s = s.within {
		s.used += routes
	}
}

func (s *share) isFull() bool { return s != nil && (s.used >= s.limit || s.within.isFull()) }

// put adds a route, or renews the one for the same prefix, face and origin.
func (s *Server) put(added *route) error {
	switch old := s.rib.find(added.prefix, added.face, added.origin); {
	case old != nil:
		s.rib.renew(old, added)
	case added.payer.isFull():
		return errTooManyRoutes
	default:
		s.rib.add(added)
	}
	return nil
}

// AddStaticRoute adds a route that lasts as long as its face. Longer prefixes do
// not inherit it, so a configuration's routes mean what a scenario's do.
func (s *Server) AddStaticRoute(prefix ndn.Name, face ndn.FaceID, cost uint64) error {
	return s.put(&route{prefix: string(prefix), face: face, origin: OriginStatic, cost: cost, expires: ndn.Never, payer: &s.table})
}

// RemoveStaticRoute undoes AddStaticRoute. It does nothing if there is no such route.
func (s *Server) RemoveStaticRoute(prefix ndn.Name, face ndn.FaceID) {
	if route := s.rib.find(string(prefix), face, OriginStatic); route != nil {
		s.rib.remove(route)
	}
}

// KeepRoutes notes the routes that other faces have registered for one that is about
// to close, and returns a function that gives them to its successor, as room allows.
func (s *Server) KeepRoutes(face ndn.FaceID) (restore func(successor ndn.FaceID) error) {
	own, routes := s.faces[face].share, s.rib.routesOf(face)
	return func(successor ndn.FaceID) (err error) {
		for _, route := range routes {
			if route.payer != own {
				route.face = successor
				err = errors.Join(err, s.put(route))
			}
		}
		return err
	}
}

func (s *Server) register(r request) Response {
	p, face := r.Parameters, s.routeFace(r)
	switch {
	case isTooLong(p.Name):
		return prefixTooLong
	case face == 0:
		return Response{Status: StatusNoSuchFace, Text: "No such face"}
	}
	added := &route{
		prefix: string(p.Name), face: face, payer: s.faces[r.from].share, expires: ndn.Never,
		origin: valueOr(p.Origin, OriginApp), cost: valueOr(p.Cost, 0), flags: valueOr(p.Flags, ChildInherit),
	}
	if ms := valueOr(p.ExpirationPeriod, math.MaxUint64); ms < uint64((ndn.Never-r.now)/time.Millisecond) {
		added.expires = r.now + time.Duration(ms)*time.Millisecond
	}
	if err := s.put(added); err != nil {
		s.counters.NoRoom++
		return Response{Status: StatusNoRoom, Text: err.Error()}
	}
	return success(Parameters{
		Name: p.Name, FaceID: new(uint64(face)), Origin: new(added.origin), Cost: new(added.cost),
		Flags: new(added.flags), ExpirationPeriod: p.ExpirationPeriod,
	})
}

// unregister succeeds whether or not the route or its face was there, as NFD's does.
func (s *Server) unregister(r request) Response {
	origin := valueOr(r.Origin, OriginApp)
	if route := s.rib.find(string(r.Name), s.routeFace(r), origin); route != nil {
		s.rib.remove(route)
	}
	return success(Parameters{Name: r.Name, FaceID: new(r.faceID()), Origin: new(origin)})
}

// routeFace returns the open face that a RIB command is about, or zero.
func (s *Server) routeFace(r request) ndn.FaceID {
	if id := r.faceID(); id <= math.MaxUint32 && s.faces[ndn.FaceID(id)] != nil {
		return ndn.FaceID(id)
	}
	return 0
}

var prefixTooLong = Response{Status: StatusPrefixTooLong, Text: "The prefix is too long"}

func isTooLong(prefix ndn.Name) bool {
	return len(prefix) > MaxPrefixSize || prefix.Len() > MaxPrefixComponents
}

func (s *Server) listRIB(r request) (content []byte) {
	for _, entry := range s.rib.entries {
		value := record(nil).name(ndn.Name(entry.prefix))
		for _, route := range entry.routes {
			fields := record(nil).number(typeFaceID, uint64(route.face)).number(typeOrigin, route.origin).
				number(typeCost, route.cost).number(typeFlags, route.flags)
			if route.expires != ndn.Never {
				fields = fields.number(typeExpirationPeriod, uint64(max(route.expires-r.now, 0).Milliseconds()))
			}
			value = ndn.AppendElement(value, typeSubrecord, fields)
		}
		content = ndn.AppendElement(content, typeRecord, value)
	}
	return content
}

func (s *Server) listFIB(request) (content []byte) {
	for _, route := range s.core.Routes() {
		value := record(nil).name(route.Prefix)
		for _, hop := range route.Hops {
			value = ndn.AppendElement(value, typeSubrecord, record(nil).number(typeFaceID, uint64(hop.Face)).number(typeCost, hop.Cost))
		}
		content = ndn.AppendElement(content, typeRecord, value)
	}
	return content
}
