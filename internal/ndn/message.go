package ndn

import (
	"crypto/ed25519"
	"slices"
	"time"
)

// Kind is a message's type.
type Kind uint8

const (
	// Interest asks for Data. With Packet.Nack set, it is a refusal.
	Interest Kind = iota + 1
	// Data answers an Interest.
	Data
	// Signal is a name and link headers with no network packet. Stock forwarders
	// discard it as an idle packet; it is never sent to applications.
	Signal
)

// ContentType is what a Data packet's content is.
type ContentType uint64

const (
	// ContentBlob is ordinary content.
	ContentBlob ContentType = 0
	// ContentNack is a producer's word that there is no such object.
	ContentNack ContentType = 3
	// ContentMobility is a statement of a producer that moves. The value is not registered.
	ContentMobility ContentType = 9200
)

// Message is the part of a packet that no router changes. It is immutable once
// shared, and counted: whoever keeps it past the call that lent it calls Retain,
// and later Release. Its slices last as long as it does. A message and its Pool
// belong to one goroutine at a time.
type Message struct {
	// The small fields come first and together, as a cache holds a Message for each packet.
	Kind Kind
	// CanBePrefix and MustBeFresh belong to an Interest.
	CanBePrefix, MustBeFresh bool
	refs                     int32

	Name Name
	Hash uint64

	// Subject is the name that a head answers for: Name without its last two
	// components if those are a version and segment 0, else Name itself.
	Subject     Name
	SubjectHash uint64
	// Version is the version that Subject leaves out, if it leaves one out.
	Version uint64

	// Interest fields.
	Lifetime time.Duration
	// Hint is the first name of the ForwardingHint, or nil.
	Hint Name

	// Data fields.
	ContentType ContentType
	Freshness   time.Duration
	// Size is the content's length. The simulator's messages have no Content.
	Size    int
	Content []byte

	// Wire is the encoded Interest or Data. It is nil in a message made from
	// fields, which the encoder spells out when it is sent.
	Wire []byte

	// Where a decoded Interest's Nonce and HopLimit elements are, or would go.
	nonce, hopLimit span
	// parameters runs from an Interest's ApplicationParameters to its end.
	parameters span
	// finalBlock is the component in a Data packet's FinalBlockId.
	finalBlock span

	// signedBy is a key found to have signed it, so that the routers of a simulation, which share it, verify it once.
	signedBy *[ed25519.PublicKeySize]byte

	pool   *Pool
	buffer []byte
}

// span is a range of a buffer no larger than a packet.
type span struct{ start, end uint16 }

func (s span) size() int { return int(s.end - s.start) }

func (s span) of(b []byte) []byte { return b[s.start:s.end] }

// AsksForHead reports whether an Interest asks which version is current.
func (m *Message) AsksForHead() bool { return m.CanBePrefix && m.MustBeFresh }

// IsVersioned reports whether the name ends in a version and segment 0, as a head's does.
func (m *Message) IsVersioned() bool { return len(m.Subject) < len(m.Name) }

// Retain takes a reference, and returns m.
func (m *Message) Retain() *Message {
	m.refs++
	return m
}

// Release gives a reference back. The last one returns the message to its pool.
func (m *Message) Release() {
	if m.refs--; m.refs <= 0 {
		m.pool.recycle(m)
	}
}

// setName points the message at a well-formed name inside its own buffer. The
// names are clipped, so that appending to one cannot write over a shared message.
func (m *Message) setName(name Name) {
	name = slices.Clip(name)
	m.Name, m.Hash = name, name.Hash()
	m.Subject, m.SubjectHash = name, m.Hash
	if subject, version, ok := name.SplitHead(); ok {
		m.Subject, m.SubjectHash, m.Version = slices.Clip(subject), subject.Hash(), version
	}
}
