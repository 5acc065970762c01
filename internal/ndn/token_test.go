package ndn

import (
	"bytes"
	"testing"
)

func TestTokensKeepTheirBytes(t *testing.T) {
	value := []byte("\x00bcdefghijklmnopqrstuvwxyz012345")
	for size := 1; size <= MaxTokenSize; size++ {
		var token Token
		allocations := testing.AllocsPerRun(1, func() { token = tokenOf(value[:size]) })
		if got := token.appendTo(nil); !bytes.Equal(got, append([]byte{typePitToken, byte(size)}, value[:size]...)) || token.IsZero() {
			t.Errorf("%d bytes came back as %q", size, got)
		}
		if size <= 8 && allocations > 0 {
			t.Errorf("%d bytes took %v allocations", size, allocations)
		}
		if number, ok := token.Number(); ok != (size == 6) || ok && (number != 0x6263646566 || NumberedToken(number) != token) {
			t.Errorf("%d bytes are the number %x, %v", size, number, ok)
		}
	}
}
