// Package nfdmgmt speaks NFD's management protocol, by which applications register
// their prefixes and operators inspect and change a router: the codec, a server and a client.
package nfdmgmt

import (
	"cmp"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

var (
	localhostPrefix = ndn.MustParseName("/localhost/nfd")
	// Faces that are not local use this one, and so do some clients on loopback TCP.
	localhopPrefix = ndn.MustParseName("/localhop/nfd")
)

const replyFreshness = time.Second

// Host is the daemon around the router. Its methods are called from inside Receive.
type Host interface {
	// Faces lists the faces by id, and Channels the URIs where peers may open more.
	Faces() []Face
	Channels() []string
	// CreateFace dials a TCP or UDP URI. It calls done once, perhaps after it has returned, with the outbox of that time.
	CreateFace(wanted Face, done func(created Face, err error, out *ndn.Outbox))
	// DestroyFace closes a face, if there is one. It may call the server's FaceDown.
	DestroyFace(face ndn.FaceID)
	// SetCacheSize changes the content store's capacity, in packets.
	SetCacheSize(packets int) error
	// Totals is what all faces have carried, closed ones included.
	Totals() Traffic
	// Report is the dataset status/freshet, which NFD does not have.
	Report() []byte
}

// Config describes a Server.
type Config struct {
	Access
	// Version is what status/general calls the router.
	Version string
	// Clock is the wall clock, by which commands are dated.
	Clock func() time.Time
}

// Counters are a server's totals since it started.
type Counters struct {
	// Commands counts every request, those for datasets included.
	Commands uint64
	// Refusals: of a face that may not ask; of a signature that is missing, another key's or
	// of other bytes; of a true signature that is old or used; and of a route past a limit.
	Unauthorized, Forged, Replayed, NoRoom uint64 `metric:"drop"`
}

// Server answers commands. Like a router it does no I/O, and belongs to one goroutine at a time.
type Server struct {
	config  Config
	core    *router.Router
	host    Host
	pool    *ndn.Pool
	started time.Time

	rib          rib
	table        share
	remoteRoutes share
	faces        map[ndn.FaceID]*faceState
	seen         map[string]*stamps // by key
	published    shelf
	counters     Counters
}

type faceState struct {
	local bool
	share *share
	// failures counts the signed commands refused in the second up to failuresEnd.
	failures    int
	failuresEnd time.Duration
}

// NewServer returns a server that takes its replies from pool. Every configured route of core must come through it.
func NewServer(config Config, core *router.Router, host Host, pool *ndn.Pool) *Server {
	s := &Server{
		config: config, core: core, host: host, pool: pool, started: config.Clock(),
		table: share{limit: MaxRoutes},
		faces: map[ndn.FaceID]*faceState{},
		seen:  map[string]*stamps{},
	}
	s.remoteRoutes = share{limit: MaxRemoteRoutes, within: &s.table}
	s.rib = rib{byFace: map[ndn.FaceID]map[*route]struct{}{}, setNextHops: func(prefix ndn.Name, hops []router.NextHop) {
		_ = core.SetNextHops(prefix, hops) // fails only in a full FIB, which the constant below rules out
	}}
	return s
}

const _ uint = router.MaxRoutes - MaxRoutes*(1+maxInherited)

// FaceUp must come before any other mention of a face.
func (s *Server) FaceUp(face ndn.FaceID, local bool) {
	allowed := &share{limit: MaxRoutesPerFace, within: &s.table}
	if !local {
		allowed = &share{limit: MaxRoutesPerRemoteFace, within: &s.remoteRoutes}
	}
	s.faces[face] = &faceState{local: local, share: allowed}
}

// FaceDown forgets a face and its routes.
func (s *Server) FaceDown(face ndn.FaceID) {
	delete(s.faces, face)
	s.rib.removeFace(face)
}

// Deadline is when Tick is next needed, or ndn.Never.
func (s *Server) Deadline() time.Duration { return min(s.rib.deadline(), s.published.deadline()) }

// Tick removes the routes and datasets that have expired.
func (s *Server) Tick(now time.Duration) {
	s.rib.expire(now)
	s.published.expire(now)
}

// Counters returns the totals so far.
func (s *Server) Counters() Counters { return s.counters }

// IsCommand reports whether a packet is for the server rather than the forwarder.
func IsCommand(p *ndn.Packet) bool {
	return p.Kind == ndn.Interest && p.Nack == 0 && (p.Name.HasPrefix(localhostPrefix) || p.Name.HasPrefix(localhopPrefix))
}

type request struct {
	now      time.Duration
	from     ndn.FaceID
	interest *ndn.Packet
	out      *ndn.Outbox
	// argument is the component after the verb: a command's Parameters, or a query's filter.
	argument []byte
	Parameters
}

// faceID is the face that a command is about: its sender's, unless it names another.
func (r request) faceID() uint64 { return cmp.Or(valueOr(r.FaceID, 0), uint64(r.from)) }

// command returns its reply, or the zero Response if it sees to that itself.
type command func(*Server, request) Response

var commands = map[string]command{
	"rib/register":          guarded((*Server).register),
	"rib/unregister":        guarded((*Server).unregister),
	"faces/create":          (*Server).createFace,
	"faces/destroy":         (*Server).destroyFace,
	"cs/config":             (*Server).configureCache,
	"cs/erase":              (*Server).eraseCache,
	"strategy-choice/set":   (*Server).setStrategy,
	"strategy-choice/unset": (*Server).unsetStrategy,
}

// Receive answers a packet for which IsCommand holds. It borrows p.
func (s *Server) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	s.counters.Commands++
	// The name is /<scope>/nfd/<module>/<verb>/<argument>. A digest may follow, or an old client's four components of signature.
	var parts [5]ndn.Component
	for i, rest := 0, p.Name; i < len(parts) && len(rest) > 0; i++ {
		parts[i], rest = rest.First()
	}
	verb := string(parts[2].Value) + "/" + string(parts[3].Value)
	r, local := request{now: now, from: face, interest: p, out: out, argument: parts[4].Value}, s.faces[face].local
	var response Response
	switch {
	case !local && p.Name.HasPrefix(localhostPrefix):
		s.counters.Unauthorized++ // with no reply: nothing under /localhost may leave the host
	case !local && verb != "rib/register" && verb != "rib/unregister":
		response = forbidden(&s.counters.Unauthorized, "Management is only for local faces")
	case datasets[verb] != nil:
		s.serveDataset(r, datasets[verb])
	case verb == "faces/events":
		// No event is ever published. A subscriber would take a refusal for one, and ask again at once.
	case commands[verb] == nil:
		response = Response{Status: StatusUnsupported, Text: "Unsupported command"}
	default:
		response = s.run(r, commands[verb])
	}
	if response.Status != 0 {
		s.respond(r, response)
	}
}

func (s *Server) run(r request, c command) Response {
	var err error
	if r.Parameters, err = DecodeParameters(r.argument); err != nil {
		return malformed(err.Error())
	}
	return c(s, r)
}

func (s *Server) respond(r request, response Response) {
	s.send(r, ndn.DataFields{Name: r.interest.Name, Content: response.Append(nil)})
}

func (s *Server) send(r request, data ndn.DataFields) {
	data.Freshness = replyFreshness
	var reply ndn.Packet
	if err := s.pool.Decode(ndn.AppendData(nil, data, ndn.DigestSigner{}), &reply); err != nil {
		return // the request's name leaves no room for a reply
	}
	sent := r.out.Add(r.from, reply.Message)
	sent.Token, sent.NoCache = r.interest.Token, data.FinalBlock != nil
	reply.Release()
}

func success(p Parameters) Response { return Response{Status: StatusOK, Text: "OK", Parameters: &p} }
func malformed(why string) Response { return Response{Status: StatusMalformed, Text: why} }
func missing(field string) Response { return malformed(field + " is missing") }
