package trace

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// decoder reads the records of one format.
type decoder interface {
	// decode fills batch, or returns why it could not, with the records before that.
	decode(batch []Record) (int, error)
	notes() []string
}

// Reader streams a trace. Its errors, other than io.EOF, are *textfile.Error.
type Reader struct {
	name    string
	format  Format
	fields  Fields
	decoder decoder
	source  *source
	file    *os.File // nil unless Open opened it
	started bool
	err     error
	single  [1]Record
}

// Open starts to read a file.
func Open(path string, options Options) (*Reader, error) {
	file, err := textfile.Open(path)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(file, path, options)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	r.file = file
	return r, nil
}

// NewReader starts to read a stream, which errors call name. Close leaves the stream open.
func NewReader(stream io.Reader, name string, options Options) (*Reader, error) {
	src, err := decompress(stream)
	if err != nil {
		return nil, textfile.InFile(name, err)
	}
	r := &Reader{name: name, source: src}
	if err := r.recognise(options); err != nil {
		src.close()
		return nil, textfile.InFile(r.name, err)
	}
	return r, nil
}

func (r *Reader) recognise(options Options) (err error) {
	if options.Format, err = ParseFormat(string(options.Format)); err != nil {
		return err
	}
	content := bufio.NewReaderSize(r.source, MaxLine)
	// An error here comes again when reading reaches it, and then has a place.
	sample, _ := content.Peek(oracleSample)
	if options.Format == OracleGeneral || options.Format == "" && looksLikeOracle(sample) {
		r.format, r.decoder = OracleGeneral, &oracle{content: content, columns: options.Columns}
		r.fields = Fields{Time: options.Columns.Time != NoColumn, Size: options.Columns.Size != NoColumn}
	} else {
		t, err := newTable(newLines(content, r.name), options)
		if err != nil {
			return err
		}
		r.format, r.decoder, r.fields = t.format, t, t.stated()
	}
	if r.format != CSV && options.Columns.chosen() {
		return fmt.Errorf("columns can be chosen only in a CSV, and the format is %s", r.format)
	}
	return nil
}

// Format is the format that is being read.
func (r *Reader) Format() Format { return r.format }

// Fields says what the records state.
func (r *Reader) Fields() Fields { return r.fields }

// Notes says what was assumed or left out so far, for the user to check.
func (r *Reader) Notes() []string { return r.decoder.notes() }

// OnKey has each record's key lent to see, as text, while the record is read. A binary trace has no text.
func (r *Reader) OnKey(see func(text []byte)) {
	if t, ok := r.decoder.(*table); ok {
		t.onKey = see
	}
}

// Next returns the next record, or io.EOF after the last.
func (r *Reader) Next() (Record, error) {
	if _, err := r.ReadBatch(r.single[:]); err != nil {
		return Record{}, err
	}
	return r.single[0], nil
}

// ReadBatch is a faster Next. It returns records or an error, never both. A trace
// without a record is an error.
func (r *Reader) ReadBatch(batch []Record) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.decoder.decode(batch)
	r.started = r.started || n > 0
	switch {
	case err == nil:
	case !errors.Is(err, io.EOF):
		r.err = textfile.InFile(r.name, err)
	case r.started:
		r.err = io.EOF
	default:
		r.err = textfile.InFile(r.name, errEmpty)
	}
	if n > 0 {
		return n, nil
	}
	return 0, r.err
}

// Close releases the decompressor, and the file if Open opened it.
func (r *Reader) Close() error {
	r.source.close()
	if r.file == nil {
		return nil
	}
	return r.file.Close()
}

var errEmpty = errors.New("the trace holds no records")
