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
	if !r.wasAsked(face) {
		r.counters.Unsolicited++
		return
	}
	if p.Lane != 0 && r.steering != nil {
		r.steering.Heard(p.Lane)
	}
	arrived := &r.arrived
	arrived.Arrive(now, face, p)
	if p.Promise.IsHead() {
		r.onHead(now, arrived, p)
	} else {
		r.onNamedData(now, arrived, p)
	}
}

// outcome is what Data has been good for.
type outcome struct{ solicited, storable, wanted bool }

// onNamedData satisfies every entry that the Data matches by name and that asked its face, in its lane.
func (r *Router) onNamedData(now time.Duration, arrived *consistency.Copy, p *ndn.Packet) {
	if !r.isGenuine(p.Message) {
		return
	}
	r.answered = r.answered[:0]
	var o outcome
	r.satisfyNamed(now, p.Name, p.Hash, arrived, p, &o)
	if r.pit.byPrefix > 0 {
		for prefix := range p.Name.Prefixes() {
			if len(prefix) >= min(len(p.Name), len(r.pit.prefixesOfSize)) {
				break
			}
			if r.pit.prefixesOfSize[len(prefix)] > 0 {
				r.satisfyNamed(now, prefix, prefix.Hash(), arrived, p, &o)
			}
		}
	}
	if r.pit.byDigest > 0 {
		digest := p.Digest()
		r.name = append(r.name[:0], p.Name...).Append(ndn.ComponentImplicitDigest, digest[:])
		r.satisfyNamed(now, r.name, r.name.Hash(), arrived, p, &o)
	}
	if o.storable {
		r.admit(arrived, p, o.wanted)
	} else if !o.solicited {
		r.counters.Unsolicited++
	}
}

// satisfyNamed satisfies the matching entries for one name.
func (r *Router) satisfyNamed(now time.Duration, name ndn.Name, hash uint64, data *consistency.Copy, p *ndn.Packet, o *outcome) {
	var next slab.Handle
	for h := r.pit.first(name, hash); h != 0; h = next {
		next = r.pit.next(h)
		entry := r.pit.At(h)
		if len(name) < len(data.Name) && !entry.interest.CanBePrefix ||
			entry.tryOn(data.Face, p.Lane) == nil || !mayAnswer(entry.interest, data.Message, data.Promise) {
			continue
		}
		trail, wanted := r.pass(now, entry, p)
		r.giveToNamedReaders(now, entry, data, p.Lane, trail)
		storable := o.storable || r.mayStore(entry.interest, data.Message, data.Face)
		*o = outcome{solicited: true, storable: storable, wanted: o.wanted || wanted}
		r.finish(now, h)
	}
}

// giveToNamedReaders answers each token, and once each face that sent none.
func (r *Router) giveToNamedReaders(now time.Duration, entry *pending, data *consistency.Copy, lane ndn.Lane, trail ndn.Trail) {
	// One entry's readers differ, so only those of earlier entries can have had the Data.
	earlier := r.answered
	for i := range entry.readers {
		rd := &entry.readers[i]
		if rd.expires < now || rd.face == data.Face && rd.lane == lane || rd.token.IsZero() && slices.Contains(earlier, rd.face) {
			continue
		}
		if rd.token.IsZero() {
			r.answered = append(r.answered, rd.face)
		}
		r.giveByName(rd.face, data, rd.token, rd.lane, trail)
	}
}

func (r *Router) giveByName(face ndn.FaceID, data *consistency.Copy, token ndn.Token, lane ndn.Lane, trail ndn.Trail) {
	answer := r.out.Add(face, data.Message)
	answer.Token, answer.Lane, answer.Trail = token, lane, trail
	if data.Promise != ndn.Plain {
		answer.Promise = ndn.ByName
	}
}

// finish ends a satisfied entry. An Interest that went one way has been consumed
// by its answer; one that went several ways may still be looping.
func (r *Router) finish(now time.Duration, h slab.Handle) {
	r.counters.Satisfied++
	if len(r.pit.At(h).tries) > 1 {
		r.abandon(now, h)
	} else {
		r.pit.remove(h)
	}
}
