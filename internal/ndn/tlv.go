package ndn

import (
	"encoding/binary"
	"math"
	"slices"
	"time"
)

// readNumber reads a type or a length, which must be in its shortest form.
func readNumber(b []byte) (number uint64, rest []byte, ok bool) {
	switch {
	case len(b) >= 1 && b[0] < 253:
		return uint64(b[0]), b[1:], true
	case len(b) >= 3 && b[0] == 253:
		number = uint64(binary.BigEndian.Uint16(b[1:]))
		return number, b[3:], number >= 253
	case len(b) >= 5 && b[0] == 254:
		number = uint64(binary.BigEndian.Uint32(b[1:]))
		return number, b[5:], number > math.MaxUint16
	case len(b) >= 9 && b[0] == 255:
		number = binary.BigEndian.Uint64(b[1:])
		return number, b[9:], number > math.MaxUint32
	}
	return 0, nil, false
}

func appendNumber(dst []byte, number uint64) []byte {
	switch {
	case number < 253:
		return append(dst, byte(number))
	case number <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(dst, 253), uint16(number))
	case number <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(dst, 254), uint32(number))
	}
	return binary.BigEndian.AppendUint64(append(dst, 255), number)
}

func appendHeader(dst []byte, typ uint64, size int) []byte {
	return appendNumber(appendNumber(dst, typ), uint64(size))
}

// AppendInteger appends an element that holds a non-negative integer.
func AppendInteger(dst []byte, typ, value uint64) []byte {
	dst = appendNumber(dst, typ)
	switch {
	case value <= math.MaxUint8:
		return append(dst, 1, byte(value))
	case value <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(dst, 2), uint16(value))
	case value <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(dst, 4), uint32(value))
	}
	return binary.BigEndian.AppendUint64(append(dst, 8), value)
}

// ParseInteger reads the value of an element that holds a non-negative integer.
func ParseInteger(value []byte) (uint64, bool) {
	switch len(value) {
	case 1:
		return uint64(value[0]), true
	case 2:
		return uint64(binary.BigEndian.Uint16(value)), true
	case 4:
		return uint64(binary.BigEndian.Uint32(value)), true
	case 8:
		return binary.BigEndian.Uint64(value), true
	}
	return 0, false
}

// AppendElement appends an element whose value is parts, joined.
func AppendElement(dst []byte, typ uint64, parts ...[]byte) []byte {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	dst = appendHeader(dst, typ, size)
	for _, part := range parts {
		dst = append(dst, part...)
	}
	return dst
}

// ReadElement splits b after its first element. The results point into b.
func ReadElement(b []byte) (typ uint64, value, rest []byte, err error) {
	typ, value, rest, ok := readElement(b)
	if !ok {
		return 0, nil, nil, errElement
	}
	return typ, value, rest, nil
}

// readElement leaves value no spare capacity, so appending to it cannot damage b.
func readElement(b []byte) (typ uint64, value, rest []byte, ok bool) {
	var size uint64
	if len(b) >= 2 && b[0] < 253 && b[1] < 253 {
		typ, size, rest = uint64(b[0]), uint64(b[1]), b[2:]
	} else if typ, size, rest, ok = readHeader(b); !ok {
		return 0, nil, nil, false
	}
	if size > uint64(len(rest)) {
		return 0, nil, nil, false
	}
	return typ, rest[:size:size], rest[size:], true
}

func readHeader(b []byte) (typ, size uint64, rest []byte, ok bool) {
	if typ, rest, ok = readNumber(b); ok {
		size, rest, ok = readNumber(rest)
	}
	return typ, size, rest, ok
}

// readWhole reads an element that must fill b.
func readWhole(b []byte) (typ uint64, value []byte, err error) {
	typ, value, rest, err := ReadElement(b)
	if err == nil && len(rest) > 0 {
		err = errTrailing
	}
	return typ, value, err
}

// FrameSize is the size of the frame that a stream's buffered bytes begin, or 0
// until its type and length have arrived. With ErrTooLarge the size is still
// given (at most math.MaxInt), so the caller may skip the frame. After any other
// error the stream is out of step.
func FrameSize(buffered []byte) (size int, err error) {
	header := 0
	for range 2 {
		if header >= len(buffered) {
			return 0, nil
		}
		if first := buffered[header]; first >= 253 {
			header += 2 << (first - 253)
		}
		header++
	}
	if header > len(buffered) {
		return 0, nil
	}
	_, length, _, ok := readHeader(buffered)
	if !ok {
		return 0, errElement
	}
	size = header + int(min(length, uint64(math.MaxInt-header)))
	if size > MaxPacketSize {
		return size, ErrTooLarge
	}
	return size, nil
}

// enclose makes dst[start:] the value of an element, for when its size is not known beforehand.
func enclose(dst []byte, start int, typ uint64) []byte {
	var header [18]byte
	return slices.Insert(dst, start, appendHeader(header[:0], typ, len(dst)-start)...)
}

func numberSize(number uint64) int {
	switch {
	case number < 253:
		return 1
	case number <= math.MaxUint16:
		return 3
	case number <= math.MaxUint32:
		return 5
	}
	return 9
}

// elementSize is the encoded size of an element whose value has size bytes.
func elementSize(typ uint64, size int) int {
	return numberSize(typ) + numberSize(uint64(size)) + size
}

// MaxPeriod is where a decoded lifetime or freshness stops: a century, which
// leaves room to add it to a clock reading.
const MaxPeriod = 100 * 365 * 24 * time.Hour

func parsePeriod(value []byte) (time.Duration, bool) {
	milliseconds, ok := ParseInteger(value)
	return time.Duration(min(milliseconds, uint64(MaxPeriod/time.Millisecond))) * time.Millisecond, ok
}

func appendPeriod(dst []byte, typ uint64, period time.Duration) []byte {
	return AppendInteger(dst, typ, uint64(max(period, 0)/time.Millisecond))
}
