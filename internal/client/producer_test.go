package client

import (
	"crypto/ed25519"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const testSegmentSize = 100

var testKey = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))

// producer is a first hop that serves one version of one object, and can misbehave.
type producer struct {
	driver *daemon.Driver
	uri    string
	pool   ndn.Pool

	version uint64
	content []byte // nil if the object is missing
	// refuses and ignores, unless nil, pick the Interests to Nack or to drop.
	refuses, ignores func(interest *ndn.Packet) bool
	// alter, unless nil, may change a packet before it is signed, and returns its signer.
	alter     func(segment uint64, fields *ndn.DataFields) ndn.Signer
	noTokens  bool
	interests int
}

func randomBytes(n int) []byte {
	content := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(n)}).Read(content)
	return content
}

func (p *producer) start(t *testing.T, uri string) *producer {
	t.Helper()
	p.driver = daemon.New(p, &p.pool, daemon.Options{})
	t.Cleanup(p.driver.Close)
	var err error
	if p.uri, err = p.driver.Listen(daemon.Endpoint{URI: uri}); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *producer) dial(t *testing.T, options Options) *Client {
	t.Helper()
	if p.driver == nil {
		p.start(t, "tcp://127.0.0.1:0")
	}
	c, err := Dial(t.Context(), daemon.Endpoint{URI: p.uri}, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func (p *producer) do(f func()) { p.driver.Do(func(time.Duration, *ndn.Outbox) { f() }) }

func (p *producer) Receive(_ time.Duration, face ndn.FaceID, interest *ndn.Packet, out *ndn.Outbox) {
	p.interests++
	if p.ignores != nil && p.ignores(interest) {
		return
	}
	prefix := slices.Clone(object).AppendNumber(ndn.ComponentVersion, p.version)
	if p.refuses != nil && p.refuses(interest) || !interest.AsksForHead() && !interest.Name.HasPrefix(prefix) {
		nack := out.Add(face, interest.Message)
		nack.Nack, nack.Nonce, nack.HasNonce = ndn.NackNoRoute, interest.Nonce, true
		return
	}
	segment := uint64(0)
	if !interest.AsksForHead() {
		_, last := interest.Name.Last()
		segment, _ = segmentNumber(last)
	}
	var data ndn.Packet
	if err := p.pool.Decode(p.encode(prefix, segment), &data); err != nil {
		panic(err)
	}
	defer data.Release()
	if answer := out.Add(face, data.Message); !p.noTokens {
		answer.Token = interest.Token
	}
}

func (p *producer) encode(prefix ndn.Name, segment uint64) []byte {
	final := ndn.NumberComponent(ndn.ComponentSegment, uint64(max(len(p.content)-1, 0)/testSegmentSize))
	rest := p.content[segment*testSegmentSize:]
	fields := ndn.DataFields{
		Name: prefix.AppendNumber(ndn.ComponentSegment, segment), FinalBlock: &final, Content: rest[:min(len(rest), testSegmentSize)],
	}
	if p.content == nil {
		fields.ContentType = ndn.ContentNack
	}
	var signer ndn.Signer = ndn.DigestSigner{}
	if p.alter != nil {
		signer = p.alter(segment, &fields)
	}
	return ndn.AppendData(nil, fields, signer)
}

func (*producer) FaceUp(time.Duration, ndn.FaceID, bool, *ndn.Outbox) {}
func (*producer) FaceDown(time.Duration, ndn.FaceID, *ndn.Outbox)     {}
func (*producer) Tick(time.Duration, *ndn.Outbox)                     {}
func (*producer) Deadline() time.Duration                             { return ndn.Never }
