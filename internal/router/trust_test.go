package router

import (
	"bytes"
	"crypto/ed25519"
	"encoding/binary"
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var (
	ownerKey    = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{1}, ed25519.SeedSize))
	strangerKey = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{2}, ed25519.SeedSize))
	guarded     = Config{CacheSize: 10, Trust: ndn.Trust{{Prefix: ndn.MustParseName("/p"), Key: ownerKey.Public().(ed25519.PublicKey)}}}
)

const (
	readHead = "I /p/a prefix fresh"
	channel  = 77
)

func headName(version int) string { return fmt.Sprintf("/p/a/v=%d/seg=0", version) }

func signed(name string, signer ndn.Signer) []byte {
	return ndn.AppendData(nil, ndn.DataFields{Name: ndn.MustParseName(name), Content: []byte("true")}, signer)
}

func genuine(name string) []byte { return signed(name, ndn.NewEd25519Signer(nil, ownerKey)) }

// forgeries are signed by another, not signed, and altered.
func forgeries(name string) [][]byte {
	return [][]byte{
		signed(name, ndn.NewEd25519Signer(nil, strangerKey)),
		signed(name, ndn.DigestSigner{}),
		bytes.Replace(genuine(name), []byte("true"), []byte("fake"), 1),
	}
}

// leased makes strict's headers. The fields are channel, update, prefix size, bits, span, term, round, asked, nonce and version.
func leased(op ndn.Op, fields ...uint64) ndn.Header {
	h := ndn.Header{Promise: ndn.Leased, Op: op}
	for _, field := range fields {
		h.Detail = binary.AppendUvarint(h.Detail, field)
	}
	return h
}

func opening() ndn.Header {
	return leased(ndn.OpNone, channel, 0, 3, 1, uint64(time.Second), uint64(time.Second), 1)
}

func grant(channel, round uint64, asked time.Duration) ndn.Header {
	return leased(ndn.OpGrant, channel, 0, 0, 0, uint64(time.Second), uint64(time.Second), round, uint64(asked))
}

// data gives the router Data that echoes the face's last token, and checks what it sends but for Signals.
func (b *bench) data(face ndn.FaceID, wire []byte, header ndn.Header, want string) {
	b.t.Helper()
	var p ndn.Packet
	if err := b.pool.Decode(wire, &p); err != nil {
		b.t.Fatal(err)
	}
	p.Token, p.Header = b.last[face].Token, header
	b.Receive(b.now, face, &p, &b.out)
	name := p.Name.String()
	p.Release()
	b.dropSignals()
	b.sent(name, want)
}

func (b *bench) signal(face ndn.FaceID, name string, header ndn.Header) {
	p := ndn.Packet{Message: b.pool.NewSignal(ndn.MustParseName(name)), Header: header}
	b.Receive(b.now, face, &p, &b.out)
	p.Release()
	b.dropSignals()
}

func (b *bench) dropSignals() {
	kept := b.out.Sends[:0]
	for _, s := range b.out.Sends {
		if s.Kind == ndn.Signal {
			s.Release()
		} else {
			kept = append(kept, s)
		}
	}
	b.out.Sends = kept
}

// holding has version 5 from face 4. Face 5 is a next hop too.
func holding(t *testing.T, header ndn.Header) *bench {
	b := newBench(t, guarded, "/=4", "/=5")
	b.on(1, readHead, "4 I /p/a")
	b.data(4, genuine(headName(5)), header, "1 D "+headName(5))
	return b
}

func TestAForgeryNeitherAnswersNorEndsAnInterest(t *testing.T) {
	for interest, header := range map[string]ndn.Header{"I /p/a prefix": {}, readHead: opening()} {
		b := newBench(t, guarded, "/=4")
		b.on(1, interest, "4 I /p/a")
		for _, wire := range forgeries(headName(5)) {
			b.data(4, wire, header, "")
		}
		b.count("forged", b.Counters().Forged, 3)
		b.data(4, genuine(headName(5)), header, "1 D "+headName(5))
		b.on(2, interest, "2 D "+headName(5))

		b.on(1, "I /open", "4 I /open")
		b.data(4, signed("/open", ndn.DigestSigner{}), ndn.Header{}, "1 D /open")
	}
}

