// Package textfile is the one place where users' text is read. However a file
// was saved, callers see valid UTF-8 with "\n" line ends and no byte-order mark.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// NoLimit is the limit for streams that are never held in memory.
const NoLimit = math.MaxInt64

// Causes of an Error, for errors.Is. A missing file is fs.ErrNotExist.
var (
	ErrBinary   = errors.New("not a text file")
	ErrEncoding = errors.New("invalid text")
	ErrTooLarge = errors.New("too large")
	ErrFolder   = errors.New("is a folder, not a file")
)

// Error is a fault in a user's file. The parsers of such files use it too.
type Error struct {
	File string
	Line int // from 1; 0 if the fault is on no one line
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Open opens a file for reading, and refuses a folder. Errors are *Error.
func Open(path string) (*os.File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, InFile(path, err)
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		_ = f.Close()
		return nil, InFile(path, ErrFolder)
	}
	return f, nil
}

// Read returns the text of a file of at most limit bytes. Errors are *Error.
func Read(path string, limit int64) (string, error) {
	f, err := Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return "", InFile(path, tooLarge(limit))
	}
	var text strings.Builder
	if _, err := io.Copy(&text, NewReader(f, path, limit)); err != nil {
		return "", err
	}
	return text.String(), nil
}

// NewReader returns the text of r as a stream, in constant memory. It fails once
// r has given more than limit bytes. Errors other than io.EOF are *Error, with
// name as their file.
func NewReader(r io.Reader, name string, limit int64) io.Reader {
	return &reader{name: name, raw: bufio.NewReader(&limited{r: r, limit: limit})}
}

type reader struct {
	name    string
	raw     *bufio.Reader
	text    io.Reader // nil until the first read has found the encoding
	cleaner cleaner
}

// sampleSize is how many bytes decide the encoding.
const sampleSize = 512

func (r *reader) Read(p []byte) (int, error) {
	if r.text == nil {
		sample, err := r.raw.Peek(sampleSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, InFile(r.name, err)
		}
		var decoded io.Reader = r.raw
		if wide := wideEncoding(sample); wide != nil {
			decoded, r.cleaner.wide = wide.NewDecoder().Reader(r.raw), true
		}
		r.text = transform.NewReader(decoded, &r.cleaner)
	}
	n, err := r.text.Read(p)
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return n, err
	case errors.Is(err, ErrBinary) || errors.Is(err, ErrEncoding):
		return n, &Error{File: r.name, Line: r.cleaner.lineEnds + 1, Err: err}
	}
	return n, InFile(r.name, err)
}

// wideEncoding recognises UTF-16 and UTF-32, and returns nil for anything else.
// Without a byte-order mark, UTF-16 shows by the zero half of its ASCII
// characters, which is always on the same side.
func wideEncoding(sample []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	zerosOn := func(side int) bool { return zeros[side] > len(sample)/10 && zeros[side] >= 2*zeros[1-side] }
	switch {
	case bytes.HasPrefix(sample, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(sample, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(sample, []byte{0xff, 0xfe}), bytes.HasPrefix(sample, []byte{0xfe, 0xff}), zerosOn(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zerosOn(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// limited fails past its limit, where io.LimitReader would pass the start of a
// file off as the whole.
type limited struct {
	r           io.Reader
	read, limit int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if l.read += int64(n); l.read > l.limit {
		return 0, tooLarge(l.limit)
	}
	return n, err
}

func tooLarge(limit int64) error {
	if limit >= 1<<20 && limit%(1<<20) == 0 {
		return fmt.Errorf("%w: the limit is %d MiB", ErrTooLarge, limit>>20)
	}
	return fmt.Errorf("%w: the limit is %d bytes", ErrTooLarge, limit)
}

// InFile makes an *Error of err, unless it is one.
func InFile(name string, err error) error {
	if _, named := errors.AsType[*Error](err); named {
		return err
	}
	return &Error{File: name, Err: WithoutPath(err)}
}

// WithoutPath drops the file's name from an error of the operating system's, so that a message gives it once.
func WithoutPath(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}
