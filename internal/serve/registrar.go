package serve

import (
	"cmp"
	"errors"
	"log/slog"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

const (
	minRetry = 250 * time.Millisecond
	maxRetry = 4 * time.Second
	// refreshInterval is for a face that may be UDP, where nothing else shows that
	// the router has restarted or has dropped an idle peer.
	refreshInterval = 5 * time.Second
	// remoteLifetime ends the route of an origin that has gone without a word, which would otherwise be preferred to its successor's.
	remoteLifetime = 4 * refreshInterval
)

var (
	errNoReply       = errors.New("the router does not answer")
	errNoRemoteReply = errors.New("the router does not answer; NFD needs localhop_security to take a registration from afar, and ndnd allow_localhop")
)

// registrar is the claim of an origin with no mobility scheme: it keeps the prefix registered.
type registrar struct {
	prefix     ndn.Name
	signer     ndn.Signer
	pool       *ndn.Pool
	log        *slog.Logger
	registered chan struct{}

	face  ndn.FaceID
	local bool
	// due is when to send the next command.
	due, retry time.Duration
	// command is the name of the one that awaits a reply, or nil.
	command ndn.Name
	// state is the last that was logged.
	state registration
	// refusal is the router's last, or nil.
	refusal error
}

type registration uint8

const (
	unasked registration = iota
	accepted
	failing
)

func newRegistrar(prefix ndn.Name, signer ndn.Signer, pool *ndn.Pool, log *slog.Logger) *registrar {
	return &registrar{prefix: prefix, signer: signer, pool: pool, log: log, registered: make(chan struct{}), due: ndn.Never}
}

func (r *registrar) faceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	r.face, r.local, r.due, r.retry, r.state = face, local, now, minRetry, unasked
	r.tick(now, out)
}

func (r *registrar) faceDown() { r.due, r.command = ndn.Never, nil }

func (r *registrar) tick(now time.Duration, out *ndn.Outbox) {
	if now < r.due {
		return
	}
	if r.command != nil {
		r.fail(r.silence())
	}
	r.due, r.retry = now+r.retry, min(2*r.retry, maxRetry)
	var command ndn.Packet
	route := nfdmgmt.Parameters{Name: append(ndn.Name{}, r.prefix...)}
	if !r.local {
		route.ExpirationPeriod = new(uint64(remoteLifetime.Milliseconds()))
	}
	sender := nfdmgmt.Sender{Remote: !r.local, Signer: r.signer}
	if err := sender.Command(r.pool, "rib", "register", route, &command); err != nil {
		r.fail(err)
		return
	}
	r.command = append(ndn.Name(nil), command.Name...)
	*out.Add(r.face, command.Message) = command
	command.Release()
}

// receive reports whether p is the reply that was awaited.
func (r *registrar) receive(now time.Duration, p *ndn.Packet) bool {
	if r.command == nil || p.Kind != ndn.Data || !p.Name.Equal(r.command) {
		return false
	}
	r.command = nil
	if r.refusal = nfdmgmt.CheckReply(p.Content); r.refusal != nil {
		r.fail(r.refusal)
		return true
	}
	if r.due, r.retry = ndn.Never, minRetry; !r.local {
		r.due = now + refreshInterval
	}
	if r.state != accepted {
		r.log.Info("registered", "prefix", r.prefix.String())
	}
	r.state = accepted
	closeOnce(r.registered)
	return true
}

func (r *registrar) deadline() time.Duration  { return r.due }
func (r *registrar) granted() <-chan struct{} { return r.registered }
func (r *registrar) doubt() error             { return cmp.Or(r.refusal, r.silence()) }

func (r *registrar) silence() error {
	if r.local {
		return errNoReply
	}
	return errNoRemoteReply
}

func (r *registrar) fail(err error) {
	if r.state != failing {
		r.log.Warn("prefix not registered; will keep trying", "prefix", r.prefix.String(), "error", err)
	}
	r.state = failing
}
