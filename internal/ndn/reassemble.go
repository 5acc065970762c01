package ndn

import (
	"slices"
	"time"
)

const (
	// MaxPartialPackets bounds the packets a Reassembler works on at once. One more displaces the oldest.
	MaxPartialPackets = 32
	// ReassemblyTimeout is how long after a packet's first fragment the rest may come.
	ReassemblyTimeout = 500 * time.Millisecond
)

// Reassembler joins the fragments that come from one peer. The zero value is ready.
type Reassembler struct {
	// partials are oldest first. Spare capacity keeps the buffers of finished ones.
	partials []partial
	frame    []byte
}

// partial is a packet of which some fragments have come.
type partial struct {
	first   uint64 // the sequence number of fragment 0
	began   time.Duration
	missing int
	// bytes are in order of arrival, and the spans point into them.
	bytes   []byte
	headers span
	pieces  []span
}

// Add takes a datagram and returns a frame for Decode: the datagram itself if it
// is no fragment, or the packet it completes, which lasts until the next Add.
// While fragments are missing it returns nil. It keeps no reference to datagram.
func (r *Reassembler) Add(now time.Duration, datagram []byte) (frame []byte, err error) {
	if len(datagram) == 0 {
		return nil, errElement
	}
	if datagram[0] != typeLpPacket {
		return datagram, nil
	}
	place, rest, err := openLinkPacket(datagram)
	if err != nil {
		return nil, err
	}
	if place.count == 1 {
		return datagram, nil
	}
	headers, piece, err := cutFragment(rest)
	if err != nil {
		return nil, err
	}
	if len(piece) == 0 {
		return nil, errValue
	}

	i := r.find(now, place)
	p := &r.partials[i]
	if err = p.add(place, headers, piece); err == nil {
		if p.missing > 0 {
			return nil, nil
		}
		frame, err = r.join(p)
	}
	r.drop(i)
	return frame, err
}

// find returns the index of a fragment's packet, which it begins if need be.
func (r *Reassembler) find(now time.Duration, place fragmentPlace) int {
	for len(r.partials) > 0 && now-r.partials[0].began > ReassemblyTimeout {
		r.drop(0)
	}
	first := place.sequence - place.index
	for i := range r.partials {
		if r.partials[i].first == first {
			return i
		}
	}
	if len(r.partials) == MaxPartialPackets {
		r.drop(0)
	}
	i, count := len(r.partials), int(place.count)
	r.partials = slices.Grow(r.partials, 1)[:i+1]
	p := &r.partials[i]
	*p = partial{first: first, began: now, missing: count, bytes: p.bytes[:0], pieces: slices.Grow(p.pieces[:0], count)[:count]}
	clear(p.pieces)
	return i
}

func (r *Reassembler) drop(i int) {
	dropped, last := r.partials[i], len(r.partials)-1
	copy(r.partials[i:], r.partials[i+1:])
	r.partials[last] = dropped
	r.partials = r.partials[:last]
}

func (p *partial) add(place fragmentPlace, headers, piece []byte) error {
	if int(place.count) != len(p.pieces) {
		return errFragments
	}
	if p.pieces[place.index].size() > 0 {
		return nil // a duplicate
	}
	if place.index > 0 {
		headers = nil
	}
	if len(p.bytes)+len(headers)+len(piece) > MaxPacketSize {
		return ErrTooLarge
	}
	if place.index == 0 {
		p.headers = p.keep(headers)
	}
	p.pieces[place.index] = p.keep(piece)
	p.missing--
	return nil
}

func (p *partial) keep(b []byte) span {
	start := len(p.bytes)
	p.bytes = append(p.bytes, b...)
	return span{uint16(start), uint16(len(p.bytes))}
}

// join leaves a packet without headers bare, so that one of the largest size still fits.
func (r *Reassembler) join(p *partial) ([]byte, error) {
	frame := r.frame[:0]
	if headers := p.headers.of(p.bytes); len(headers) > 0 {
		size := len(p.bytes) - len(headers)
		frame = appendHeader(frame, typeLpPacket, len(headers)+elementSize(typeFragment, size))
		frame = appendHeader(append(frame, headers...), typeFragment, size)
	}
	for _, piece := range p.pieces {
		frame = append(frame, piece.of(p.bytes)...)
	}
	if r.frame = frame; len(frame) > MaxPacketSize {
		return nil, ErrTooLarge
	}
	return frame, nil
}
