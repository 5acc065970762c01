package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

func (r *Router) onData(now time.Duration, face ndn.FaceID, p *ndn.Packet) {
	r.counters.Data++
	arrived := &r.arrived
	*arrived = consistency.Copy{Message: p.Message, Promise: p.Promise, Face: face, Arrived: now, Counted: p.Flags.Has(ndn.Counted)}
	if p.Promise.IsHead() {
		r.onHead(now, arrived, p)
	} else {
		r.onNamedData(now, arrived, p)
	}
}

// onNamedData satisfies every entry that the Data matches by name and that asked its face.
func (r *Router) onNamedData(now time.Duration, arrived *consistency.Copy, p *ndn.Packet) {
	r.answered = r.answered[:0]
	solicited := r.satisfyNamed(now, p.Name, p.Hash, arrived)
	if r.pit.byPrefix > 0 {
		for prefix := range p.Name.Prefixes() {
			if len(prefix) < len(p.Name) && r.satisfyNamed(now, prefix, prefix.Hash(), arrived) {
				solicited = true
			}
		}
	}
	if r.pit.byDigest > 0 {
		digest := p.Digest()
		r.name = append(r.name[:0], p.Name...).Append(ndn.ComponentImplicitDigest, digest[:])
		if r.satisfyNamed(now, r.name, r.name.Hash(), arrived) {
			solicited = true
		}
	}
	if solicited {
		r.admit(arrived, p)
	} else {
		r.counters.Unsolicited++
	}
}

// satisfyNamed satisfies the matching entries for one name, and reports whether there were any.
func (r *Router) satisfyNamed(now time.Duration, name ndn.Name, hash uint64, data *consistency.Copy) bool {
	satisfied := false
	var next slab.Handle
	for h := r.pit.Find(name, hash); h != 0; h = next {
		next = r.pit.Next(h)
		entry := r.pit.At(h)
		if len(name) < len(data.Name) && !entry.interest.CanBePrefix ||
			entry.tryOn(data.Face) == nil || !mayAnswer(entry.interest, data.Message, data.Promise) {
			continue
		}
		r.giveToNamedReaders(now, entry, data)
		r.finish(now, h)
		satisfied = true
	}
	return satisfied
}

// giveToNamedReaders answers each token, and once each face that sent none.
func (r *Router) giveToNamedReaders(now time.Duration, entry *pending, data *consistency.Copy) {
	// One entry's readers differ, so only those of earlier entries can have had the Data.
	earlier := r.answered
	for i := range entry.readers {
		rd := &entry.readers[i]
		if rd.expires < now || rd.face == data.Face || rd.token.IsZero() && slices.Contains(earlier, rd.face) {
			continue
		}
		if rd.token.IsZero() {
			r.answered = append(r.answered, rd.face)
		}
		r.giveByName(rd.face, data.Message, data.Promise, &rd.token)
	}
}

func (r *Router) giveByName(face ndn.FaceID, data *ndn.Message, promise ndn.Promise, token *ndn.Token) {
	answer := r.out.Add(face, data)
	answer.Token = *token
	if promise != ndn.Plain {
		answer.Promise = ndn.ByName
	}
}

// finish ends a satisfied entry. An Interest that went one way has been consumed
// by its answer; one that went several ways may still be looping.
func (r *Router) finish(now time.Duration, h slab.Handle) {
	if len(r.pit.At(h).tries) > 1 {
		r.abandon(now, h)
	} else {
		r.pit.remove(h)
	}
}
