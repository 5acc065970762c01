package topology

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
)

const (
	sampleLines   = 200 // lines that decide a file's layout
	maxTitleLines = 10
	noColumn      = -1
)

// layout is how one file arranges its links. It is decided for the whole file,
// since "New York" is a link where spaces separate and a router where commas do.
type layout struct {
	separator       rune
	from, to, delay int           // columns
	unit            time.Duration // of a bare number
	header          []field       // nil without a header
	headerLine      int
	titled          bool // text stands above the header
}

type row struct {
	line   int
	fields []field
}

func detectLayout(text string) layout {
	best := layout{separator: ' ', from: 0, to: 1, delay: 2, unit: time.Millisecond}
	bestScore := 0
	var rows []row
	for _, separator := range separators {
		sample, score := sampleRows(text, separator), 0
		for _, r := range sample {
			score += linkLikeness(r.fields, separator)
		}
		if score > bestScore {
			best.separator, bestScore, rows = separator, score, sample
		}
	}
	for i, r := range rows[:min(len(rows), maxTitleLines+1)] {
		if linkLikeness(r.fields, best.separator) == linkWithDelay {
			break
		}
		if l, ok := best.withHeader(r, rows[i+1:]); ok {
			l.titled = i > 0
			return l
		}
	}
	return best
}

// sampleRows splits the first lines, passing over those that cannot be split.
func sampleRows(text string, separator rune) []row {
	var rows []row
	seen := 0
	for number, line := range contentLines(text) {
		if fields, err := splitFields(line, separator); err == nil && len(fields) > 0 {
			rows = append(rows, row{number, fields})
		}
		if seen++; seen == sampleLines {
			break
		}
	}
	return rows
}

// How much a row looks like a link.
const (
	noLink = iota
	severalFields
	linkWithoutDelay
	linkWithDelay
)

func linkLikeness(fields []field, separator rune) int {
	stronger := strongerSeparators(separator)
	if len(fields) < 2 || fields[0].holds(stronger) || fields[1].holds(stronger) {
		return noLink
	}
	if fields[0].text == "" || fields[1].text == "" || len(fields) > 3 {
		return severalFields
	}
	if len(fields) == 2 {
		return linkWithoutDelay
	}
	if _, err := parseDelay(fields[2].text, time.Millisecond); err != nil {
		return severalFields
	}
	return linkWithDelay
}

// strongerSeparators returns those that no unquoted name may hold in a file that
// uses separator.
func strongerSeparators(separator rune) string {
	return separators[:strings.IndexRune(separators, separator)]
}

// endHeadings are the usual headings of a link's two ends, as heading gives them.
var endHeadings = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"src", "dst"}, {"src", "dest"},
	{"from", "to"}, {"fromnode", "tonode"}, {"sourcenode", "targetnode"}, {"srcnode", "dstnode"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"router1", "router2"}, {"routera", "routerb"},
}

var delayHeading = regexp.MustCompile(`^(?:link)?(?:delay|latency)(?:in)?(.*)$`)

// heading reduces a column's heading to its lower-case letters and digits.
func heading(f field) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, f.text)
}

// withHeader returns the layout that r describes, if r is a header.
func (l layout) withHeader(r row, below []row) (layout, bool) {
	headings := make([]string, len(r.fields))
	for i, f := range r.fields {
		headings[i] = heading(f)
	}
	l.header, l.headerLine = r.fields, r.line
	l.delay, l.unit = delayColumn(headings)
	for _, pair := range endHeadings {
		from, to := slices.Index(headings, pair[0]), slices.Index(headings, pair[1])
		if from < 0 || to < 0 {
			continue
		}
		l.from, l.to = from, to
		if len(headings) == 2 {
			l.delay = 2
			return l, !namesRouters(r.fields, below)
		}
		return l, true
	}
	return l, l.delay == 2
}

func delayColumn(headings []string) (column int, unit time.Duration) {
	for i, h := range headings {
		match := delayHeading.FindStringSubmatch(h)
		if match == nil {
			continue
		}
		name := match[1]
		if name == "" && i+1 < len(headings) && delayUnits[headings[i+1]] != 0 {
			name = headings[i+1] // "delay (us)" where spaces separate
		}
		if name == "" {
			return i, time.Millisecond
		}
		if unit, ok := delayUnits[name]; ok {
			return i, unit
		}
	}
	return noColumn, time.Millisecond
}

// namesRouters reports whether a seeming header, such as "node1 node2", is a
// link after all: nothing follows it, or such names do.
func namesRouters(pair []field, below []row) bool {
	stem := func(f field) string { return strings.TrimRight(f.text, "0123456789") }
	for _, r := range below {
		if slices.Equal(r.fields, pair) {
			continue
		}
		if slices.ContainsFunc(r.fields, func(f field) bool { return stem(f) == stem(pair[0]) || stem(f) == stem(pair[1]) }) {
			return true
		}
	}
	return len(below) == 0 && stem(pair[0]) == stem(pair[1])
}

func (l layout) notes() []string {
	if l.header == nil {
		return nil
	}
	notes := []string{fmt.Sprintf("took line %d as a header", l.headerLine)}
	if l.titled {
		notes[0] += ", and what is above it as a title"
	}
	var ignored []string
	for i, f := range l.header {
		if i != l.from && i != l.to && i != l.delay && f.text != "" && delayUnits[heading(f)] == 0 {
			ignored = append(ignored, fmt.Sprintf("%.40q", f.text))
		}
	}
	if len(ignored) > 0 {
		notes = append(notes, "ignored columns: "+strings.Join(ignored, ", "))
	}
	return notes
}
