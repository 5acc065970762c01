package textfile

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

const (
	byteOrderMark = '\ufeff' // also in mid-file, where files were joined
	dosEndOfFile  = 0x1a
)

// cleaner is a transform.Transformer that checks UTF-8 and unifies line ends.
type cleaner struct {
	transform.NopResetter
	wide     bool // the input went through a decoder, which marks faults with U+FFFD
	afterCR  bool
	lineEnds int
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if b := src[read]; b >= ' ' && b < utf8.RuneSelf {
			dst[written], c.afterCR = b, false
			written++
			read++
			continue
		}
		rest := src[read:]
		r, size := utf8.DecodeRune(rest)
		switch {
		case !atEOF && (!utf8.FullRune(rest) || r == dosEndOfFile && len(rest) == 1):
			return written, read, transform.ErrShortSrc
		case r == utf8.RuneError && c.wide:
			return written, read, fmt.Errorf("%w: a UTF-16 or UTF-32 character is damaged or cut short", ErrEncoding)
		case r == utf8.RuneError && size == 1:
			return written, read, fmt.Errorf("%w: byte 0x%02X is not UTF-8; save the file as UTF-8 text", ErrEncoding, rest[0])
		case r == byteOrderMark, r == '\n' && c.afterCR, r == dosEndOfFile && len(rest) == 1:
		case r == '\n', r == '\r':
			dst[written] = '\n'
			written++
			c.lineEnds++
		case r < ' ' && r != '\t' && r != '\f':
			return written, read, fmt.Errorf("%w: it holds the control byte 0x%02X", ErrBinary, r)
		default:
			written += copy(dst[written:], rest[:size])
		}
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}
