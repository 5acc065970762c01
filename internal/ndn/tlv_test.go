package ndn

import (
	"bytes"
	"errors"
	"math"
	"testing"
)

func TestNumbersTakeTheirShortestForm(t *testing.T) {
	for _, c := range []struct {
		number           uint64
		asType, asNumber string
	}{
		{0, "00", "00"},
		{252, "fc", "fc"},
		{253, "fd00fd", "fd"},
		{256, "fd0100", "0100"},
		{65535, "fdffff", "ffff"},
		{65536, "fe00010000", "00010000"},
		{1<<32 - 1, "feffffffff", "ffffffff"},
		{1 << 32, "ff0000000100000000", "0000000100000000"},
	} {
		element := AppendInteger(nil, c.number, c.number)
		wantBytes(t, element, unhex(c.asType+"("+c.asNumber+")"))
		typ, value, rest, err := ReadElement(append(element, 9))
		number, ok := ParseInteger(value)
		if err != nil || !ok || typ != c.number || number != c.number || len(rest) != 1 || elementSize(typ, len(value)) != len(element) {
			t.Errorf("%d read back as type %d, value %d, rest %x, %v", c.number, typ, number, rest, err)
		}
	}
}

func TestFrameSize(t *testing.T) {
	for _, c := range []struct {
		header string
		size   int
		err    error
	}{
		{"05 00", 2, nil},
		{"64 fc", 254, nil},
		{"fd0320 fd0100", 262, nil},
		{"06 fd225c", MaxPacketSize, nil},
		{"06 fd225d", MaxPacketSize + 1, ErrTooLarge},
		{"06 fe00010000", 65542, ErrTooLarge},
		{"06 ffffffffffffffffff", math.MaxInt, ErrTooLarge},
		{"06 fd0001", 0, ErrMalformed},
		{"06 fe0000ffff", 0, ErrMalformed},
		{"06 ff00000000ffffffff", 0, ErrMalformed},
	} {
		header := unhex(c.header)
		for cut := range header {
			if size, err := FrameSize(header[:cut]); size != 0 || err != nil {
				t.Errorf("FrameSize(%x) = %d, %v; want to wait", header[:cut], size, err)
			}
		}
		for _, buffered := range [][]byte{header, append(header, bytes.Repeat([]byte{0xff}, 20)...)} {
			if size, err := FrameSize(buffered); size != c.size || !errors.Is(err, c.err) {
				t.Errorf("FrameSize(%x) = %d, %v; want %d, %v", buffered, size, err, c.size, c.err)
			}
		}
	}
}
