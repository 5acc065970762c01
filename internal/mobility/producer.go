package mobility

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxPrefixSize bounds a moving prefix, which a statement bears twice: as its name and as its key's.
const maxPrefixSize = 768

// ProducerConfig describes a producer that moves.
type ProducerConfig struct {
	Config
	// Key is the one that routers trust for the prefix.
	Key ed25519.PrivateKey
	// FirstSequence must be above every number that an earlier life used, or routers
	// ignore this one. The time of day in microseconds will do. Zero is 1.
	FirstSequence uint64
	// Push is whether t-move leaves copies behind.
	Push bool
	// Offers returns the subjects to push, best first. A GETT lists at most MaxOffered.
	Offers func() []ndn.Name
}

// Origin is all that a producer can see and do.
type Origin interface {
	Sender
	// Current returns a subject's head, with one reference for the caller, and the promise that a reader would get. It may return nil.
	Current(now time.Duration, subject ndn.Name) (*ndn.Message, ndn.Promise)
}

// Producer is the half of a scheme that runs in the origin.
type Producer struct {
	origin  Origin
	config  ProducerConfig
	prefix  ndn.Name
	signer  ndn.Signer
	courier courier

	// face is the point of attachment, or zero.
	face ndn.FaceID
	// sequence and round are the numbers of the next announcement and the next GETT.
	sequence, round uint64
	// refreshAt is not put off by a move, which renews only a part of the way home.
	refreshAt time.Duration
	auction   auction
}

// NewProducer makes the producer of a prefix.
func NewProducer(config ProducerConfig, prefix ndn.Name, origin Origin) (*Producer, error) {
	k, err := find(config.Scheme)
	if err == nil {
		err = config.Validate()
	}
	switch {
	case err != nil:
		return nil, err
	case len(config.Key) != ed25519.PrivateKeySize:
		return nil, errors.New("an origin that moves needs an Ed25519 key to sign its announcements")
	case len(prefix) > maxPrefixSize:
		return nil, fmt.Errorf("a prefix that moves may have %d bytes, and this one has %d", maxPrefixSize, len(prefix))
	}
	config.Config, config.Push = config.WithDefaults(), config.Push && k.pushes && config.Offers != nil
	first := max(config.FirstSequence, 1)
	return &Producer{
		origin: origin, config: config, prefix: prefix,
		signer:   ndn.NewEd25519Signer(slices.Clip(prefix).Append(ndn.ComponentGeneric, []byte("KEY")), config.Key),
		courier:  newCourier(origin, 0, config.Retransmit),
		sequence: first, round: first, refreshAt: -ndn.Never, auction: auction{closes: ndn.Never},
	}, nil
}

// sign returns a statement as Data, with one reference, the caller's.
func (p *Producer) sign(s *statement) *ndn.Message {
	s.lifetime = p.config.Lifetime()
	fields := ndn.DataFields{Name: p.prefix, ContentType: ndn.ContentMobility, Content: s.encode()}
	var signed ndn.Packet
	if err := p.origin.Pool().Decode(ndn.AppendData(nil, fields, p.signer), &signed); err != nil {
		panic(fmt.Sprint("mobility: a statement within its limits is not a packet: ", err))
	}
	return signed.Message
}

// Attach announces that face is now the point of attachment.
func (p *Producer) Attach(now time.Duration, face ndn.FaceID) {
	s := statement{purpose: moved, sequence: p.sequence}
	if p.refreshAt <= now {
		s.purpose, p.refreshAt = refreshed, now+p.config.Refresh
	}
	p.face = face
	p.sequence++
	p.courier.cancel(func(*parcel) bool { return true })
	announcement := p.sign(&s)
	p.courier.send(now, parcel{face: face, op: ndn.OpAnnounce, message: announcement, sequence: s.sequence})
	announcement.Release()
}

// Control handles a packet for which IsControl holds.
func (p *Producer) Control(from ndn.FaceID, packet *ndn.Packet) {
	switch packet.Op {
	case ndn.OpReceipt:
		p.courier.onReceipt(from, packet)
	case ndn.OpReportTrendiness:
		p.auction.onReport(from, packet.Detail)
	case ndn.OpAnnounce, ndn.OpDeleteRoute:
		// A router cannot always tell a producer's link from another router's.
		if s, ok := parseStatement(packet.Name, packet.Content); ok {
			acknowledge(p.origin, from, packet, s.sequence, 0)
		}
	default:
	}
}

// FaceDown removes a face.
func (p *Producer) FaceDown(face ndn.FaceID) {
	p.courier.faceDown(face)
	p.auction.bids = slices.DeleteFunc(p.auction.bids, func(b bid) bool { return b.face == face })
	if face == p.face {
		p.face = 0
	}
}

// Deadline is when Tick is next needed, or ndn.Never.
func (p *Producer) Deadline() time.Duration {
	deadline := min(p.courier.due, p.auction.closes)
	if p.face != 0 {
		deadline = min(deadline, p.refreshAt)
	}
	return deadline
}

// Tick does what has come due.
func (p *Producer) Tick(now time.Duration) {
	p.courier.tick(now)
	if p.auction.closes <= now {
		p.push()
	}
	if p.face != 0 && p.refreshAt <= now {
		p.Attach(now, p.face)
	}
}
