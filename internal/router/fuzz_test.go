package router_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/router"
)

const (
	fuzzCache = 3
	fuzzFaces = 4
	fuzzLease = 100 * time.Millisecond
	// Each node's face up leads to face down of the node before it. Its other faces lead to the script.
	up, down ndn.FaceID = 1, 2
)

var fuzzRouters = []string{"near", "far"}

// FuzzChain runs a script against an origin and two routers in a chain. It loses,
// repeats, alters and invents packets, closes faces, changes routes and moves the clock.
func FuzzChain(f *testing.F) {
	for seed := range 10 * len(consistency.Names()) {
		script := make([]byte, 4096)
		_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(script) // never fails
		script[0] = byte(seed)
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		c := newChain(t, script)
		for len(c.script) > 0 {
			c.step()
		}
		c.expectNothingLeft()
	})
}

type node interface {
	Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox)
	FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox)
	Tick(now time.Duration, out *ndn.Outbox)
	Deadline() time.Duration
}

type frame struct {
	to   int
	face ndn.FaceID
	wire []byte
}

type chain struct {
	t      *testing.T
	script []byte
	now    time.Duration
	pool   ndn.Pool
	out    ndn.Outbox

	origin  *origin.Origin
	routers []*router.Router
	ring    *placement.Ring
	nodes   []node
	// sent is every frame so far, and waiting those not yet delivered.
	sent, waiting []frame

	writes     []ndn.Name
	unfinished int
	visible    map[string]uint64
}

func newChain(t *testing.T, script []byte) *chain {
	c := &chain{t: t, script: script, visible: map[string]uint64{}}
	var err error
	c.origin, err = origin.New(origin.Config{
		Prefix: ndn.MustParseName("/p"), Scheme: pick(c, consistency.Names()...), Learn: 2,
		Settings: consistency.Settings{TTL: time.Second, TableSize: 2, TableExpiry: time.Minute, Lease: fuzzLease},
	}, c, &c.pool)
	c.must(err)
	c.nodes = []node{c.origin}
	c.ring, err = placement.NewRing(fuzzRouters, 4)
	c.must(err)
	placed := placement.Config{Name: pick(c, placement.Names()...), Ring: c.ring}
	for seed := range uint64(2) {
		placed.Router = fuzzRouters[seed]
		r, err := router.New(router.Config{CacheSize: fuzzCache, Placement: placed, PendingLimit: 16, HolderLimit: 2, Seed: seed}, &c.pool)
		c.must(err)
		c.must(r.AddRoute(placement.RouterPrefix(fuzzRouters[1-seed]), []ndn.FaceID{down, up}[seed], 1))
		c.must(r.AddRoute(nil, up, 1))
		c.routers, c.nodes = append(c.routers, r), append(c.nodes, r)
	}
	return c
}

func (c *chain) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *chain) draw(n int) int {
	if len(c.script) == 0 {
		return 0
	}
	b := c.script[0]
	c.script = c.script[1:]
	return int(b) % n
}

func pick[T any](c *chain, choices ...T) T { return choices[c.draw(len(choices))] }

func (c *chain) face() ndn.FaceID { return ndn.FaceID(1 + c.draw(fuzzFaces)) }
func (c *chain) object() ndn.Name {
	return ndn.MustParseName(pick(c, "/p/a", "/p/a", "/p/b", "/p/a/b", "/p"))
}

