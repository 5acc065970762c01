package textfile

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Separators are those a table may use, the least likely to be part of a
// name first. A space stands for any run of white space.
const Separators = ";\t, "

const maxFields = 1000

// Field is one cell of a row.
type Field struct {
	Text   string
	Quoted bool
}

// Holds reports whether the field has any of chars outside quotes.
func (f Field) Holds(chars string) bool { return !f.Quoted && strings.ContainsAny(f.Text, chars) }

var errorCell = NewPattern(`^#(N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`)

// IsErrorCell reports whether a line starts with a spreadsheet's error, which only looks like a comment.
func IsErrorCell(line string) bool {
	return strings.HasPrefix(line, "#") && errorCell().MatchString(line)
}

// ContentLines yields the numbered lines that are neither blank nor comments.
func ContentLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(text, "\n") {
			number++
			s := strings.TrimSpace(line)
			excelHint := len(s) <= len("sep=;") && strings.HasPrefix(s, "sep=")
			if s == "" || s[0] == '#' && !IsErrorCell(s) || s[0] == '%' || strings.HasPrefix(s, "//") || strings.HasPrefix(s, "```") || excelHint {
				continue
			}
			if !yield(number, line) {
				return
			}
		}
	}
}

// SplitFields cuts a line at separator, up to a comment. Empty fields at the end,
// which spreadsheets add, are dropped. encoding/csv would not do: it knows
// neither runs of spaces nor comments after a row.
func SplitFields(line string, separator rune) ([]Field, error) {
	separates := func(r rune) bool { return r == separator || separator == ' ' && unicode.IsSpace(r) }
	pads := func(r rune) bool { return unicode.IsSpace(r) && (separator == ' ' || r != separator) }
	var fields []Field
	for {
		// Straight after a separator, # starts a cell: a spreadsheet's #N/A is no comment.
		cell := separator != ' ' && len(fields) > 0 && strings.HasPrefix(line, "#") && !strings.HasPrefix(line, "# ")
		if line = strings.TrimLeftFunc(line, pads); line == "" || line[0] == '#' && !cell {
			break
		}
		if len(fields) == maxFields {
			return nil, fmt.Errorf("more than %d fields", maxFields)
		}
		f, rest, err := cutField(line, separates)
		if err != nil {
			return nil, err
		}
		fields = append(fields, f)
		line = strings.TrimLeftFunc(rest, pads)
		if separator == ' ' || line == "" || line[0] == '#' {
			continue
		}
		var separated bool
		if line, separated = strings.CutPrefix(line, string(separator)); !separated {
			return nil, errors.New("text follows a closing quote")
		}
	}
	for len(fields) > 0 && fields[len(fields)-1].Text == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

// cutField takes the field that starts s.
func cutField(s string, separates func(rune) bool) (f Field, rest string, err error) {
	first, size := utf8.DecodeRuneInString(s)
	switch first {
	case '"':
		return cutQuoted(s[size:], `"`)
	case '“':
		return cutQuoted(s[size:], "”")
	case '\'':
		// Unless it is closed, it is an apostrophe, as in 's-Hertogenbosch.
		if f, rest, err := cutQuoted(s[size:], "'"); err == nil {
			if next, _ := utf8.DecodeRuneInString(rest); !unicode.IsLetter(next) {
				return f, rest, nil
			}
		}
	}
	for i, r := range s {
		if separates(r) || r == '#' && i > 0 && s[i-1] == ' ' && !startsWithDigit(s[i+1:]) {
			return Field{Text: strings.TrimSpace(s[:i])}, s[i:], nil
		}
	}
	return Field{Text: strings.TrimSpace(s)}, "", nil
}

// startsWithDigit tells "Router #2" from a comment.
func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

// cutQuoted takes the text up to quote. A doubled quote stands for itself.
func cutQuoted(s, quote string) (f Field, rest string, err error) {
	var text strings.Builder
	for {
		before, after, closed := strings.Cut(s, quote)
		if !closed {
			return Field{}, "", errors.New("a quote is never closed")
		}
		text.WriteString(before)
		var doubled bool
		if s, doubled = strings.CutPrefix(after, quote); !doubled {
			return Field{Text: strings.TrimSpace(text.String()), Quoted: true}, s, nil
		}
		text.WriteString(quote)
	}
}

// Fold reduces a heading to its lower-case letters and digits, so that "Object ID" and "object_id" are one.
func Fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}
