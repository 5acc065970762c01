package ndn

import (
	"encoding/binary"
	"math"
)

// The members of the Freshet link header, in wire order. A reader skips members
// it does not know, so a new field is a new number here.
const (
	memberPromise = 1
	memberOp      = 2
	memberFlags   = 3
	memberHops    = 4
	memberHave    = 5
	memberDetail  = 6
	memberSignal  = TypeName
	memberReport  = 8
	memberLane    = 9
	memberTrail   = 10
)

// maxNumberMembers is room for all that appendNumberMembers writes.
const maxNumberMembers = 3 + 3 + 4 + 3 + 10

const laneSize, trailSize = 8, 7

// decodeMembers reads the Freshet header. It returns a Signal's name, or nil.
func (h *Header) decodeMembers(b []byte) (signal []byte, err error) {
	for previous := uint64(0); len(b) > 0; {
		member, value, rest, ok := readElement(b)
		if !ok {
			return nil, errElement
		}
		if member <= previous {
			return nil, errLinkHeader
		}
		previous, b = member, rest

		var number uint64
		switch member {
		case memberPromise:
			h.Promise, ok = parseByte[Promise](value)
		case memberOp:
			h.Op, ok = parseByte[Op](value)
		case memberFlags:
			number, ok = ParseInteger(value)
			h.Flags = Flags(number)
		case memberHops:
			h.Hops, ok = parseByte[uint8](value)
		case memberHave:
			h.Have, ok = ParseInteger(value)
		case memberDetail:
			h.Detail = value
		case memberReport:
			h.Report = value
		case memberSignal:
			signal = value
		case memberLane:
			number, ok = ParseInteger(value)
			h.Lane = Lane(number)
		case memberTrail:
			h.Trail, ok = parseTrail(value)
		}
		if !ok {
			return nil, errValue
		}
	}
	if max(len(h.Detail), len(h.Report)) > MaxDetailSize {
		return nil, errDetail
	}
	return signal, nil
}

// parseByte saturates, so that a large unknown value never wraps to a known one.
func parseByte[T ~uint8](value []byte) (T, bool) {
	number, ok := ParseInteger(value)
	return T(min(number, math.MaxUint8)), ok
}

func parseTrail(value []byte) (Trail, bool) {
	if len(value) < trailSize {
		return Trail{}, false
	}
	weight := math.Float32frombits(binary.BigEndian.Uint32(value[3:]))
	return Trail{Routers: value[0], Caches: value[1], Kept: value[2]&1 != 0, Weight: weight}, weight >= 0 && weight <= math.MaxFloat32
}

func (t Trail) appendMember(dst []byte) []byte {
	var kept byte
	if t.Kept {
		kept = 1
	}
	return binary.BigEndian.AppendUint32(append(dst, memberTrail, trailSize, t.Routers, t.Caches, kept), math.Float32bits(t.Weight))
}

func (h *Header) appendNumberMembers(dst []byte) []byte {
	if h.Promise != 0 {
		dst = append(dst, memberPromise, 1, byte(h.Promise))
	}
	if h.Op != 0 {
		dst = append(dst, memberOp, 1, byte(h.Op))
	}
	if h.Flags != 0 {
		dst = AppendInteger(dst, memberFlags, uint64(h.Flags))
	}
	if h.Hops != 0 {
		dst = append(dst, memberHops, 1, h.Hops)
	}
	if h.Have != 0 {
		dst = AppendInteger(dst, memberHave, h.Have)
	}
	return dst
}

// listMembersSize is the size of the members that follow the numbers.
func (p *Packet) listMembersSize() int {
	size := 0
	if len(p.Detail) > 0 {
		size += elementSize(memberDetail, len(p.Detail))
	}
	if p.Kind == Signal {
		size += elementSize(memberSignal, len(p.Name))
	}
	if len(p.Report) > 0 {
		size += elementSize(memberReport, len(p.Report))
	}
	if p.Lane != 0 {
		size += elementSize(memberLane, laneSize)
	}
	if p.Trail != (Trail{}) {
		size += elementSize(memberTrail, trailSize)
	}
	return size
}

func (p *Packet) appendListMembers(dst []byte) []byte {
	if len(p.Detail) > 0 {
		dst = AppendElement(dst, memberDetail, p.Detail)
	}
	if p.Kind == Signal {
		dst = AppendElement(dst, memberSignal, p.Name)
	}
	if len(p.Report) > 0 {
		dst = AppendElement(dst, memberReport, p.Report)
	}
	if p.Lane != 0 {
		dst = binary.BigEndian.AppendUint64(append(dst, memberLane, laneSize), uint64(p.Lane))
	}
	if p.Trail != (Trail{}) {
		dst = p.Trail.appendMember(dst)
	}
	return dst
}
