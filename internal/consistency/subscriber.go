package consistency

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// subscriber is the router's half of the proactive schemes: PIOR's Algorithms 5
// and 6 (Kan, Zheng, Yang and Tan, IEEE Access 2020). It keeps no state but the copies.
type subscriber struct {
	passive
	router Router
}

func (*subscriber) Judge(time.Duration, *Copy) Verdict { return Serve }

// Forward sends an Interest-2 on with its face list one longer. The list starts
// at the first router, since applications are pushed nothing.
func (s *subscriber) Forward(from ndn.FaceID, interest, upstream *ndn.Packet) {
	if !interest.Flags.Has(ndn.FromRouter) {
		upstream.Promise = ndn.Subscribed
	} else if faces, ok := extendPath(s.router.Outbox(), interest.Detail, from); ok {
		upstream.Promise, upstream.Detail = ndn.Subscribed, faces
	}
}

// Placed makes the origin's table agree with the store. The origin took every
// router on an Interest-2's path for a holder, and knows of no other.
func (s *subscriber) Placed(arrived *Copy, answer *ndn.Packet, stored bool) {
	switch registered := answer.Flags.Has(ndn.Registered); {
	case stored && !registered:
		s.tellOrigin(ndn.OpRegister, arrived)
	case !stored && registered:
		s.tellOrigin(ndn.OpWithdraw, arrived)
	}
}

func (s *subscriber) Evicted(stored *Copy) { s.tellOrigin(ndn.OpWithdraw, stored) }

func (s *subscriber) tellOrigin(op ndn.Op, about *Copy) {
	interest := s.router.Pool().NewInterest(about.Subject, ndn.InterestOptions{})
	s.sendUp(about.Face, interest, op, nil)
	interest.Release()
}

func (s *subscriber) sendUp(face ndn.FaceID, interest *ndn.Message, op ndn.Op, path []byte) {
	p := s.router.Outbox().Add(face, interest)
	p.Promise, p.Op, p.Flags, p.Detail = ndn.Subscribed, op, ndn.FromRouter, path
}

func (*subscriber) Give(_ time.Duration, _ *Copy, reader Reader) Label {
	return Label{Promise: ndn.Subscribed, Flags: reader.Upstream & ndn.Registered}
}

func (s *subscriber) Control(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	switch {
	case p.Kind == ndn.Interest && (p.Op == ndn.OpRegister || p.Op == ndn.OpWithdraw):
		return s.relayUp(from, p)
	case p.Kind == ndn.Data && (p.Op == ndn.OpPush || p.Op == ndn.OpRemove):
		return s.publish(now, from, p)
	}
	return false
}

// relayUp passes an Interest-3 towards the origin. The limit on its face list ends any loop.
func (s *subscriber) relayUp(from ndn.FaceID, p *ndn.Packet) bool {
	next := s.router.NextHop(p.Name, from)
	path, ok := extendPath(s.router.Outbox(), p.Detail, from)
	if next == 0 || !ok {
		return false
	}
	s.sendUp(next, p.Message, p.Op, path)
	return true
}

// publish applies a Data-4 or Data-5, and sends it down each branch of its face tree.
func (s *subscriber) publish(now time.Duration, from ndn.FaceID, p *ndn.Packet) bool {
	stored := s.router.Head(p.Message)
	cameThatWay := stored != nil && stored.Face == from
	if !p.IsVersioned() || !isTree(p.Detail) || !cameThatWay && !s.router.IsRoutedTo(p.Subject, from) {
		return false
	}
	if p.Op == ndn.OpPush && !s.router.IsGenuine(p.Message) {
		return false
	}
	switch {
	case stored == nil || stored.Promise != ndn.Subscribed:
	case p.Op == ndn.OpRemove:
		s.router.Invalidate(p.Message)
	case p.Version > stored.Version:
		stored.renew(now, p.Message)
	case p.Version < stored.Version:
		// It still goes on: a copy below may be older than both.
		s.router.CountReplay()
	}
	out := s.router.Outbox()
	for tree := p.Detail; len(tree) > 0; {
		var b branch
		if b, tree, _ = firstBranch(tree); b.face != from {
			down := out.Add(b.face, p.Message)
			down.Promise, down.Op, down.Detail = ndn.Subscribed, p.Op, out.Keep(b.subtree)
		}
	}
	return true
}
