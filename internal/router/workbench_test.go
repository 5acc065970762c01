package router

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// bench is one router on a workbench. Faces 1 to 3 are local, and the rest are not.
type bench struct {
	*Router
	t     testing.TB
	now   time.Duration
	out   ndn.Outbox
	nonce uint32
	// last is the last packet sent on each face, without its message.
	last map[ndn.FaceID]ndn.Packet
}

func newBench(t testing.TB, config Config, routes ...string) *bench {
	r, err := New(config, new(ndn.Pool))
	if err != nil {
		t.Fatal(err)
	}
	b := &bench{Router: r, t: t, nonce: 1000, last: map[ndn.FaceID]ndn.Packet{}}
	for face := range ndn.FaceID(9) {
		r.FaceUp(0, face+1, face < 3, &b.out)
	}
	for cost, route := range routes {
		prefix, face, _ := strings.Cut(route, "=")
		id, _ := strconv.Atoi(face)
		if err := r.AddRoute(ndn.MustParseName(prefix), ndn.FaceID(id), uint64(cost)); err != nil {
			t.Fatal(err)
		}
	}
	t.Cleanup(func() {
		r.Tick(b.now+maxLifetime, &b.out)
		b.out.Reset()
		if c := r.Counters(); r.pool.Live() != c.Cached || c.Pending != 0 || r.pit.byPrefix+r.pit.byDigest+r.pit.bytes != 0 {
			t.Errorf("%d messages live for %d cached and %d pending", r.pool.Live(), c.Cached, c.Pending)
		}
	})
	return b
}

// packet reads "I /name prefix fresh nonce=1", "D /name fresh=10ms" or "N /name reason=150".
// A Nack, and Data with the word "echo", answer the last packet sent on the face.
func (b *bench) packet(face ndn.FaceID, text string) *ndn.Packet {
	words := strings.Fields(text)
	has := map[string]string{}
	for _, word := range words[2:] {
		key, value, _ := strings.Cut(word, "=")
		has[key] = value + " "
	}
	number := func(key string) int { n, _ := strconv.Atoi(strings.TrimSpace(has[key])); return n }
	duration := func(key string) time.Duration { d, _ := time.ParseDuration(strings.TrimSpace(has[key])); return d }
	name, p := ndn.MustParseName(words[1]), &ndn.Packet{NoCache: has["nocache"] != ""}
	p.Promise = ndn.Promise(number("promise"))
	if has["token"] != "" {
		p.Token = ndn.NumberedToken(uint64(number("token")))
	}
	if has["echo"] != "" {
		p.Token = b.last[face].Token
	}
	if words[0] == "D" {
		p.Message = b.pool.NewData(name, ndn.DataOptions{Freshness: duration("fresh")})
		return p
	}
	p.Message = b.pool.NewInterest(name, ndn.InterestOptions{
		CanBePrefix: has["prefix"] != "", MustBeFresh: has["fresh"] != "", Lifetime: duration("life"),
	})
	if has["hint"] != "" {
		p.Hint = ndn.MustParseName(strings.TrimSpace(has["hint"]))
	}
	b.nonce++
	p.Nonce, p.HasNonce = b.nonce, has["nononce"] == ""
	if words[0] == "N" {
		p.Nack, p.Nonce = ndn.NackReason(number("reason")), b.last[face].Nonce
	}
	if has["nonce"] != "" {
		p.Nonce = uint32(number("nonce"))
	}
	p.HopLimit, p.HasHopLimit = uint8(number("hops")), has["hops"] != ""
	return p
}

// on gives the router a packet, and checks what it sends, as in "4 I /a, 1 N150 /b".
func (b *bench) on(face ndn.FaceID, text, want string) {
	b.t.Helper()
	p := b.packet(face, text)
	b.Receive(b.now, face, p, &b.out)
	p.Release()
	b.sent(text, want)
}

func (b *bench) sent(cause, want string) {
	b.t.Helper()
	var got []string
	for _, s := range b.out.Sends {
		kind := map[ndn.Kind]string{ndn.Interest: "I", ndn.Data: "D"}[s.Kind]
		if s.Nack != 0 {
			kind = fmt.Sprint("N", s.Nack)
		}
		got = append(got, fmt.Sprint(s.Face, " ", kind, " ", s.Name))
		s.Message = nil
		b.last[s.Face] = s.Packet
	}
	b.out.Reset()
	if strings.Join(got, ", ") != want {
		b.t.Fatalf("after %q the router sent %q, want %q", cause, strings.Join(got, ", "), want)
	}
}

func (b *bench) wait(span time.Duration) {
	if b.now += span; b.Deadline() <= b.now {
		b.Tick(b.now, &b.out)
	}
}

// fetch brings Data from face 4 for face 1.
func (b *bench) fetch(name, options string) {
	b.t.Helper()
	b.on(1, "I "+name, "4 I "+name)
	b.on(4, "D "+name+" "+options, "1 D "+name)
}

func (b *bench) count(what string, got, want uint64) {
	b.t.Helper()
	if got != want {
		b.t.Errorf("%s is %d, want %d", what, got, want)
	}
}
