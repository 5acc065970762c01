package mobility

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// MaxOffered bounds the objects in one GETT, so that a set of them is one word.
	MaxOffered = 64
	// maxStatementSize bounds a statement's name and content, so that it fits a packet.
	maxStatementSize = ndn.MaxContentSize
	maxLifetime      = 4 * MaxTimer
)

// purpose is what a statement says. The values are wire format.
type purpose uint64

const (
	// moved is a new point of attachment, and refreshed one that must be told all the way home.
	moved purpose = iota + 1
	refreshed
	// offered is a GETT.
	offered
)

// statement is what an owner signs. It travels as Data named for the prefix, with
// a ContentType that no object has, so that no object can pass for one.
type statement struct {
	purpose purpose
	// sequence counts announcements, and apart from them GETTs.
	sequence uint64
	lifetime time.Duration
	objects  []object
}

// object is one that a GETT lists. Its digest extends the owner's signature to the copy that is pushed.
type object struct {
	name    ndn.Name
	promise ndn.Promise
	digest  [sha256.Size]byte
}

// encodedSize allows for the longest name's length.
func (o *object) encodedSize() int { return 3 + len(o.name) + sha256.Size }

// isCurrent reports whether a pushed copy answers for the head without asking anyone.
func (o *object) isCurrent() bool { return o.promise == ndn.Forever || o.promise == ndn.Expiring }

// pushedPromise is what is left of a promise when its origin keeps no record of the copy.
func pushedPromise(promise ndn.Promise) ndn.Promise {
	if promise == ndn.Forever || promise == ndn.Expiring || promise == ndn.Validated {
		return promise
	}
	return ndn.ByName
}

func (s *statement) encode() []byte {
	b := appendNumbers(nil, uint64(s.purpose), s.sequence, uint64(s.lifetime))
	for _, o := range s.objects {
		b = appendNumbers(b, uint64(o.promise), uint64(len(o.name)))
		b = append(append(b, o.name...), o.digest[:]...)
	}
	return b
}

// parseStatement borrows content. Every object that it lists is a head under prefix.
func parseStatement(prefix ndn.Name, content []byte) (s statement, ok bool) {
	var kind, lifetime uint64
	content, ok = readNumbers(content, &kind, &s.sequence, &lifetime)
	s.purpose, s.lifetime = purpose(kind), time.Duration(min(lifetime, uint64(maxLifetime)))
	if !ok || s.purpose < moved || s.purpose > offered || s.sequence == 0 {
		return s, false
	}
	for s.purpose == offered && len(content) > 0 {
		var promise, size uint64
		content, ok = readNumbers(content, &promise, &size)
		if !ok || size > maxStatementSize || int(size)+sha256.Size > len(content) || len(s.objects) == MaxOffered {
			return s, false
		}
		name, err := ndn.DecodeName(content[:size])
		if err != nil {
			return s, false
		}
		if subject, _, isHead := name.SplitHead(); !isHead || !subject.HasPrefix(prefix) {
			return s, false
		}
		s.objects = append(s.objects, object{name, pushedPromise(ndn.Promise(min(promise, math.MaxUint8))), [sha256.Size]byte(content[size:])})
		content = content[size+sha256.Size:]
	}
	return s, true
}

func appendNumbers(dst []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, n)
	}
	return dst
}

func readNumbers(b []byte, numbers ...*uint64) (rest []byte, ok bool) {
	for _, n := range numbers {
		value, size := binary.Uvarint(b)
		if size <= 0 {
			return nil, false
		}
		*n, b = value, b[size:]
	}
	return b, true
}

// signal sends a packet that is only a name and a detail.
func signal(sender Sender, face ndn.FaceID, name ndn.Name, op ndn.Op, detail []byte) {
	m := sender.Pool().NewSignal(name)
	p := sender.Outbox().Add(face, m)
	p.Op, p.Detail = op, sender.Outbox().Keep(detail)
	m.Release()
}
