package consistency

import (
	"encoding/binary"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// The term of strict's leases.
const (
	DefaultLease = 2 * time.Second
	MinLease     = 10 * time.Millisecond
	MaxLease     = time.Hour
)

const (
	// roundsPerTerm is how often the origin renews. A lease outlasts two lost rounds.
	roundsPerTerm = 4
	// idleTerms is how long either end of a link keeps its state without a word from the other.
	idleTerms = 8
)

// driftMargin is the most that two clocks can disagree on a span: 1%, rounded up.
func driftMargin(span time.Duration) time.Duration { return span/100 + 1 }

// RestartWait is how long after it starts an origin must assume that leases of this term still run.
func RestartWait(lease time.Duration) time.Duration { return lease + 2*driftMargin(lease) }

// note is the Detail of every Leased packet. Each kind of packet fills the fields it needs.
type note struct {
	// channel is the grantor's name for the holder's end of a link.
	channel uint64
	// update is the number of the update carried or acknowledged. On an answer or a
	// grant it is the last one sent, and on an ask the last one applied.
	update uint64
	// prefixSize is how many bytes of an answer's name are the origin's prefix.
	prefixSize uint64
	// opens marks the first word of a channel. On an acknowledgement, released says
	// that nothing below the link holds the object any more.
	opens, released bool
	// span is how long a lease runs from when it was asked for, and term is the origin's setting.
	span, term time.Duration
	// round tells the grantor's renewals apart.
	round uint64
	// asked, on the asker's clock, and nonce are echoed by a grant.
	asked time.Duration
	nonce uint64
	// version is the one that a commit makes current.
	version uint64
}

const (
	noteFields   = 10
	opensBit     = 1
	releasedBit  = 2
	maxLeaseSpan = idleTerms * MaxLease
)

// keep encodes a note, in out's memory, as varints without the trailing zeros.
func (n *note) keep(out *ndn.Outbox) []byte {
	var bits uint64
	if n.opens {
		bits |= opensBit
	}
	if n.released {
		bits |= releasedBit
	}
	var fields [noteFields]uint64
	fields[0], fields[1], fields[2], fields[3], fields[4] = n.channel, n.update, n.prefixSize, bits, uint64(n.span)
	fields[5], fields[6], fields[7], fields[8], fields[9] = uint64(n.term), n.round, uint64(n.asked), n.nonce, n.version
	count := len(fields)
	for count > 0 && fields[count-1] == 0 {
		count--
	}
	return out.KeepVarints(fields[:count])
}

// parse ignores fields beyond those it knows, so that a later release can add some.
// Here and in keep, a literal would be built aside and then copied.
func (n *note) parse(detail []byte) bool {
	var f [noteFields]uint64
	for i := 0; i < len(f) && len(detail) > 0; i++ {
		value, size := binary.Uvarint(detail)
		if size <= 0 {
			return false
		}
		f[i], detail = value, detail[size:]
	}
	n.channel, n.update, n.prefixSize, n.opens, n.released = f[0], f[1], f[2], f[3]&opensBit != 0, f[3]&releasedBit != 0
	n.span, n.term, n.round, n.asked, n.nonce, n.version = time.Duration(f[4]), time.Duration(f[5]), f[6], time.Duration(f[7]), f[8], f[9]
	return f[4] <= uint64(maxLeaseSpan) && f[5] <= uint64(MaxLease)
}

// sendNote sends a Leased control packet, which the caller may add to.
func sendNote(out *ndn.Outbox, face ndn.FaceID, m *ndn.Message, op ndn.Op, n *note) *ndn.Packet {
	p := out.Add(face, m)
	p.Promise, p.Op, p.Detail = ndn.Leased, op, n.keep(out)
	return p
}

// signalNote is sendNote for a packet that is only a name.
func signalNote(sender Sender, face ndn.FaceID, name ndn.Name, op ndn.Op, n *note) *ndn.Packet {
	signal := sender.Pool().NewSignal(name)
	defer signal.Release()
	return sendNote(sender.Outbox(), face, signal, op, n)
}

// signalAbout returns a reference to a Signal for a message's subject: the message itself, if it is one.
func signalAbout(pool *ndn.Pool, about *ndn.Message) *ndn.Message {
	if about.Kind == ndn.Signal && !about.IsVersioned() {
		return about.Retain()
	}
	return pool.NewSignal(about.Subject)
}
