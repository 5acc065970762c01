package client

import (
	"crypto/ed25519"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// tickSpacing bounds how often Tick looks through every read under way.
const tickSpacing = 5 * time.Millisecond

// node is the client's side of one connection, as a daemon.Node. It has no clock
// or socket, and reaches its callers only by channels that never block it.
type node struct {
	pool   *ndn.Pool
	random *rand.Rand
	trust  ed25519.PublicKey

	face      ndn.FaceID // zero while there is no connection
	echo      echo
	lastToken uint64
	headRTT   roundTrips

	subjects  map[string]*subject
	transfers map[string][]*transfer // by name and version
	deadline  time.Duration
	name      ndn.Name // scratch
}

func newNode(pool *ndn.Pool, seed uint64, trust ed25519.PublicKey) *node {
	random := rand.New(rand.NewPCG(seed, 0))
	return &node{
		pool: pool, random: random, trust: trust, lastToken: random.Uint64(),
		subjects: map[string]*subject{}, transfers: map[string][]*transfer{}, deadline: ndn.Never,
	}
}

func (n *node) FaceUp(now time.Duration, face ndn.FaceID, _ bool, out *ndn.Outbox) {
	n.face, n.echo = face, echoUnknown
	for _, s := range n.subjects {
		s.unanswered, s.due = 0, now
		n.advance(now, s, out)
	}
}

func (n *node) FaceDown(now time.Duration, _ ndn.FaceID, out *ndn.Outbox) {
	n.face = 0
	for _, s := range n.subjects {
		s.unanswered, s.due = 0, now
		n.advance(now, s, out)
	}
	for _, transfers := range n.transfers {
		for _, t := range transfers {
			t.fail(ErrNotConnected)
		}
	}
}

func (n *node) Receive(now time.Duration, _ ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	switch {
	case p.Op != ndn.OpNone || len(p.Name) == 0:
	case p.Kind == ndn.Data && n.followPointer(now, p, out):
	case p.Kind == ndn.Data && p.IsVersioned():
		n.onHead(now, p, out)
	case p.Kind == ndn.Data:
		n.onSegment(now, p, out)
	case p.Nack != 0 && p.AsksForHead():
		n.onHeadNack(now, p, out)
	case p.Nack != 0:
		n.onSegmentNack(now, p)
	}
}

func (n *node) Tick(now time.Duration, out *ndn.Outbox) {
	n.deadline = ndn.Never
	for _, s := range n.subjects {
		n.advance(now, s, out)
	}
	for _, transfers := range n.transfers {
		for _, t := range transfers {
			n.pump(now, t, out)
		}
	}
	n.deadline = max(n.deadline, now+tickSpacing)
}

func (n *node) Deadline() time.Duration { return n.deadline }

func (n *node) wakeBy(deadline time.Duration) { n.deadline = min(n.deadline, deadline) }

// send adds an Interest with a new nonce.
func (n *node) send(name ndn.Name, options ndn.InterestOptions, out *ndn.Outbox) *ndn.Packet {
	interest := n.pool.NewInterest(name, options)
	defer interest.Release()
	p := out.Add(n.face, interest)
	p.Nonce, p.HasNonce = n.random.Uint32(), true
	return p
}

func (n *node) verify(data *ndn.Message) error {
	if n.trust != nil && !data.VerifyEd25519(n.trust) {
		return fmt.Errorf("packet %v is %w", data.Name, ErrUntrusted)
	}
	return nil
}

// isPassing reports whether a Nack is about the moment rather than the name.
func isPassing(reason ndn.NackReason) bool {
	return reason == ndn.NackCongestion || reason == ndn.NackDuplicate
}
