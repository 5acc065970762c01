package trace

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"time"
)

// Writer writes a CSV that a Reader reads back exactly, with no options.
type Writer struct {
	// AppendKey, if set, writes a key in place of its number, as text that needs no quotes.
	AppendKey func(dst []byte, key uint64) []byte

	out    *bufio.Writer
	fields Fields
}

// NewWriter starts a trace with keys and the given fields. The caller must Flush it.
func NewWriter(w io.Writer, fields Fields) *Writer {
	header := keyRole.String()
	if fields.Time {
		header = timeRole.String() + "," + header
	}
	for r, stated := range [roles]bool{sizeRole: fields.Size, opRole: fields.Op, clientRole: fields.Client} {
		if stated {
			header += "," + role(r).String()
		}
	}
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(header + "\n") // out keeps its error for Write and Flush
	return &Writer{out: out, fields: fields}
}

// Write adds a record.
func (w *Writer) Write(r Record) error {
	if r.Time < 0 || r.Size < 0 || r.Size > MaxSize {
		return fmt.Errorf("a trace cannot hold the time %v with the size %d", r.Time, r.Size)
	}
	line := w.out.AvailableBuffer()
	if w.fields.Time {
		line = strconv.AppendInt(line, int64(r.Time/time.Second), 10)
		// The added second pads the nanoseconds with zeros, and its digit becomes the point.
		point := len(line)
		line = strconv.AppendInt(line, int64(time.Second+r.Time%time.Second), 10)
		line[point] = '.'
		line = append(line, ',')
	}
	if w.AppendKey != nil {
		line = w.AppendKey(line, r.Key)
	} else {
		line = strconv.AppendUint(line, r.Key, 10)
	}
	if w.fields.Size {
		line = strconv.AppendInt(append(line, ','), int64(r.Size), 10)
	}
	if w.fields.Op {
		line = append(append(line, ','), r.Op.String()...)
	}
	if w.fields.Client {
		line = strconv.AppendUint(append(line, ','), r.Client, 10)
	}
	_, err := w.out.Write(append(line, '\n'))
	return err
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.out.Flush() }
