// Package ndn holds Named Data Networking's names and packets: the parsed view
// that the core works on, and the codec between that view and the wire (packet
// format v0.3 and NDNLPv2).
//
// A [Message] is what stays the same from end to end. A [Packet] is a message
// on one link, with everything that may change from hop to hop.
package ndn

import "time"

const (
	// MaxPacketSize bounds a packet on the wire, link headers included.
	MaxPacketSize = 8800
	// MaxContentSize is the most content Freshet puts in one Data packet. The
	// rest is left for the name, the signature and link headers.
	MaxContentSize = 7000
	// MaxDetailSize bounds Packet.Detail, and Packet.Report.
	MaxDetailSize = 512
	// MaxRouterNameSize bounds the name of the router that had no route, which is a Nack's Detail.
	MaxRouterNameSize = 64
)

// FaceID names one of a node's links. Zero is no face.
type FaceID uint32

// Packet is a message on one link. Copying a Packet does not retain its message.
type Packet struct {
	*Message

	// Nonce and HopLimit belong to an Interest, but routers rewrite them.
	Nonce       uint32
	HopLimit    uint8
	HasNonce    bool
	HasHopLimit bool

	// Nack, when set, makes the packet a refusal of the Interest it holds.
	Nack NackReason
	// NoCache is NDNLPv2's cache policy: the receiver must not store this Data.
	NoCache bool
	Token   Token

	Header
}

// Header is Freshet's own link headers. Stock forwarders strip them, so the
// zero value means "no promise".
type Header struct {
	// Promise is, on an answer, the one made, and on an Interest, the one asked for.
	Promise Promise
	Op      Op
	Flags   Flags
	// Hops counts the links that an answer has crossed. It stops at 255.
	Hops uint8
	// Trail is what the routers on a packet's way so far tell the next one's placement.
	Trail Trail
	// Lane is the router that an Interest is bound for. Its answer or refusal echoes it.
	Lane Lane
	// Have is the version that a Conditional Interest's sender holds.
	Have uint64
	// Detail is the promise's own: a face list, or the terms of a lease. Report
	// tells the origin of hits that it did not see. Each is at most MaxDetailSize
	// bytes, borrowed from whoever made the packet: copy it to keep it.
	Detail, Report []byte
}

// Lane names a router that Interests can be sent to, whatever their names. Zero
// is no lane: the packet follows the routes for its name.
type Lane uint64

// Trail sums up the way that an Interest or an answer has come. Counts stop at 255.
type Trail struct {
	// Routers counts those passed, and Caches those of them that have a cache.
	Routers, Caches uint8
	// Kept is whether one of them holds a copy.
	Kept bool
	// Weight is the placement's own, finite and not negative.
	Weight float32
}

// Promise says how long a Data packet may stand as its object's current version.
type Promise uint8

// The values are wire format. A router treats one it does not know as Uncached.
const (
	// Plain is ordinary NDN, with no promise.
	Plain Promise = iota
	// ByName may be cached, but never stands as the current version.
	ByName
	// Uncached answers the Interests now pending and is not stored.
	Uncached
	// Forever never expires.
	Forever
	// Expiring stands for its FreshnessPeriod.
	Expiring
	// Validated stands only if the origin confirms it, on every read.
	Validated
	// Subscribed stands until the origin renews or removes it.
	Subscribed
	// Leased stands while the link it came by has a lease.
	Leased
)

// IsHead reports whether the promise is about an object's current version.
func (p Promise) IsHead() bool { return p >= Uncached }

// Op marks a control packet. It bypasses the PIT and the content store, and goes
// to the scheme that its Promise names. The values are wire format.
type Op uint8

const (
	// OpNone is an ordinary Interest or answer.
	OpNone Op = iota
	// OpRegister is an Interest that tells the origin where a copy is (PIOR's Interest-3).
	OpRegister
	// OpWithdraw is an Interest that tells the origin that a copy was evicted.
	OpWithdraw
	// OpPush is Data that replaces the copies held (PIOR's Data-4).
	OpPush
	// OpRemove removes the copies held (PIOR's Data-5).
	OpRemove
	// OpAsk is a Signal that asks for a lease, and OpGrant one that gives it.
	OpAsk
	OpGrant
	// OpAcknowledge is a Signal that no copy below a link predates a push or a removal.
	OpAcknowledge
	// OpCommit is a Signal that a pushed version may now be served.
	OpCommit

	// The rest are for the mobility scheme, and have no Promise.

	// OpAnnounce is an owner's signed word of where it is: a registration, an Interest Update or a FIB_Add.
	OpAnnounce
	// OpReceipt is a Signal that stops a retransmission.
	OpReceipt
	// OpDeleteRoute is an announcement that no longer holds (T-Move's FIB_Delete).
	OpDeleteRoute
	// OpGetTrendiness is an owner's signed list of objects (GETT), and OpReportTrendiness the Signal that answers it (REPT).
	OpGetTrendiness
	OpReportTrendiness
	// OpCopy is Data pushed to the favoured router.
	OpCopy
	// OpAddCopies is a GETT, some of whose objects are cached behind its sender, and OpDeleteCopy a Signal that one is not.
	OpAddCopies
	OpDeleteCopy
)

// Flags are a packet's yes-or-no link headers. The bits are wire format.
type Flags uint16

const (
	// FromRouter marks an Interest sent by a Freshet router, which can keep promises.
	FromRouter Flags = 1 << iota
	// Conditional marks an Interest for the origin alone, which answers with a
	// Signal instead of Data if Have is still the current version.
	Conditional
	// FromCache marks an answer whose bytes came from a cache.
	FromCache
	// Registered marks an answer whose path the origin has already recorded.
	Registered
	// Holder marks an Interest sent along its router's best route, where a lease would be of use.
	Holder
	// Counted marks a head whose origin wants its hits reported.
	Counted
)

// Has reports whether every bit of want is set.
func (f Flags) Has(want Flags) bool { return f&want == want }

// NackReason is why an Interest was refused. Larger values are more severe.
type NackReason uint8

// The values, NackUnspecified apart, are NDNLPv2's.
const (
	NackCongestion  NackReason = 50
	NackDuplicate   NackReason = 100
	NackNoRoute     NackReason = 150
	NackUnspecified NackReason = 255
)

// DefaultLifetime is the lifetime of an Interest that states none.
const DefaultLifetime = 4 * time.Second
