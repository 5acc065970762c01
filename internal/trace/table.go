package trace

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// table decodes the text formats, of which a key a line is the narrowest.
type table struct {
	layout
	lines    *lines
	ops      *opWords
	timeUnit time.Duration
	comments int64 // among the records
	cells    [][]byte
	joined   []byte
	onKey    func(text []byte)
}

func newTable(lines *lines, options Options) (*table, error) {
	sample, err := lines.sample()
	if err != nil {
		return nil, err
	}
	t := &table{lines: lines, timeUnit: options.TimeUnit}
	if t.layout, err = findLayout(sample, options); err != nil {
		return nil, err
	}
	if t.ops, err = newOpWords(options); err != nil {
		return nil, err
	}
	for r, choice := range options.Columns.byRole() {
		if choice == NoColumn && role(r) != keyRole {
			t.column[r] = absent
		}
	}
	if t.timeUnit <= 0 {
		t.timeUnit = time.Second
		if column := t.column[timeRole]; column != absent && column < len(t.header) {
			_, t.timeUnit = cutTimeUnit(t.header[column])
		}
	}
	return t, nil
}

func (t *table) stated() Fields {
	has := func(r role) bool { return t.column[r] != absent }
	return Fields{Time: has(timeRole), Size: has(sizeRole), Op: has(opRole), Client: has(clientRole)}
}

func (t *table) decode(batch []Record) (n int, err error) {
	for n < len(batch) {
		line, err := t.lines.next()
		if err != nil {
			return n, err
		}
		if t.lines.number < t.firstLine || t.header != nil && string(line) == t.headerText {
			continue
		}
		if isComment(bytes.TrimSpace(line)) {
			t.comments++
			continue
		}
		if err = t.split(line); err == nil && len(t.cells) > 0 {
			if err = t.parse(&batch[n]); err == nil {
				if n++; t.onKey != nil {
					t.onKey(t.cell(keyRole))
				}
			}
		}
		if err != nil {
			return n, t.lines.fault(t.lines.number, err)
		}
	}
	return n, nil
}

// split fills t.cells, with none for a blank row.
func (t *table) split(line []byte) (err error) {
	if t.separator == 0 {
		t.cells = t.cells[:0]
		if key := wholeLine(line, true); len(key) > 0 && t.padded {
			t.cells = append(t.cells, key)
		} else if len(key) > 0 {
			t.cells = append(t.cells, wholeLine(line, false))
		}
		return nil
	}
	if start := bytes.TrimSpace(line); len(start) > 0 && start[0] == '#' {
		return errors.New("the row starts with a spreadsheet's error") // comments do not get here
	}
	if t.cells, err = split(t.cells, line, t.separator); err != nil {
		return err
	}
	switch n := len(t.cells); {
	case n == 0 || n == t.width:
	case n > t.width && t.format == Twitter:
		t.joinTwitterKey()
	case n > t.width:
		return fmt.Errorf("the row has %d fields, not %d; a value with %q in it needs quotes", n, t.width, t.separator)
	case t.lines.unended && bytes.Count(line, []byte{t.separator}) < t.width-1:
		return fmt.Errorf("the last row is cut short, with %d of %d fields", n, t.width)
	case t.format == Twitter:
		return fmt.Errorf("the row has %d of the %d fields of Twitter's format", n, t.width)
	}
	return nil
}

// wholeLine is a line as one key, less its quotes, and if padded the empty cells that a spreadsheet adds.
func wholeLine(line []byte, padded bool) []byte {
	line = bytes.TrimSpace(line)
	for padded && len(line) > 0 && (line[len(line)-1] == ',' || line[len(line)-1] == ';') {
		line = bytes.TrimSpace(line[:len(line)-1])
	}
	key, _ := unquote(line)
	return key
}

// cell is empty past the end of a row.
func (t *table) cell(r role) []byte {
	if column := t.column[r]; column < len(t.cells) {
		return t.cells[column]
	}
	return nil
}

func (t *table) parse(record *Record) (err error) {
	key := t.cell(keyRole)
	if len(key) == 0 {
		return t.badCell(keyRole, nil)
	}
	if key[0] == '#' && textfile.IsErrorCell(string(key)) {
		return t.badCell(keyRole, errors.New("is a spreadsheet's error"))
	}
	*record = Record{Key: keyOf(key)}
	if t.column[opRole] != absent {
		record.Op = t.ops.classify(t.cell(opRole))
	}
	if t.column[clientRole] != absent {
		record.Client = keyOf(t.cell(clientRole))
	}
	if t.column[timeRole] != absent {
		if record.Time, err = parseTime(t.cell(timeRole), t.timeUnit, t.separator); err != nil {
			return t.badCell(timeRole, err)
		}
	}
	if t.column[sizeRole] == absent || record.Op == Delete && len(t.cell(sizeRole)) == 0 {
		return nil
	}
	if record.Size, err = parseSize(t.cell(sizeRole)); err != nil {
		return t.badCell(sizeRole, err)
	}
	if t.format == Twitter {
		keySize, err := parseSize(t.cells[twitterKeySize])
		if err != nil {
			return fmt.Errorf("the key size %.40q %w", t.cells[twitterKeySize], err)
		}
		record.Size = min(record.Size+keySize, MaxSize)
	}
	return nil
}

func (t *table) badCell(r role, cause error) error {
	if len(t.cell(r)) == 0 {
		return fmt.Errorf("the %s, in column %d, is missing", r, t.column[r]+1)
	}
	return fmt.Errorf("the %s %.40q, in column %d, %w", r, t.cell(r), t.column[r]+1, cause)
}

func (t *table) notes() []string {
	notes := t.layout.notes()
	if t.comments > 0 {
		notes = append(notes, "skipped "+count(t.comments, "comment line")+" among the records")
	}
	return append(notes, t.ops.notes()...)
}
