package ndn

// Decode reads one frame, bare or an LpPacket, into packet. The caller owns one
// reference to its Message, which holds a copy of the network packet; its Faces
// borrows frame. After an error packet is blank and there is nothing to release.
func (p *Pool) Decode(frame []byte, packet *Packet) error {
	*packet = Packet{}
	err := p.decodeFrame(frame, packet)
	if err != nil {
		if packet.Message != nil {
			packet.Release()
		}
		*packet = Packet{}
	}
	return err
}

func (p *Pool) decodeFrame(frame []byte, packet *Packet) error {
	if len(frame) > MaxPacketSize {
		return ErrTooLarge
	}
	if len(frame) == 0 || frame[0] != typeLpPacket {
		return p.decodeNetwork(frame, packet)
	}
	place, rest, err := openLinkPacket(frame)
	if err != nil {
		return err
	}
	if place.count > 1 {
		return ErrFragment
	}
	network, signal, err := packet.decodeLinkHeaders(rest)
	switch {
	case err != nil:
		return err
	case network != nil:
		if err := p.decodeNetwork(network, packet); err != nil {
			return err
		}
	case signal != nil:
		if _, err := checkName(signal); err != nil {
			return err
		}
		packet.Message = p.NewSignal(signal)
	default:
		return ErrIdle
	}
	if packet.Nack != 0 && packet.Kind != Interest || packet.NoCache && packet.Kind != Data {
		return errLinkKind
	}
	return nil
}

func (p *Pool) decodeNetwork(wire []byte, packet *Packet) error {
	typ, value, err := readWhole(wire)
	if err != nil {
		return err
	}
	if typ != TypeInterest && typ != TypeData {
		return errPacketType
	}
	m := p.take(Interest, wire)
	packet.Message, m.Wire = m, m.buffer[:len(wire):len(wire)]

	first, name, fields, ok := readElement(m.Wire[len(wire)-len(value):])
	if !ok || first != TypeName {
		return errNoName
	}
	parametersDigests, err := checkName(name)
	if err != nil {
		return err
	}
	m.setName(name)
	if typ == TypeData {
		m.Kind = Data
		return m.decodeData(fields)
	}
	return packet.decodeInterest(fields, parametersDigests)
}

// decodeLinkHeaders reads what follows the fragmentation headers. It returns the
// network packet and a Signal's name, each nil if absent.
func (p *Packet) decodeLinkHeaders(b []byte) (network, signal []byte, err error) {
	for previous := uint64(0); len(b) > 0; {
		typ, value, rest, ok := readElement(b)
		switch {
		case !ok:
			err = errElement
		case typ == typeFragment && len(rest) == 0:
			return value, signal, nil
		case typ < previous || typ == previous && typ != typeAck:
			err = errLinkHeader
		case typ == typePitToken:
			err = p.Token.decode(value)
		case typ == typeNack:
			p.Nack, err = decodeNack(value)
		case typ == typeCachePolicy:
			p.NoCache, err = decodeCachePolicy(value)
		case typ == typeFreshet:
			signal, err = p.decodeMembers(value)
		case !isIgnorable(typ):
			err = errLinkHeader
		}
		if err != nil {
			return nil, nil, err
		}
		previous, b = typ, rest
	}
	return nil, signal, nil
}

func decodeNack(value []byte) (NackReason, error) {
	reason, err := firstInteger(value, typeNackReason)
	if reason == uint64(NackCongestion) || reason == uint64(NackDuplicate) || reason == uint64(NackNoRoute) {
		return NackReason(reason), nil
	}
	return NackUnspecified, err
}

const policyNoCache = 1

func decodeCachePolicy(value []byte) (noCache bool, err error) {
	policy, err := firstInteger(value, typeCachePolicyType)
	if err == nil && policy != policyNoCache {
		err = errLinkHeader
	}
	return err == nil, err
}