func TestForgedAndReplayedPushesAreRefused(t *testing.T) {
	for name, headers := range map[string][2]ndn.Header{
		"strict": {opening(), leased(ndn.OpPush, channel, 1)},
		"renew":  {{Promise: ndn.Subscribed, Flags: ndn.Registered}, {Promise: ndn.Subscribed, Op: ndn.OpPush}},
	} {
		t.Run(name, func(t *testing.T) {
			b, push := holding(t, headers[0]), headers[1]
			for _, wire := range forgeries(headName(6)) {
				b.data(4, wire, push, "")
			}
			b.data(4, genuine(headName(4)), push, "")
			b.data(6, genuine(headName(6)), push, "")
			c := b.Counters()
			b.count("forged", c.Forged, 3)
			b.count("replayed", c.Replayed, 1)
			b.count("refused", c.RefusedControl, 4)
			b.on(2, readHead, "2 D "+headName(5))

			// None of them has used up the update's number.
			b.data(4, genuine(headName(6)), push, "")
			b.signal(4, "/p/a", leased(ndn.OpCommit, channel, 0, 0, 0, 0, 0, 0, 0, 0, 6))
			b.on(2, readHead, "2 D "+headName(6))
		})
	}
}

func TestForgedAlteredAndReplayedGrantsLendNoTime(t *testing.T) {
	b := holding(t, opening())
	b.signal(4, "/p", grant(channel, 2, 0))
	b.now = 900 * time.Millisecond
	b.signal(4, "/p", grant(channel, 2, 0))
	b.signal(4, "/p", grant(channel, 2, b.now))
	b.signal(5, "/p", grant(channel, 3, b.now))
	b.signal(4, "/p", grant(channel+2, 3, b.now))
	b.signal(4, "/p", grant(channel, 3, time.Hour))
	b.signal(5, "/p/a", leased(ndn.OpRemove, channel, 1))
	b.count("replayed", b.Counters().Replayed, 2)
	b.count("refused", b.Counters().RefusedControl, 4)
	b.on(2, readHead, "2 D "+headName(5))
	b.now = time.Second
	b.on(2, readHead, "4 I /p/a")
	b.signal(4, "/p", grant(channel, 3, b.now))
	b.on(3, readHead, "3 D "+headName(5))
}

func TestPromisesAreTakenOnlyFromAuthenticatedOrLocalLinks(t *testing.T) {
	for face, believed := range map[ndn.FaceID]bool{3: true, 4: true, 5: false} {
		for _, header := range []ndn.Header{opening(), {Promise: ndn.Forever}} {
			b := newBench(t, Config{CacheSize: 10, AuthenticatedLinks: true}, fmt.Sprint("/=", face))
			b.MarkAuthenticated(4)
			asks := fmt.Sprint(face, " I /p/a")
			b.on(1, readHead, asks)
			b.data(face, genuine(headName(5)), header, "1 D "+headName(5))
			b.signal(face, "/p", grant(channel, 2, 0))
			if believed {
				b.on(2, readHead, "2 D "+headName(5))
				b.count("unauthenticated", b.Counters().Unauthenticated, 0)
			} else {
				b.on(2, readHead, asks)
				b.count("unauthenticated", b.Counters().Unauthenticated, 2)
			}
		}
	}
}

func TestAHeadFoundByAHintServesOnlyItsReader(t *testing.T) {
	b := newBench(t, guarded, "/=4", "/mine=5")
	b.on(6, readHead+" hint=/mine", "5 I /p/a")
	b.data(5, genuine(headName(4)), opening(), "6 D "+headName(4))
	b.count("cached", uint64(b.Counters().Cached), 0)
	b.on(1, readHead, "4 I /p/a")
}