func (c *chain) step() {
	switch at := c.draw(len(c.nodes)); c.draw(16) {
	case 0, 1, 2:
		m := c.pool.NewInterest(c.object(), ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
		c.inject(max(at, 1), fuzzFaces, &ndn.Packet{Message: m, Token: ndn.NumberedToken(uint64(c.draw(3)))})
	case 3:
		c.write()
	case 4:
		c.inject(at, c.face(), c.invent())
	case 5, 6:
		c.replay()
	case 7:
		c.advance(pick(c, 0, time.Millisecond, fuzzLease/10, fuzzLease/4, fuzzLease/4, fuzzLease, 50*fuzzLease))
	case 8:
		c.disturb(at)
	default:
		for n := c.draw(8); n > 0 && len(c.waiting) > 0; n-- {
			i := pick(c, 0, 0, 0, len(c.waiting)-1)
			f := c.waiting[i]
			c.waiting = slices.Delete(c.waiting, i, i+1)
			c.deliver(f)
		}
	}
}

func (c *chain) disturb(at int) {
	switch r := pick(c, c.routers...); c.draw(5) {
	case 0:
		c.nodes[at].FaceDown(c.now, c.face(), &c.out)
		c.flush(at)
	case 1:
		c.must(r.AddRoute(c.object(), c.face(), uint64(c.draw(3))))
	case 2:
		c.must(r.SetStrategy(c.object(), pick(c, router.BestRoute, router.Multicast)))
	case 3:
		c.waiting = nil
	default:
		c.must(r.AddRoute(nil, up, 1))
	}
}

func (c *chain) invent() *ndn.Packet {
	name := c.object()
	switch c.draw(5) {
	case 0, 1:
		name = name.AppendHead(uint64(c.draw(4)))
	case 2:
		name = ndn.MustParseName(pick(c, "/", "/v=1/seg=0", "/p/v=1/seg=0/v=2/seg=0", "/localhost/a", "/p/a/v=1"))
	}
	p := &ndn.Packet{Nonce: uint32(c.draw(4)), HasNonce: true, HopLimit: uint8(c.draw(3)), HasHopLimit: c.draw(4) == 0}
	switch c.draw(3) {
	case 0:
		p.Message = c.pool.NewInterest(name, ndn.InterestOptions{CanBePrefix: c.draw(3) > 0, MustBeFresh: c.draw(3) > 0})
		p.Nack = pick(c, 0, 0, ndn.NackCongestion)
	case 1:
		p.Message = c.pool.NewData(name, ndn.DataOptions{Freshness: time.Second})
	default:
		p.Message = c.pool.NewSignal(name)
	}
	p.Promise, p.Flags, p.Have = ndn.Promise(c.draw(9)), ndn.Flags(c.draw(64)), uint64(c.draw(3))
	p.Lane, p.Trail.Routers = pick(c, 0, 0, 1, c.ring.Members[0].Lane, c.ring.Members[1].Lane), uint8(c.draw(2))
	p.Op = pick(c, ndn.OpNone, ndn.Op(c.draw(10)))
	for range c.draw(11) {
		p.Detail = binary.AppendUvarint(p.Detail, c.number())
	}
	return p
}

func (c *chain) number() uint64 {
	return pick[uint64](c, 0, 1, 2, 3, uint64(consistency.MinLease), uint64(consistency.MaxLease), math.MaxInt64, math.MaxUint64)
}

// replay repeats a recent frame with one thing changed, so that its token or channel still gets it past the first checks.
func (c *chain) replay() {
	if len(c.sent) == 0 {
		return
	}
	f := c.sent[len(c.sent)-1-c.draw(min(len(c.sent), 8))]
	var p ndn.Packet
	c.must(c.pool.Decode(f.wire, &p))
	switch c.draw(7) {
	case 0:
		p.Op = ndn.Op(c.draw(10))
	case 1:
		p.Promise = ndn.Promise(c.draw(9))
	case 2:
		f.face = c.face()
	case 3, 4:
		rest := p.Detail
		for range c.draw(10) {
			_, size := binary.Uvarint(rest)
			rest = rest[max(size, 0):]
		}
		_, size := binary.Uvarint(rest)
		p.Detail = slices.Concat(p.Detail[:len(p.Detail)-len(rest)], binary.AppendUvarint(nil, c.number()), rest[max(size, 0):])
	case 5:
		other := c.invent()
		p.Release()
		p.Message = other.Message
	}
	c.inject(f.to, f.face, &p)
}

// inject takes over p's reference, and delivers it if the wire can carry it.
func (c *chain) inject(to int, face ndn.FaceID, p *ndn.Packet) {
	wire, err := ndn.AppendPacket(nil, p)
	if p.Release(); err == nil {
		c.deliver(frame{to, face, wire})
	}
}

func (c *chain) deliver(f frame) {
	var p ndn.Packet
	if c.pool.Decode(f.wire, &p) == nil {
		c.nodes[f.to].Receive(c.now, f.face, &p, &c.out)
		p.Release()
		c.flush(f.to)
	}
}

// flush checks that all a node sent can be encoded and decoded again, and puts it on the links.
func (c *chain) flush(from int) {
	for i := range c.out.Sends {
		send := &c.out.Sends[i]
		wire, err := ndn.AppendPacket(nil, &send.Packet)
		c.must(err)
		var p ndn.Packet
		c.must(c.pool.Decode(wire, &p))
		p.Release()
		f := frame{from, send.Face, wire}
		switch {
		case send.Face == up && from > 0:
			f.to, f.face = from-1, down
		case send.Face == down && from+1 < len(c.nodes):
			f.to, f.face = from+1, up
		}
		if c.sent = append(c.sent, f); f.to != from {
			c.waiting = append(c.waiting, f)
		}
	}
	c.out.Reset()
}

// advance allows a second Tick at one instant, since the first may start something that is due at once.
func (c *chain) advance(span time.Duration) {
	c.now += span
	for at, n := range c.nodes {
		for ticks := 0; n.Deadline() <= c.now; ticks++ {
			if ticks == 2 {
				c.t.Fatalf("node %d is still due at %v after ticks at %v", at, n.Deadline(), c.now)
			}
			n.Tick(c.now, &c.out)
			c.flush(at)
		}
	}
}

// write gives the object two heads, as the origin daemon does.
func (c *chain) write() {
	name := c.object()
	c.writes = append(c.writes, name)
	c.unfinished++
	version := uint64(len(c.writes))
	heads := []*ndn.Message{c.head(name, version), c.head(slices.Clone(name).Append(ndn.ComponentGeneric, []byte("b")), version)}
	c.origin.Write(c.now, consistency.Write{ID: version, Heads: heads}, &c.out)
	heads[0].Release()
	heads[1].Release()
	c.flush(0)
}

// expectNothingLeft lets every timer run out and pushes the heads out of the caches. Only what took their place may then be live.
func (c *chain) expectNothingLeft() {
	c.advance(24 * time.Hour)
	c.advance(24 * time.Hour) // for the lease that a waiting holder was granted just then
	for i, r := range c.routers {
		c.must(r.AddRoute(nil, up, 1))
		// In the router's own lane, and so many, that every placement fills the cache with them.
		prefix := placement.RouterPrefix(fuzzRouters[i])
		own := c.ring.Members[slices.IndexFunc(c.ring.Members, func(m placement.Member) bool { return m.Prefix.Equal(prefix) })]
		for n := range uint64(100 * fuzzCache) {
			name := ndn.MustParseName("/filler").AppendNumber(ndn.ComponentSequence, n)
			c.inject(i+1, down, &ndn.Packet{Message: c.pool.NewInterest(name, ndn.InterestOptions{}), Header: ndn.Header{Lane: own.Lane}})
			c.inject(i+1, up, &ndn.Packet{Message: c.pool.NewData(name, ndn.DataOptions{})})
		}
	}
	if live, want := c.pool.Live(), fuzzCache*len(c.routers); live != want || c.unfinished != 0 {
		c.t.Errorf("%d messages are live, want %d; %d writes are unfinished", live, want, c.unfinished)
	}
	for at, n := range c.nodes {
		if n.Deadline() != ndn.Never {
			c.t.Errorf("node %d is idle, but due at %v", at, n.Deadline())
		}
	}
}

func (c *chain) head(subject ndn.Name, version uint64) *ndn.Message {
	return c.pool.NewData(slices.Clone(subject).AppendHead(version), ndn.DataOptions{Freshness: c.origin.HeadFreshness()})
}

func (c *chain) Head(_ time.Duration, subject ndn.Name) *ndn.Message {
	return c.head(subject, c.visible[string(subject)])
}

func (c *chain) Data(_ time.Duration, interest *ndn.Message) *ndn.Message {
	return c.pool.NewData(interest.Name, ndn.DataOptions{})
}

func (c *chain) Complete(_ time.Duration, version uint64) {
	name := c.writes[version-1]
	if version <= c.visible[string(name)] {
		c.t.Fatalf("version %d of %v completed twice, or out of order", version, name)
	}
	c.visible[string(name)] = version
	c.unfinished--
}

func (*chain) Track(time.Duration, ndn.Name) {}
func (*chain) Untrack(ndn.Name)              {}
