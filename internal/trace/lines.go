package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// lines streams the lines of a text trace.
type lines struct {
	name    string
	text    *bufio.Reader
	number  int  // of the line last returned
	unended bool // that line has no line end
}

func newLines(content io.Reader, name string) *lines {
	return &lines{name: name, text: bufio.NewReaderSize(textfile.NewReader(content, name, textfile.NoLimit), MaxLine+1)}
}

// next returns a line without its end. It is valid until the next call.
func (l *lines) next() ([]byte, error) {
	line, err := l.text.ReadSlice('\n')
	l.number++
	switch {
	case err == nil:
		return line[:len(line)-1], nil
	case errors.Is(err, io.EOF) && len(line) == 0:
		return nil, io.EOF
	case errors.Is(err, bufio.ErrBufferFull), len(line) > MaxLine:
		return nil, l.fault(l.number, errLongLine)
	case errors.Is(err, io.EOF):
		l.unended = true
		return line, nil
	}
	return nil, l.fault(l.number, err)
}

var errLongLine = fmt.Errorf("the line is longer than the limit of %d KiB", MaxLine>>10)

// sample returns the whole lines at the start, without consuming them.
func (l *lines) sample() ([]string, error) {
	start, err := l.text.Peek(l.text.Size())
	sample := strings.Split(string(start), "\n")
	switch {
	case errors.Is(err, io.EOF):
		return sample, nil
	case err != nil:
		return nil, l.fault(len(sample), err)
	case len(sample) == 1:
		return nil, l.fault(1, errLongLine)
	}
	return sample[:len(sample)-1], nil
}

func (l *lines) fault(line int, cause error) error {
	if named, ok := errors.AsType[*textfile.Error](cause); ok {
		cause = named.Err
	}
	return &textfile.Error{File: l.name, Line: line, Err: cause}
}

// isComment is narrower than textfile's rule, since keys do start with % and //.
func isComment(line []byte) bool {
	return len(line) > 0 && line[0] == '#' && !textfile.IsErrorCell(string(line)) || bytes.HasPrefix(line, []byte("```"))
}

// split is textfile.SplitFields, without its allocations for the usual lines. The
// cells may point into line, and reuse the room of cells.
func split(cells [][]byte, line []byte, separator byte) ([][]byte, error) {
	if plain, ok := splitPlain(cells[:0], line, separator); ok {
		return plain, nil
	}
	fields, err := textfile.SplitFields(string(line), rune(separator))
	cells = cells[:0]
	for _, field := range fields {
		cells = append(cells, []byte(field.Text))
	}
	return cells, err
}

// splitPlain gives up at anything that could be a comment, or a quote other than "text".
func splitPlain(cells [][]byte, line []byte, separator byte) (_ [][]byte, ok bool) {
	const maxPlainCells = 256
	if bytes.IndexByte(line, '#') >= 0 || separator == ' ' && bytes.ContainsFunc(line, mayBeOtherSpace) {
		return nil, false
	}
	for len(line) > 0 {
		cell := line
		if i := bytes.IndexByte(line, separator); i >= 0 {
			cell, line = line[:i], line[i+1:]
		} else {
			line = nil
		}
		if len(cell) == 0 && separator == ' ' {
			continue
		}
		if cell, ok = unquote(cell); !ok || len(cells) == maxPlainCells {
			return nil, false
		}
		cells = append(cells, cell)
	}
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells, true
}

func mayBeOtherSpace(r rune) bool { return r < ' ' || r >= utf8.RuneSelf }

// unquote trims a cell of space and of a plain pair of quotes. It fails at any other quoting.
func unquote(cell []byte) (_ []byte, ok bool) {
	if cell = bytes.TrimSpace(cell); len(cell) == 0 {
		return cell, true
	}
	switch cell[0] {
	case '"':
		if end := 1 + bytes.IndexByte(cell[1:], '"'); end > 0 && end == len(cell)-1 {
			return bytes.TrimSpace(cell[1:end]), true
		}
		return cell, false
	case '\'':
		return cell, false
	case "“"[0]:
		return cell, !bytes.HasPrefix(cell, []byte("“"))
	}
	return cell, true
}
