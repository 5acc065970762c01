package ndn

import (
	"crypto/sha256"
	"slices"
	"time"
)

// decodeData reads b, the end of m.Wire that follows the name. The types of a
// Data packet's elements ascend in wire order.
func (m *Message) decodeData(b []byte) error {
	reached := uint64(TypeMetaInfo - 1)
	for len(b) > 0 {
		typ, value, rest, ok := readElement(b)
		switch {
		case !ok:
			return errElement
		case typ <= reached || typ > TypeSignatureValue:
			if IsCritical(typ) {
				return errCritical
			}
			b = rest
			continue
		case typ == TypeMetaInfo:
			if err := m.decodeMetaInfo(value, len(m.Wire)-len(rest)); err != nil {
				return err
			}
		case typ == TypeContent:
			m.Content, m.Size = value, len(value)
		case typ == TypeSignatureInfo:
			if _, ok := signatureType(value); !ok {
				return errSignature
			}
		case reached != TypeSignatureInfo:
			return errSignature
		}
		reached, b = typ, rest
	}
	if reached != TypeSignatureValue {
		return errSignature
	}
	return nil
}

// decodeMetaInfo reads b, which stops at offset end of m.Wire.
func (m *Message) decodeMetaInfo(b []byte, end int) error {
	for reached := uint64(TypeContentType - 1); len(b) > 0; {
		typ, value, rest, ok := readElement(b)
		b = rest
		switch {
		case !ok:
			return errElement
		case typ <= reached || typ > TypeFinalBlockID:
			if IsCritical(typ) {
				return errCritical
			}
			continue
		case typ == TypeContentType:
			var number uint64
			number, ok = ParseInteger(value)
			m.ContentType = ContentType(number)
		case typ == TypeFreshnessPeriod:
			m.Freshness, ok = parsePeriod(value)
		default:
			if _, err := checkName(value); err != nil {
				return err
			}
			_, _, after, found := readElement(value)
			ok = found && len(after) == 0
			m.finalBlock = span{uint16(end - len(rest) - len(value)), uint16(end - len(rest))}
		}
		if !ok {
			return errValue
		}
		reached = typ
	}
	return nil
}

// FinalBlock is the last component of the name of the object's last segment, if
// the Data states it. Versioned Data made from fields is its own last segment.
func (m *Message) FinalBlock() (Component, bool) {
	encoded := m.finalBlock.of(m.Wire)
	if m.Kind == Data && m.Wire == nil {
		encoded = m.spelledFinalBlock()
	}
	if len(encoded) == 0 {
		return Component{}, false
	}
	component, _ := Name(encoded).First()
	return component, true
}

// Digest is a Data packet's implicit digest, worked out on each call.
func (m *Message) Digest() [sha256.Size]byte {
	if m.Wire != nil {
		return sha256.Sum256(m.Wire)
	}
	var wire [MaxPacketSize]byte
	return sha256.Sum256(m.appendSpelledData(wire[:0]))
}

func (m *Message) spelledFinalBlock() []byte {
	if !m.IsVersioned() {
		return nil
	}
	return m.Name[len(m.Name)-len(segmentZero):]
}

// appendMetaInfo appends nothing if every field has its default. finalBlock is an encoded component.
func appendMetaInfo(dst []byte, contentType ContentType, freshness time.Duration, finalBlock []byte) []byte {
	var scratch [20]byte
	numbers := scratch[:0]
	if contentType != ContentBlob {
		numbers = AppendInteger(numbers, TypeContentType, uint64(contentType))
	}
	if freshness >= time.Millisecond {
		numbers = appendPeriod(numbers, TypeFreshnessPeriod, freshness)
	}
	if len(finalBlock) > 0 {
		dst = appendHeader(dst, TypeMetaInfo, len(numbers)+elementSize(TypeFinalBlockID, len(finalBlock)))
		return AppendElement(append(dst, numbers...), TypeFinalBlockID, finalBlock)
	}
	if len(numbers) > 0 {
		return AppendElement(dst, TypeMetaInfo, numbers)
	}
	return dst
}

// digestInfo is the whole SignatureInfo element of a SHA-256 signature.
const digestInfo = "\x16\x03\x1b\x01\x00"

func (m *Message) spelledDataSize() int {
	var scratch [32]byte
	metaInfo := appendMetaInfo(scratch[:0], m.ContentType, m.Freshness, m.spelledFinalBlock())
	return elementSize(TypeName, len(m.Name)) + len(metaInfo) + elementSize(TypeContent, m.Size) +
		len(digestInfo) + elementSize(TypeSignatureValue, sha256.Size)
}

func (m *Message) appendSpelledData(dst []byte) []byte {
	dst = appendHeader(dst, TypeData, m.spelledDataSize())
	signed := len(dst)
	dst = AppendElement(dst, TypeName, m.Name)
	dst = appendMetaInfo(dst, m.ContentType, m.Freshness, m.spelledFinalBlock())
	dst = appendHeader(dst, TypeContent, m.Size)
	dst = slices.Grow(dst, m.Size)[:len(dst)+m.Size]
	clear(dst[len(dst)-m.Size:])
	dst = append(dst, digestInfo...)
	digest := sha256.Sum256(dst[signed:])
	return AppendElement(dst, TypeSignatureValue, digest[:])
}
