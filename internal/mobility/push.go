package mobility

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// auction is T-Move's Algorithm 1: for τ after a GETT, edge routers bid their trendiness for each object.
type auction struct {
	round uint64
	// heads are the objects listed, retained.
	heads  []*ndn.Message
	bids   []bid
	closes time.Duration
}

// bid is one router's REPT. Its scores are nil until that comes.
type bid struct {
	face   ndn.FaceID
	scores []float32
}

// Leaving sends a GETT to the edge routers in reach, if the producer pushes.
func (p *Producer) Leaving(now time.Duration, faces []ndn.FaceID) {
	if !p.config.Push {
		return
	}
	p.push()
	s := statement{purpose: offered, sequence: p.round}
	p.round++
	if p.listObjects(now, &s); len(s.objects) == 0 {
		return
	}
	p.auction.round, p.auction.closes = s.sequence, now+p.config.Tau
	gett := p.sign(&s)
	for i, face := range faces {
		if !slices.Contains(faces[:i], face) {
			p.auction.bids = append(p.auction.bids, bid{face: face})
			p.origin.Outbox().Add(face, gett).Op = ndn.OpGetTrendiness
		}
	}
	gett.Release()
}

func (p *Producer) listObjects(now time.Duration, s *statement) {
	room := maxStatementSize - 2*len(p.prefix)
	for _, subject := range p.config.Offers() {
		head, promise := p.origin.Current(now, subject)
		if head == nil {
			continue
		}
		o := object{name: head.Name, promise: pushedPromise(promise), digest: head.Digest()}
		if room -= o.encodedSize(); room < 0 || len(s.objects) == MaxOffered {
			head.Release()
			return
		}
		s.objects, p.auction.heads = append(s.objects, o), append(p.auction.heads, head)
	}
}

func (a *auction) onReport(from ndn.FaceID, detail []byte) {
	var round uint64
	scores, ok := readNumbers(detail, &round)
	i := slices.IndexFunc(a.bids, func(b bid) bool { return b.face == from && b.scores == nil })
	if !ok || i < 0 || round != a.round || len(scores) != scoreSize*len(a.heads) {
		return
	}
	for score := range slices.Chunk(scores, scoreSize) {
		a.bids[i].scores = append(a.bids[i].scores, math.Float32frombits(binary.BigEndian.Uint32(score)))
	}
}

// favoured returns the face that bid most for an object, or zero. Of equals, the router being left comes last.
func (a *auction) favoured(place int, present ndn.FaceID) (face ndn.FaceID) {
	var best float32
	for _, b := range a.bids {
		if b.scores == nil {
			continue
		}
		if score := b.scores[place]; score > best || score == best && (face == 0 || face == present) {
			face, best = b.face, score
		}
	}
	return face
}

// push closes the auction. Each copy says how many follow it, so that its router need not wait out γ.
func (p *Producer) push() {
	a, out := &p.auction, p.origin.Outbox()
	for _, b := range a.bids {
		var won []int
		for place := range a.heads {
			if a.favoured(place, p.face) == b.face {
				won = append(won, place)
			}
		}
		for i, place := range won {
			packet := out.Add(b.face, a.heads[place])
			packet.Op, packet.Detail = ndn.OpCopy, out.Keep(appendNumbers(nil, uint64(place), uint64(len(won)-1-i)))
		}
	}
	for _, head := range a.heads {
		head.Release()
	}
	*a = auction{closes: ndn.Never}
}
