package ndn

import "encoding/binary"

// The sizes of the two elements that routers rewrite.
const (
	nonceSize    = 2 + 4
	hopLimitSize = 2 + 1
)

// interestRank is an element's place in an Interest, or 0 if it has none.
func interestRank(typ uint64) int {
	switch typ {
	case TypeCanBePrefix:
		return 1
	case TypeMustBeFresh:
		return 2
	case TypeForwardingHint:
		return 3
	case TypeNonce:
		return nonceRank
	case TypeInterestLifetime:
		return 5
	case TypeHopLimit:
		return hopLimitRank
	case TypeApplicationParameters:
		return 7
	}
	return 0
}

const (
	nonceRank    = 4
	hopLimitRank = 6
)

// decodeInterest reads b, the end of p.Wire that follows the name.
func (p *Packet) decodeInterest(b []byte, parametersDigests int) error {
	m := p.Message
	size := uint16(len(m.Wire))
	afterName := size - uint16(len(b))
	m.Lifetime, m.nonce, m.hopLimit = DefaultLifetime, span{afterName, afterName}, span{afterName, afterName}

	for reached := 0; len(b) > 0; {
		typ, value, rest, ok := readElement(b)
		if !ok {
			return errElement
		}
		here := span{size - uint16(len(b)), size - uint16(len(rest))}
		b = rest
		rank := interestRank(typ)
		if rank <= reached {
			if IsCritical(typ) {
				return errCritical
			}
			continue
		}
		reached = rank
		if rank < nonceRank {
			m.nonce = span{here.end, here.end}
		}
		if rank < hopLimitRank {
			m.hopLimit = span{here.end, here.end}
		}

		switch typ {
		case TypeCanBePrefix:
			m.CanBePrefix, ok = true, len(value) == 0
		case TypeMustBeFresh:
			m.MustBeFresh, ok = true, len(value) == 0
		case TypeForwardingHint:
			if err := m.decodeHint(value); err != nil {
				return err
			}
		case TypeNonce:
			if ok = len(value) == 4; ok {
				p.Nonce, p.HasNonce, m.nonce = binary.BigEndian.Uint32(value), true, here
			}
		case TypeInterestLifetime:
			m.Lifetime, ok = parsePeriod(value)
		case TypeHopLimit:
			if ok = len(value) == 1; ok {
				p.HopLimit, p.HasHopLimit, m.hopLimit = value[0], true, here
			}
		case TypeApplicationParameters:
			m.parameters = span{here.start, size}
		}
		if !ok {
			return errValue
		}
	}
	return m.checkInterestName(parametersDigests)
}

func (m *Message) checkInterestName(parametersDigests int) error {
	if len(m.Name) == 0 {
		return errNoName
	}
	if parametersDigests != min(m.parameters.size(), 1) {
		return errParameters
	}
	return nil
}

func (m *Message) decodeHint(b []byte) error {
	for len(b) > 0 {
		typ, value, rest, ok := readElement(b)
		switch {
		case !ok:
			return errElement
		case typ == TypeName:
			if _, err := checkName(value); err != nil {
				return err
			}
			if m.Hint == nil {
				m.Hint = value
			}
		case IsCritical(typ):
			return errCritical
		}
		b = rest
	}
	return nil
}

// Parameters is an Interest's ApplicationParameters, or nil if it has none.
func (m *Message) Parameters() []byte {
	_, value, _, _ := readElement(m.parameters.of(m.Wire))
	return value
}

// hopFieldsSize is the size of the Nonce and HopLimit elements that p calls for.
func (p *Packet) hopFieldsSize() int {
	size := 0
	if p.HasNonce {
		size += nonceSize
	}
	if p.HasHopLimit {
		size += hopLimitSize
	}
	return size
}

func (p *Packet) appendNonce(dst []byte) []byte {
	if !p.HasNonce {
		return dst
	}
	return binary.BigEndian.AppendUint32(append(dst, TypeNonce, 4), p.Nonce)
}

func (p *Packet) appendHopLimit(dst []byte) []byte {
	if !p.HasHopLimit {
		return dst
	}
	return append(dst, TypeHopLimit, 1, p.HopLimit)
}

// valueOffset is where the value of m.Wire begins. No packet needs a length of over three bytes.
func (m *Message) valueOffset() int {
	if m.Wire[1] < 253 {
		return 2
	}
	return 4
}

func (p *Packet) patchedInterestSize() int {
	return len(p.Wire) - p.valueOffset() - p.nonce.size() - p.hopLimit.size() + p.hopFieldsSize()
}

// appendPatchedInterest copies the wire around its Nonce and HopLimit, which no signature covers.
func (p *Packet) appendPatchedInterest(dst []byte) []byte {
	m := p.Message
	dst = appendHeader(dst, TypeInterest, p.patchedInterestSize())
	dst = p.appendNonce(append(dst, m.Wire[m.valueOffset():m.nonce.start]...))
	dst = p.appendHopLimit(append(dst, m.Wire[m.nonce.end:m.hopLimit.start]...))
	return append(dst, m.Wire[m.hopLimit.end:]...)
}

func (p *Packet) spelledInterestSize() int {
	var lifetime [10]byte
	size := elementSize(TypeName, len(p.Name)) + p.hopFieldsSize() + len(p.appendLifetime(lifetime[:0]))
	if p.CanBePrefix {
		size += 2
	}
	if p.MustBeFresh {
		size += 2
	}
	if p.Hint != nil {
		size += elementSize(TypeForwardingHint, elementSize(TypeName, len(p.Hint)))
	}
	return size
}

// appendInterestFields spells out an Interest from its name to its HopLimit.
func (p *Packet) appendInterestFields(dst []byte) []byte {
	dst = AppendElement(dst, TypeName, p.Name)
	if p.CanBePrefix {
		dst = append(dst, TypeCanBePrefix, 0)
	}
	if p.MustBeFresh {
		dst = append(dst, TypeMustBeFresh, 0)
	}
	if p.Hint != nil {
		dst = appendHeader(dst, TypeForwardingHint, elementSize(TypeName, len(p.Hint)))
		dst = AppendElement(dst, TypeName, p.Hint)
	}
	return p.appendHopLimit(p.appendLifetime(p.appendNonce(dst)))
}

func (m *Message) appendLifetime(dst []byte) []byte {
	if m.Lifetime == DefaultLifetime {
		return dst
	}
	return appendPeriod(dst, TypeInterestLifetime, m.Lifetime)
}
