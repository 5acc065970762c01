package consistency_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// hostile is a downstream neighbour that sends anything, made of what it has been told.
type hostile struct {
	*rand.Rand
	pool *ndn.Pool
	// details and tokens are those it has seen.
	details [][]byte
	tokens  []ndn.Token
}

func (h *hostile) Receive(_ time.Duration, _ ndn.FaceID, p *ndn.Packet, _ *ndn.Outbox) {
	if len(p.Detail) > 0 {
		h.details = append(h.details, slices.Clone(p.Detail))
	}
}

func (*hostile) FaceUp(time.Duration, ndn.FaceID, bool, *ndn.Outbox) {}
func (*hostile) FaceDown(time.Duration, ndn.FaceID, *ndn.Outbox)     {}
func (*hostile) Tick(time.Duration, *ndn.Outbox)                     {}
func (*hostile) Deadline() time.Duration                             { return ndn.Never }

func oneOf[T any](h *hostile, choices ...T) T { return choices[h.IntN(len(choices))] }

// detail is a recent one, at times with a field changed.
func (h *hostile) detail() (detail []byte) {
	for seen := oneOf(h, h.details[max(len(h.details)-4, 0):]...); len(seen) > 0; {
		field, size := binary.Uvarint(seen)
		if seen = seen[size:]; h.IntN(8) == 0 {
			field = oneOf(h, 0, 1, field+1, uint64(time.Hour), h.Uint64())
		}
		detail = binary.AppendUvarint(detail, field)
	}
	return detail
}

func (h *hostile) invent() *ndn.Packet {
	name := oneOf(h, rig.Name("hot"), rig.Name("cold"), rig.Name(fmt.Sprint(h.Int())), rig.Name(fmt.Sprint(h.Int())), ndn.MustParseName(fmt.Sprint("/void/", h.Int())))
	p := &ndn.Packet{Nonce: h.Uint32(), HasNonce: true, Token: oneOf(h, h.tokens[max(len(h.tokens)-4, 0):]...)}
	p.Promise, p.Detail = oneOf(h, ndn.Leased, ndn.Leased, ndn.Promise(h.IntN(9))), h.detail()
	switch h.IntN(8) {
	case 0:
		p.Message = h.pool.NewData(slices.Clip(name).AppendHead(h.Uint64N(3)), ndn.DataOptions{Freshness: time.Hour})
		p.Op = oneOf(h, ndn.OpNone, ndn.OpPush, ndn.OpRemove)
	case 1:
		p.Message, p.Op = h.pool.NewSignal(name), oneOf(h, ndn.OpAcknowledge, ndn.Op(h.IntN(16)))
	case 2:
		p.Message, p.Op = h.pool.NewSignal(rig.Prefix), oneOf(h, ndn.OpAsk, ndn.OpAsk, ndn.OpGrant)
	default:
		p.Message = h.pool.NewInterest(name, ndn.InterestOptions{
			CanBePrefix: h.IntN(8) > 0, MustBeFresh: h.IntN(8) > 0, Lifetime: oneOf(h, time.Millisecond, 0, time.Hour),
		})
		p.Flags, p.Have = oneOf(h, ndn.Holder|ndn.FromRouter, ndn.Flags(h.IntN(64))), h.Uint64N(3)
		p.HopLimit, p.HasHopLimit = uint8(h.IntN(3)), h.IntN(4) == 0
		p.Lane, p.Nack = oneOf(h, 0, 0, 0, ndn.Lane(1)), oneOf(h, 0, 0, 0, 0, 0, ndn.NackNoRoute)
	}
	return p
}

// siege is a reader's edge router and a hostile neighbour, both below a router with small tables.
type siege struct {
	*stage
	hostile *hostile
	port    *sim.Port
}

const siegeTables = 32

func newSiege(t *testing.T, seed uint64) *siege {
	f := &fork{Rig: rig.New(seed)}
	f.edgeA = f.AddRouter("edge", router.Config{CacheSize: 10})
	f.middle = f.AddRouter("middle", router.Config{CacheSize: 10, PendingLimit: siegeTables, HolderLimit: siegeTables})
	f.a, f.b = f.AddClient("a"), f.AddClient("b")
	f.origin = f.AddOrigin("origin", "strict", consistency.Settings{TableSize: 1 << 20, Popular: rig.Name("hot").Equal})
	for _, link := range [][2]rig.Member{{f.a, f.edgeA}, {f.b, f.middle}, {f.edgeA, f.middle}, {f.middle, f.origin}} {
		f.Link(link[0], link[1], hop)
	}
	h := &hostile{Rand: rand.New(rand.NewPCG(seed, 0)), pool: f.Pool, details: [][]byte{nil}, tokens: []ndn.Token{{}}}
	// It is even told the tokens that go upstream, which it could otherwise only guess.
	f.OnSend = func(from, _ *sim.Host, p *ndn.Packet) {
		if from == f.middle.Host && p.Kind == ndn.Interest {
			h.tokens = append(h.tokens, p.Token)
		}
	}
	void := f.Connect(f.middle.Host, f.Add("void", &hostile{}), sim.Link{Delay: hop})
	f.middle.Route(sim.Route{Prefix: ndn.MustParseName("/void"), Via: void})
	return &siege{&stage{fork: f, t: t}, h, f.Connect(f.middle.Host, f.Add("hostile", h), sim.Link{Delay: hop})}
}

func (s *siege) inject(p *ndn.Packet) {
	s.Inject(s.port, p)
	p.Release()
}

func TestAHostileDownstreamHarmsOnlyItself(t *testing.T) {
	for seed := range uint64(20) {
		s := newSiege(t, seed)
		for range 600 {
			for range 5 {
				s.inject(s.hostile.invent())
			}
			object := oneOf(s.hostile, "hot", "cold")
			if s.get(oneOf(s.hostile, s.a, s.b), object); s.hostile.IntN(40) == 0 {
				s.put(object)
			}
			s.RunFor(oneOf(s.hostile, hop, hop, 30*hop))
			if pending := s.middle.Counters().Pending; pending > siegeTables/2+4 {
				t.Fatalf("seed %d: %d Interests are pending", seed, pending)
			}
		}
		s.RunFor(2 * term)
		s.judge()
		for _, w := range s.writes {
			s.expectWait(w, 0, longestWrite)
		}
		for _, read := range s.reads {
			if read.Version == 0 || read.Ended-read.Begun > 12*hop {
				t.Fatalf("seed %d: the read begun at %v got v%d at %v", seed, read.Begun, read.Version, read.Ended)
			}
		}
		if c := s.middle.Counters(); c.PendingFull == 0 || c.RefusedControl == 0 || c.Unsolicited == 0 {
			t.Fatalf("seed %d: the neighbour met no limit: %+v", seed, c)
		}
	}
}

func TestAGreedyHolderCostsOthersNoCopies(t *testing.T) {
	s := newSiege(t, 1)
	s.expectRead(s.a, "cold", "v1 miss")
	// It acknowledges nothing, so each recall from it takes a term.
	for i := range 10 * siegeTables {
		interest := s.Pool.NewInterest(rig.Name(fmt.Sprint(i)), ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
		s.inject(&ndn.Packet{Message: interest, Header: ndn.Header{Flags: ndn.Holder | ndn.FromRouter}})
		s.RunFor(hop)
	}
	s.expectRead(s.a, "hot", "v1 miss")
	s.expectRead(s.a, "hot", "v1 hit")
	s.expectRead(s.a, "cold", "v1 hit")
	expect(t, "hits at the edge", fmt.Sprint(s.edgeA.Counters().Hits), "2")
}
