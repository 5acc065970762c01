package workload

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// The limits of a file of counts or intervals.
const (
	MaxFileSize = 128 << 20
	maxRows     = 5_000_000
)

const (
	sampleLines   = 200 // lines that decide a file's layout
	maxTitleLines = 10
)

// quantity describes the column that a file is read for.
type quantity struct {
	name    string
	heading textfile.Pattern
	// value matches a cell that is meant as one, right or wrong.
	value textfile.Pattern
	// named allows `name,value` without a header, though names may be numbers too.
	named bool
}

// table is how one file arranges its rows.
type table struct {
	quantity
	file, text    string
	separator     rune
	header        []textfile.Field // nil without one
	skipped       int              // the last line of the title and header, or 0
	column, width int
}

type row struct {
	line   int
	text   string
	fields []textfile.Field
}

func newTable(file, text string, q quantity) (*table, error) {
	t := &table{quantity: q, file: file, text: text}
	var sample []row
	for number, line := range textfile.ContentLines(text) {
		if !isBlank(line) {
			sample = append(sample, row{line: number, text: strings.TrimSpace(line)})
		}
		if len(sample) == sampleLines {
			break
		}
	}
	if err := t.chooseSeparator(sample); err != nil {
		return nil, err
	}
	for i := range sample {
		// A line that cannot be split is a title, or is refused in its turn.
		sample[i].fields, _ = textfile.SplitFields(sample[i].text, t.separator)
	}
	body := t.skipHeader(sample)
	if len(body) == 0 {
		return nil, t.errorAt(0, fmt.Errorf("it holds no %s", q.name))
	}
	return t, t.chooseColumn(body[0])
}

func isBlank(line string) bool { return strings.Trim(line, textfile.Separators+`"`) == "" }

func (t *table) errorAt(line int, err error) error {
	return &textfile.Error{File: t.file, Line: line, Err: err}
}

func (t *table) isValue(f textfile.Field) bool   { return t.value().MatchString(f.Text) }
func (t *table) isHeading(f textfile.Field) bool { return t.heading().MatchString(f.Text) }

// chooseSeparator takes the first that most rows with a value have. A comma or
// a space may instead be part of a lone number.
func (t *table) chooseSeparator(sample []row) error {
	for _, t.separator = range textfile.Separators {
		var split, alone, either []row
		headed := false
		for _, r := range sample {
			fields, _ := textfile.SplitFields(r.text, t.separator)
			several := len(fields) > 1 || strings.HasSuffix(r.text, string(t.separator))
			switch valued := slices.ContainsFunc(fields, t.isValue); {
			case several && t.isLoneValue(r.text):
				either = append(either, r)
			case several && valued:
				split = append(split, r)
			case valued || t.isLoneValue(r.text):
				alone = append(alone, r)
			case len(fields) > 1 && t.separator == ',' && len(split)+len(either)+len(alone) == 0:
				headed = slices.ContainsFunc(fields, t.isHeading)
			}
		}
		switch {
		case len(split) > len(alone), headed && len(either) > len(alone):
			return nil
		case t.named && len(either) > 0 && len(alone) == 0:
			return t.errorAt(either[0].line, fmt.Errorf(
				"%.40q may be one number, or a name and a number: add the header name,count or drop the thousands separators", either[0].text))
		}
	}
	t.separator = ';' // there is one column, and this is in no number
	return nil
}

// isLoneValue reports whether a whole line could be one right value.
func (t *table) isLoneValue(line string) bool {
	if !t.named {
		return t.value().MatchString(line) && !strings.HasSuffix(line, ",") && !strings.ContainsAny(line, ";\t")
	}
	_, err := parseCount(line)
	return err == nil
}

// looseNumber tells a damaged first row from a title.
var looseNumber = textfile.NewPattern(`(^|[^\pL\p{Nd}])\p{Nd}`)

// skipHeader returns the rows below the title and the header.
func (t *table) skipHeader(sample []row) []row {
	top, headed := 0, false
	for i, r := range sample[:min(len(sample), maxTitleLines+1)] {
		heads := slices.ContainsFunc(r.fields, t.isHeading)
		switch {
		case slices.ContainsFunc(r.fields, t.isValue):
		case heads && (i == top || i == 1): // then a first line is a title, even with a number in it
			top, headed = i+1, true
		case i == top && !textfile.IsErrorCell(r.text) && !looseNumber().MatchString(r.text) && (!headed || len(r.fields) > len(sample[i-1].fields)):
			top = i + 1
		}
	}
	if top > 0 {
		t.header, t.skipped = sample[top-1].fields, sample[top-1].line
	}
	return sample[top:]
}

func (t *table) chooseColumn(first row) error {
	var values, headed []int
	for i, f := range first.fields {
		if t.isValue(f) {
			values = append(values, i)
		}
	}
	for i, f := range t.header {
		if t.isHeading(f) && slices.Contains(values, i) {
			headed = append(headed, i)
		}
	}
	t.width = max(len(first.fields), len(t.header))
	switch {
	case len(headed) == 1:
		t.column = headed[0]
	case len(values) == 1:
		t.column = values[0]
	case len(values) == 0:
		return t.errorAt(first.line, fmt.Errorf("%.40q holds no %s", first.text, t.name))
	case t.named && t.width == 2 && t.separator != ' ':
		t.column = 1
	default:
		return t.errorAt(first.line, fmt.Errorf("several columns hold numbers: add a header that calls just one of them %q", t.name))
	}
	return nil
}

// each visits the rows below the header, and gives errors their line.
func (t *table) each(visit func(line int, fields []textfile.Field) error) error {
	rows := 0
	for number, line := range textfile.ContentLines(t.text) {
		if number <= t.skipped || isBlank(line) {
			continue
		}
		fields, err := textfile.SplitFields(strings.TrimSpace(line), t.separator)
		switch rows++; {
		case err != nil:
		case rows > maxRows:
			err = fmt.Errorf("%w: the limit is %d rows", textfile.ErrTooLarge, maxRows)
		case textfile.IsErrorCell(line):
			err = fmt.Errorf("%.40q starts with a spreadsheet's error", line)
		case len(fields) == 0 || slices.Equal(fields, t.header):
		case len(fields) > t.width:
			err = fmt.Errorf("%d fields where there should be %d; quote a name or number that holds %q", len(fields), t.width, t.separator)
		case len(fields) <= t.column || fields[t.column].Text == "":
			err = fmt.Errorf("%.40q has no %s in column %d", line, t.name, t.column+1)
		case t.column > 0 && totalLabel().MatchString(fields[0].Text):
			err = errors.New("this row looks like a total: remove it, or start it with #")
		default:
			err = visit(number, fields)
		}
		if err != nil {
			return t.errorAt(number, err)
		}
	}
	return nil
}

var totalLabel = textfile.NewPattern(`^(?i)((grand |sub)?total|sum):?$`)

func (t *table) notes() []string {
	if t.skipped == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: took what is up to line %d as a header, and the %ss from column %d", t.file, t.skipped, t.name, t.column+1)}
}