// firstInteger reads the integer that opens a header, or 0 if none of that type does.
func firstInteger(header []byte, want uint64) (uint64, error) {
	if len(header) == 0 {
		return 0, nil
	}
	typ, value, _, err := ReadElement(header)
	if err != nil || typ != want {
		return 0, err
	}
	number, ok := ParseInteger(value)
	if !ok {
		return 0, errValue
	}
	return number, nil
}

// AppendPacket appends p as one frame, bare if it has no link headers. Fields of
// p that belong to another kind of message are left out. It allocates only to
// grow dst, and after an error returns dst untouched.
func AppendPacket(dst []byte, p *Packet) ([]byte, error) {
	if max(len(p.Detail), len(p.Report)) > MaxDetailSize {
		return dst, errDetail
	}
	networkSize, err := p.networkSize()
	if err != nil {
		return dst, err
	}
	var scratch [maxStandardHeaders + maxNumberMembers]byte
	standard := p.appendStandardHeaders(scratch[:0])
	numbers := p.appendNumberMembers(standard[len(standard):])
	membersSize := len(numbers) + p.listMembersSize()

	if len(standard) == 0 && membersSize == 0 {
		if networkSize > MaxPacketSize {
			return dst, ErrTooLarge
		}
		return p.appendNetwork(dst), nil
	}

	size := len(standard)
	if membersSize > 0 {
		size += elementSize(typeFreshet, membersSize)
	}
	if p.Kind != Signal {
		size += elementSize(typeFragment, networkSize)
	}
	if elementSize(typeLpPacket, size) > MaxPacketSize {
		return dst, ErrTooLarge
	}
	dst = append(appendHeader(dst, typeLpPacket, size), standard...)
	if membersSize > 0 {
		dst = p.appendListMembers(append(appendHeader(dst, typeFreshet, membersSize), numbers...))
	}
	if p.Kind != Signal {
		dst = p.appendNetwork(appendHeader(dst, typeFragment, networkSize))
	}
	return dst, nil
}

// maxStandardHeaders is room for a token, and a Nack or a cache policy.
const maxStandardHeaders = 2 + MaxTokenSize + 9

func (p *Packet) appendStandardHeaders(dst []byte) []byte {
	const shortIntegerSize = 5 // a three-byte type, a length and one byte
	if !p.Token.IsZero() {
		dst = p.Token.appendTo(dst)
	}
	switch {
	case p.Kind == Interest && p.Nack == NackUnspecified:
		dst = appendHeader(dst, typeNack, 0)
	case p.Kind == Interest && p.Nack != 0:
		dst = AppendInteger(appendHeader(dst, typeNack, shortIntegerSize), typeNackReason, uint64(p.Nack))
	case p.Kind == Data && p.NoCache:
		dst = AppendInteger(appendHeader(dst, typeCachePolicy, shortIntegerSize), typeCachePolicyType, policyNoCache)
	}
	return dst
}

// networkSize is how many bytes appendNetwork adds. It refuses a message made
// from fields that no decoder would accept.
func (p *Packet) networkSize() (int, error) {
	switch {
	case p.Kind == Signal:
		return 0, nil
	case p.Kind == Data && p.Wire != nil:
		return len(p.Wire), nil
	case p.Kind == Data && uint(p.Size) > MaxPacketSize:
		return 0, ErrTooLarge
	case p.Kind == Data:
		return elementSize(TypeData, p.spelledDataSize()), nil
	case p.Wire != nil:
		return elementSize(TypeInterest, p.patchedInterestSize()), nil
	}
	parametersDigests, err := checkName(p.Name)
	if err == nil {
		err = p.checkInterestName(parametersDigests)
	}
	return elementSize(TypeInterest, p.spelledInterestSize()), err
}

func (p *Packet) appendNetwork(dst []byte) []byte {
	switch {
	case p.Kind == Data && p.Wire != nil:
		return append(dst, p.Wire...)
	case p.Kind == Data:
		return p.appendSpelledData(dst)
	case p.Wire != nil:
		return p.appendPatchedInterest(dst)
	}
	return p.appendInterestFields(appendHeader(dst, TypeInterest, p.spelledInterestSize()))
}
