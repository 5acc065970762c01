// Package nfdmgmt speaks NFD's management protocol, by which applications
// register their prefixes with a router: the codec, a server and a client.
package nfdmgmt

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var (
	localhostPrefix = ndn.MustParseName("/localhost/nfd")
	// Some clients use this one over TCP, even on loopback.
	localhopPrefix = ndn.MustParseName("/localhop/nfd")
)

const replyFreshness = time.Second

type commandName struct{ module, verb string }

type request struct {
	now  time.Duration
	from ndn.FaceID
	Parameters
}

var commands = map[commandName]func(*Server, request) Response{
	{"rib", "register"}:   (*Server).register,
	{"rib", "unregister"}: (*Server).unregister,
}

// Server answers commands. Like a router it does no I/O, and belongs to one
// goroutine at a time. It trusts local faces, and checks no signature.
type Server struct {
	pool  *ndn.Pool
	rib   rib
	local map[ndn.FaceID]bool
}

// NewServer returns a server that manages a forwarder and takes its replies from pool.
func NewServer(forwarder Forwarder, pool *ndn.Pool) *Server {
	return &Server{
		pool:  pool,
		rib:   rib{forwarder: forwarder, faces: map[ndn.FaceID]*faceRoutes{}},
		local: map[ndn.FaceID]bool{},
	}
}

// FaceUp must come before any other mention of a face.
func (s *Server) FaceUp(face ndn.FaceID, local bool) {
	s.local[face] = local
	s.rib.addFace(face)
}

// FaceDown forgets a face and its routes, which the forwarder drops by itself.
func (s *Server) FaceDown(face ndn.FaceID) {
	delete(s.local, face)
	s.rib.removeFace(face)
}

// AddStaticRoute adds a route that lasts as long as its face.
func (s *Server) AddStaticRoute(prefix ndn.Name, face ndn.FaceID, cost uint64) error {
	return s.rib.add(&route{prefix: string(prefix), face: face, origin: OriginStatic, cost: cost, expires: ndn.Never})
}

// Deadline is when the next route expires, or ndn.Never.
func (s *Server) Deadline() time.Duration { return s.rib.deadline() }

// Tick removes the routes that have expired.
func (s *Server) Tick(now time.Duration) { s.rib.expire(now) }

// IsCommand reports whether a packet is for the server rather than the forwarder.
func IsCommand(p *ndn.Packet) bool {
	return p.Kind == ndn.Interest && p.Nack == 0 && (p.Name.HasPrefix(localhostPrefix) || p.Name.HasPrefix(localhopPrefix))
}

// Receive answers a packet for which IsCommand holds. It borrows p.
func (s *Server) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	var response Response
	switch {
	case s.local[face]:
		response = s.run(now, face, p.Name)
	case p.Name.HasPrefix(localhostPrefix):
		return // nothing under /localhost may leave the host
	default:
		response = Response{Status: StatusUnauthorized, Text: "Commands are taken only from local faces"}
	}
	wire := ndn.AppendData(nil, ndn.DataFields{Name: p.Name, Freshness: replyFreshness, Content: response.Append(nil)}, ndn.DigestSigner{})
	var reply ndn.Packet
	if err := s.pool.Decode(wire, &reply); err != nil {
		return // the command's name leaves no room for a reply
	}
	out.Add(face, reply.Message).Token = p.Token
	reply.Release()
}

// run carries out /<scope>/nfd/<module>/<verb>/<ControlParameters>/...
func (s *Server) run(now time.Duration, face ndn.FaceID, name ndn.Name) Response {
	var parts [5][]byte
	for i := 0; i < len(parts) && len(name) > 0; i++ {
		var component ndn.Component
		component, name = name.First()
		parts[i] = component.Value
	}
	command := commands[commandName{string(parts[2]), string(parts[3])}]
	if command == nil {
		return Response{Status: StatusUnsupported, Text: "Unsupported command"}
	}
	parameters, err := DecodeParameters(parts[4])
	if err != nil {
		return Response{Status: StatusMalformed, Text: err.Error()}
	}
	return command(s, request{now, face, parameters})
}
