package serve

import (
	"crypto/ed25519"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
)

// packets encodes and signs an origin's Data, for any goroutine. Ed25519 is
// deterministic, so a packet made twice is the same packet.
type packets struct {
	store         *store.Store
	signer        ndn.Signer
	headFreshness time.Duration
}

func newPackets(prefix ndn.Name, s *store.Store, headFreshness time.Duration) *packets {
	id := sha256.Sum256(s.Key().Public().(ed25519.PublicKey))
	keyName := slices.Clone(prefix).Append(ndn.ComponentGeneric, []byte("KEY")).Append(ndn.ComponentGeneric, id[:8])
	return &packets{s, ndn.NewEd25519Signer(keyName, s.Key()), headFreshness}
}

// segments is how many packets an object has under one of its subjects.
func (s subject) segments(o store.Object) uint64 {
	if s.isMetadata {
		return 1
	}
	return o.Segments()
}

// encode makes one of a subject's segments. Segment 0 is the head.
func (p *packets) encode(s subject, o store.Object, segment uint64) (wire []byte, err error) {
	var content []byte
	if !o.Missing && !s.isMetadata {
		if content, err = p.store.Segment(o.Content, segment); err != nil {
			return nil, err
		}
	}
	return p.sign(s, o, segment, content), nil
}

// sign is given the segment's content, which it ignores for a deletion or for metadata.
func (p *packets) sign(s subject, o store.Object, segment uint64, content []byte) []byte {
	last := ndn.NumberComponent(ndn.ComponentSegment, s.segments(o)-1)
	fields := ndn.DataFields{
		Name:       s.name().AppendNumber(ndn.ComponentVersion, o.Version).AppendNumber(ndn.ComponentSegment, segment),
		FinalBlock: &last,
	}
	if segment == 0 {
		fields.Freshness = p.headFreshness
	}
	switch {
	case o.Missing:
		fields.ContentType = ndn.ContentNack
	case s.isMetadata:
		fields.Content = ndn.AppendElement(nil, ndn.TypeName, slices.Clone(s.object).AppendNumber(ndn.ComponentVersion, o.Version))
	default:
		if fields.Content = content; segment == 0 {
			fields.MediaType = o.MediaType
		}
	}
	return ndn.AppendData(nil, fields, p.signer)
}
