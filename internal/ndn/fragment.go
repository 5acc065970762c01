package ndn

import "encoding/binary"

// MaxFragments bounds the datagrams that one packet is cut into.
const MaxFragments = 400

// fragmentPlace is what an LpPacket's fragmentation headers say.
type fragmentPlace struct{ sequence, index, count uint64 }

// openLinkPacket reads the fragmentation headers, which come first in an
// LpPacket, and returns the elements after them.
func openLinkPacket(frame []byte) (place fragmentPlace, rest []byte, err error) {
	if _, rest, err = readWhole(frame); err != nil {
		return place, nil, err
	}
	place.count = 1
	if len(rest) == 0 || rest[0] < typeSequence || rest[0] > typeFragCount {
		return place, rest, nil
	}
	sequenced := rest[0] == typeSequence
	for i, field := range [...]*uint64{&place.sequence, &place.index, &place.count} {
		if len(rest) == 0 || int(rest[0]) != typeSequence+i {
			continue
		}
		_, value, after, _ := readElement(rest)
		number, ok := ParseInteger(value)
		if !ok {
			return place, nil, errFragments
		}
		*field, rest = number, after
	}
	if place.index >= place.count || place.count > MaxFragments || place.count > 1 && !sequenced {
		return place, nil, errFragments
	}
	return place, rest, nil
}

// cutFragment parts an LpPacket's elements into headers and the Fragment's value, nil if it has none.
func cutFragment(elements []byte) (headers, payload []byte, err error) {
	for b := elements; len(b) > 0; {
		typ, value, rest, ok := readElement(b)
		switch {
		case !ok:
			return nil, nil, errElement
		case typ == typeFragment && len(rest) == 0:
			return elements[:len(elements)-len(b)], value, nil
		case typ <= typeFragCount:
			return nil, nil, errLinkHeader
		}
		b = rest
	}
	return elements, nil, nil
}

// Fragmenter cuts one link's frames into datagrams. The zero value is ready.
type Fragmenter struct {
	// Sequence numbers the next fragment. Starting it at random keeps a peer from
	// mixing fragments sent before and after a restart.
	Sequence uint64
	datagram []byte
}

// fragmentOverhead is the most that a fragment adds to its headers and payload:
// the LpPacket's type and length, Sequence, FragIndex, FragCount and the Fragment's.
const fragmentOverhead = 4 + 10 + 4 + 4 + 4

// Split emits frame as datagrams of at most mtu bytes, each lent for that call
// only. A frame that fits goes as it is. Link headers go in the first fragment,
// which they must fit, and the PIT token in all. After an error nothing was emitted.
func (f *Fragmenter) Split(frame []byte, mtu int, emit func(datagram []byte)) error {
	if len(frame) > MaxPacketSize {
		return ErrTooLarge
	}
	if len(frame) <= mtu {
		emit(frame)
		return nil
	}
	headers, payload, err := cutFrame(frame)
	if err != nil {
		return err
	}
	var token []byte
	if typ, _, rest, _ := readElement(headers); typ == typePitToken {
		token = headers[:len(headers)-len(rest)]
	}
	if len(payload) == 0 || mtu <= fragmentOverhead+len(headers) {
		return ErrMTU
	}
	room, laterRoom := mtu-fragmentOverhead-len(headers), mtu-fragmentOverhead-len(token)
	count := 1 + (len(payload)-room+laterRoom-1)/laterRoom
	if count > MaxFragments {
		return ErrMTU
	}
	for index := range count {
		piece := payload[:min(room, len(payload))]
		emit(f.next(index, count, headers, piece))
		headers, payload, room = token, payload[len(piece):], laterRoom
	}
	return nil
}

// cutFrame parts a whole frame, bare or not, into link headers and network packet.
func cutFrame(frame []byte) (headers, payload []byte, err error) {
	if len(frame) == 0 || frame[0] != typeLpPacket {
		return nil, frame, nil
	}
	place, rest, err := openLinkPacket(frame)
	if err != nil {
		return nil, nil, err
	}
	if place.count > 1 {
		return nil, nil, ErrFragment
	}
	return cutFragment(rest)
}

func (f *Fragmenter) next(index, count int, headers, piece []byte) []byte {
	var scratch [fragmentOverhead]byte
	place := binary.BigEndian.AppendUint64(append(scratch[:0], typeSequence, 8), f.Sequence)
	place = AppendInteger(place, typeFragIndex, uint64(index))
	place = AppendInteger(place, typeFragCount, uint64(count))
	f.Sequence++

	d := appendHeader(f.datagram[:0], typeLpPacket, len(place)+len(headers)+elementSize(typeFragment, len(piece)))
	f.datagram = AppendElement(append(append(d, place...), headers...), typeFragment, piece)
	return f.datagram
}
