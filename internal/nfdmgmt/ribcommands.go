package nfdmgmt

import (
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func (s *Server) register(r request) Response {
	face, refusal := s.routeFace(r)
	if face == 0 {
		return refusal
	}
	p := r.Parameters
	if p.Name.Len() > MaxPrefixComponents || len(p.Name) > MaxPrefixSize {
		return Response{Status: StatusPrefixTooLong, Text: "The prefix is too long"}
	}
	added := &route{prefix: string(p.Name), face: face, origin: valueOr(p.Origin, OriginApp), cost: valueOr(p.Cost, 0), expires: ndn.Never}
	if ms := valueOr(p.ExpirationPeriod, math.MaxUint64); ms < uint64((ndn.Never-r.now)/time.Millisecond) {
		added.expires = r.now + time.Duration(ms)*time.Millisecond
	}
	if err := s.rib.add(added); err != nil {
		return Response{Status: StatusNoRoom, Text: err.Error()}
	}
	return success(Parameters{
		Name:             p.Name,
		FaceID:           new(uint64(face)),
		Origin:           new(added.origin),
		Cost:             new(added.cost),
		Flags:            new(valueOr(p.Flags, flagChildInherit)),
		ExpirationPeriod: p.ExpirationPeriod,
	})
}

// unregister succeeds whether or not the route was there, as NFD's does.
func (s *Server) unregister(r request) Response {
	face, refusal := s.routeFace(r)
	if face == 0 {
		return refusal
	}
	origin := valueOr(r.Origin, OriginApp)
	if route := s.rib.find(string(r.Name), face, origin); route != nil {
		s.rib.remove(route)
	}
	return success(Parameters{Name: r.Name, FaceID: new(uint64(face)), Origin: new(origin)})
}

// routeFace returns the face that a RIB command is about, or zero and a refusal.
func (s *Server) routeFace(r request) (ndn.FaceID, Response) {
	id := valueOr(r.FaceID, 0)
	switch {
	case r.Name == nil:
		return 0, Response{Status: StatusMalformed, Text: "Name is missing"}
	case id == 0:
		return r.from, Response{}
	case id > math.MaxUint32 || s.rib.faces[ndn.FaceID(id)] == nil:
		return 0, Response{Status: StatusNoSuchFace, Text: "No such face"}
	}
	return ndn.FaceID(id), Response{}
}

func success(p Parameters) Response { return Response{Status: StatusOK, Text: "OK", Parameters: &p} }

func valueOr(field *uint64, absent uint64) uint64 {
	if field == nil {
		return absent
	}
	return *field
}
