package ndn

import (
	"bytes"
	"crypto/sha256"
	"hash/maphash"
	"iter"
	"math"

	"github.com/cespare/xxhash/v2"
)

// Name is a name's components as they stand on the wire, without the outer type
// and length. Methods assume it is well formed, as the decoder and ParseName make sure.
type Name []byte

// MaxNameSize bounds an encoded name, in bytes: no packet could hold a longer one.
const MaxNameSize = MaxPacketSize

// Component is one part of a name.
type Component struct {
	Type  uint64
	Value []byte
}

// Component types.
const (
	ComponentImplicitDigest   = 1
	ComponentParametersDigest = 2
	ComponentGeneric          = 8
	ComponentKeyword          = 32
	ComponentSegment          = 50
	ComponentByteOffset       = 52
	ComponentVersion          = 54
	ComponentTimestamp        = 56
	ComponentSequence         = 58
)

// hashSeed differs from process to process, so that nobody can choose names that
// collide. It is the core's only unseeded randomness: no result may depend on it.
var hashSeed = maphash.MakeSeed()

// DecodeName checks the value of a Name element. The name points into value.
func DecodeName(value []byte) (Name, error) {
	if len(value) > MaxNameSize {
		return nil, ErrTooLarge
	}
	if _, err := checkName(value); err != nil {
		return nil, err
	}
	return value[:len(value):len(value)], nil
}

// checkName validates a name, and counts its parameters digests.
func checkName(name []byte) (parametersDigests int, err error) {
	for len(name) > 0 {
		// Nearly every component is short and no digest, and needs no closer look.
		if len(name) >= 2 && name[0] > ComponentParametersDigest && name[0] < 253 && name[1] < 253 {
			if end := 2 + int(name[1]); end <= len(name) {
				name = name[end:]
				continue
			}
		}
		typ, value, rest, ok := readElement(name)
		switch {
		case !ok:
			return 0, errElement
		case typ == 0 || typ > math.MaxUint16:
			return 0, errComponent
		case isDigest(typ) && len(value) != sha256.Size:
			return 0, errDigestSize
		case typ == ComponentParametersDigest:
			parametersDigests++
		}
		name = rest
	}
	return parametersDigests, nil
}

func isDigest(typ uint64) bool {
	return typ == ComponentImplicitDigest || typ == ComponentParametersDigest
}

// Compare orders names canonically: component by component, by type, length and
// then bytes, a prefix first. Shortest forms make that the order of their encodings.
func (n Name) Compare(other Name) int { return bytes.Compare(n, other) }

// Hash spreads names over a table. It is not stable between processes.
func (n Name) Hash() uint64 { return maphash.Bytes(hashSeed, n) }

// Equal reports whether the names are the same.
func (n Name) Equal(other Name) bool { return bytes.Equal(n, other) }

// HasPrefix reports whether n is prefix or lies under it.
func (n Name) HasPrefix(prefix Name) bool { return bytes.HasPrefix(n, prefix) }

// Append adds a component. Like the built-in, it may write into n's spare capacity.
func (n Name) Append(typ uint64, value []byte) Name {
	return append(appendHeader(n, typ, len(value)), value...)
}

// AppendNumber adds a component that holds an integer, as Append does.
func (n Name) AppendNumber(typ, number uint64) Name { return AppendInteger(n, typ, number) }

// AppendHead adds the version and segment 0 that end a head's name, as Append does.
func (n Name) AppendHead(version uint64) Name {
	return append(n.AppendNumber(ComponentVersion, version), segmentZero...)
}

// maxHeadSuffix is the most that AppendHead adds.
const maxHeadSuffix = 2 + 8 + len(segmentZero)

// First splits a name that is not empty after its first component.
func (n Name) First() (Component, Name) {
	if n[0] < 253 && n[1] < 253 {
		end := 2 + int(n[1])
		return Component{uint64(n[0]), n[2:end]}, n[end:]
	}
	typ, rest, _ := readNumber(n)
	size, rest, _ := readNumber(rest)
	return Component{typ, rest[:size]}, rest[size:]
}

// Last splits a name that is not empty before its last component.
func (n Name) Last() (Name, Component) {
	start := 0
	for start+1 < len(n) && n[start] < 253 && n[start+1] < 253 {
		end := start + 2 + int(n[start+1])
		if end == len(n) {
			return n[:start], Component{uint64(n[start]), n[start+2:]}
		}
		start = end
	}
	for rest := n[start:]; ; {
		component, after := rest.First()
		if len(after) == 0 {
			return n[:len(n)-len(rest)], component
		}
		rest = after
	}
}

// Components yields the components in order.
func (n Name) Components() iter.Seq[Component] {
	return func(yield func(Component) bool) {
		for rest := n; len(rest) > 0; {
			var component Component
			if component, rest = rest.First(); !yield(component) {
				return
			}
		}
	}
}

// Prefixes yields every prefix of n, from the empty name to n itself.
func (n Name) Prefixes() iter.Seq[Name] {
	return func(yield func(Name) bool) {
		for rest := n; yield(n[:len(n)-len(rest)]) && len(rest) > 0; {
			_, rest = rest.First()
		}
	}
}

// Len is the number of components.
func (n Name) Len() int {
	count := 0
	for range n.Components() {
		count++
	}
	return count
}

// segmentZero is the component seg=0, encoded.
const segmentZero = "\x32\x01\x00"

// SplitHead undoes AppendHead. It reports false for a name that does not end that way.
func (n Name) SplitHead() (subject Name, version uint64, ok bool) {
	if len(n) <= len(segmentZero) || string(n[len(n)-len(segmentZero):]) != segmentZero {
		return nil, 0, false
	}
	for rest := n; len(rest) > len(segmentZero); {
		component, after := rest.First()
		if len(after) == len(segmentZero) && component.Type == ComponentVersion {
			version, ok = ParseInteger(component.Value)
			return n[:len(n)-len(rest)], version, ok
		}
		rest = after
	}
	return nil, 0, false
}

// StableHash is the same in every process, so that routers can agree on it and results may
// depend on it. Anyone can make names collide under it: tables use Hash.
func (n Name) StableHash() uint64 { return xxhash.Sum64(n) }
