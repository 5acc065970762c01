package trace

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// unreadPackings are refused by name, rather than as binary noise.
var unreadPackings = []struct{ magic, name string }{
	{"\xfd7zXZ\x00", "xz"},
	{"BZh91AY&SY", "bzip2"},
	{"\x04\x22\x4d\x18", "lz4"},
	{"PK\x03\x04", "zip (or is a workbook)"},
	{"7z\xbc\xaf\x27\x1c", "7z"},
}

// source is a trace's bytes, decompressed. Its first error lasts, so that looking ahead cannot lose it.
type source struct {
	content     io.Reader
	compression string // empty for none
	close       func()
	err         error
}

func decompress(stream io.Reader) (*source, error) {
	raw := bufio.NewReaderSize(stream, MaxLine)
	start, err := raw.Peek(16)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	s := &source{content: raw, close: func() {}}
	switch magic := string(start); {
	case strings.HasPrefix(magic, "\x1f\x8b\x08"):
		s.compression = "gzip"
		if s.content, err = gzip.NewReader(raw); err != nil {
			return nil, s.explain(err)
		}
	case isZstd(magic):
		// One goroutine, the caller's: a blocked read of a pipe then cannot hold up Close.
		decoder, err := zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false),
			zstd.WithDecoderMaxWindow(MaxWindow), zstd.WithDecoderMaxMemory(MaxWindow))
		if err != nil {
			return nil, err
		}
		s.compression, s.content, s.close = "zstd", decoder, decoder.Close
	default:
		for _, packing := range unreadPackings {
			if strings.HasPrefix(magic, packing.magic) {
				return nil, fmt.Errorf("is packed with %s; a trace must be plain, gzip or zstd", packing.name)
			}
		}
	}
	return s, nil
}

// isZstd also knows the skippable frame that pzstd starts with.
func isZstd(magic string) bool {
	return strings.HasPrefix(magic, "\x28\xb5\x2f\xfd") || len(magic) >= 4 && magic[0]>>4 == 5 && magic[1:4] == "\x2a\x4d\x18"
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err == nil {
		if n, s.err = s.content.Read(p); s.err != nil && !errors.Is(s.err, io.EOF) {
			s.err = s.explain(s.err)
		}
	}
	return n, s.err
}

func (s *source) explain(err error) error {
	switch err = textfile.WithoutPath(err); {
	case s.compression == "":
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s stream is cut short", s.compression)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the zstd stream is damaged, or needs a window above the limit of %d MiB; pipe it through zstd -dc --long=31", MaxWindow>>20)
	}
	return fmt.Errorf("the %s stream is damaged: %w", s.compression, err)
}
