package topology

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// separators are those an edge list may use, the least likely to be part of a
// name first. A space stands for any run of white space.
const separators = ";\t, "

const maxFields = 1000

// field is one cell of a row.
type field struct {
	text   string
	quoted bool
}

// holds reports whether the field has any of chars outside quotes.
func (f field) holds(chars string) bool { return !f.quoted && strings.ContainsAny(f.text, chars) }

// contentLines yields the numbered lines that are neither blank nor comments.
func contentLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(text, "\n") {
			number++
			s := strings.TrimSpace(line)
			excelHint := len(s) <= len("sep=;") && strings.HasPrefix(s, "sep=")
			if s == "" || s[0] == '#' || s[0] == '%' || strings.HasPrefix(s, "//") || strings.HasPrefix(s, "```") || excelHint {
				continue
			}
			if !yield(number, line) {
				return
			}
		}
	}
}

// splitFields cuts a line at separator, up to a comment. Empty fields at the end,
// which spreadsheets add, are dropped. encoding/csv would not do: it knows
// neither runs of spaces nor comments after a row.
func splitFields(line string, separator rune) ([]field, error) {
	separates := func(r rune) bool { return r == separator || separator == ' ' && unicode.IsSpace(r) }
	pads := func(r rune) bool { return unicode.IsSpace(r) && (separator == ' ' || r != separator) }
	var fields []field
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
	for len(fields) > 0 && fields[len(fields)-1].text == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

// cutField takes the field that starts s.
func cutField(s string, separates func(rune) bool) (f field, rest string, err error) {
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
			return field{text: strings.TrimSpace(s[:i])}, s[i:], nil
		}
	}
	return field{text: strings.TrimSpace(s)}, "", nil
}

// startsWithDigit tells "Router #2" from a comment.
func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

// cutQuoted takes the text up to quote. A doubled quote stands for itself.
func cutQuoted(s, quote string) (f field, rest string, err error) {
	var text strings.Builder
	for {
		before, after, closed := strings.Cut(s, quote)
		if !closed {
			return field{}, "", errors.New("a quote is never closed")
		}
		text.WriteString(before)
		var doubled bool
		if s, doubled = strings.CutPrefix(after, quote); !doubled {
			return field{text: strings.TrimSpace(text.String()), quoted: true}, s, nil
		}
		text.WriteString(quote)
	}
}

var (
	delayUnits = map[string]time.Duration{
		"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
		"ms": time.Millisecond, "msec": time.Millisecond, "milliseconds": time.Millisecond,
		"s": time.Second, "sec": time.Second, "seconds": time.Second,
	}
	delayPattern   = regexp.MustCompile(`^([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)[\s\pZ]*(\pL*)$`)
	ambiguousComma = regexp.MustCompile(`^\+?[1-9]\d{0,2},\d{3}$`)
)

// parseDelay reads a number with a unit, or without one as a count of unit.
func parseDelay(text string, unit time.Duration) (time.Duration, error) {
	if text == "" || text == "{}" { // NetworkX writes {} for a link without attributes
		return UnstatedDelay, nil
	}
	match := delayPattern.FindStringSubmatch(strings.ToLower(text))
	if match != nil && match[2] != "" {
		unit = delayUnits[match[2]]
	}
	if match == nil || unit == 0 {
		return 0, fmt.Errorf("%.40q is not a delay such as 2, 0.5ms or 300us", text)
	}
	if ambiguousComma.MatchString(match[1]) {
		return 0, fmt.Errorf("the comma in the delay %q may mark decimals or thousands: write a point, or nothing", text)
	}
	number, err := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	delay := math.Round(number * float64(unit))
	if err != nil || number < 0 || delay > float64(MaxDelay) {
		return 0, fmt.Errorf("the delay %.40q is not between 0 and %v", text, MaxDelay)
	}
	return time.Duration(delay), nil
}
