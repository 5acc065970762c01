package ndn

// MaxTokenSize bounds a PIT token.
const MaxTokenSize = 32

const (
	// headBytes is how many of a token's bytes share a word with its size.
	headBytes = 7
	// numberedSize is the one length that every peer echoes safely.
	numberedSize = 6
)

// Token is a PIT token: bytes sent with an Interest, which its answer echoes.
// The zero value is no token. Tokens compare with ==.
//
// It fits registers, as every packet's is copied several times. The price is
// an allocation to decode one of more than eight bytes.
type Token struct {
	// head has the size in its top byte, and the first bytes in its lowest.
	head uint64
	tail string
}

// NumberedToken holds the low 48 bits of n.
func NumberedToken(n uint64) Token {
	return Token{head: numberedSize<<(8*headBytes) | n&(1<<(8*numberedSize)-1)}
}

// Number undoes NumberedToken. It reports false for a token of another length.
func (t Token) Number() (uint64, bool) {
	return t.head & (1<<(8*numberedSize) - 1), t.size() == numberedSize
}

// IsZero reports whether there is no token.
func (t Token) IsZero() bool { return t.head == 0 }

func (t Token) size() int { return int(t.head >> (8 * headBytes)) }

// tokenOf copies at most MaxTokenSize bytes.
func tokenOf(value []byte) Token {
	var t Token
	for _, b := range value[:min(len(value), headBytes)] {
		t.head = t.head<<8 | uint64(b)
	}
	if t.head |= uint64(len(value)) << (8 * headBytes); len(value) > headBytes {
		t.tail = string(value[headBytes:])
	}
	return t
}

func (t *Token) decode(value []byte) error {
	if len(value) == 0 || len(value) > MaxTokenSize {
		return errValue
	}
	*t = tokenOf(value)
	return nil
}

// appendTo appends the token as an element.
func (t Token) appendTo(dst []byte) []byte {
	dst = append(dst, typePitToken, byte(t.size()))
	for i := min(t.size(), headBytes) - 1; i >= 0; i-- {
		dst = append(dst, byte(t.head>>(8*i)))
	}
	return append(dst, t.tail...)
}
