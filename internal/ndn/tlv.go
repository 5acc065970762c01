package ndn

import (
	"encoding/binary"
	"math"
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
