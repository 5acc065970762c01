package topology

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/freshet-ndn/freshet/internal/textfile"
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
	from, to, delay int              // columns
	unit            time.Duration    // of a bare number
	header          []textfile.Field // nil without a header
	headerLine      int
	titled          bool // text stands above the header
}

type row struct {
	line   int
	fields []textfile.Field
}

func detectLayout(text string) layout {
	best := layout{separator: ' ', from: 0, to: 1, delay: 2, unit: time.Millisecond}
	bestScore, rows := 0, sampleRows(text, best.separator)
	for _, separator := range textfile.Separators {
		sample, score := sampleRows(text, separator), 0
		for _, r := range sample {
			// Spaces cut almost any line into several fields, which proves nothing.
			if likeness := linkLikeness(r.fields, separator); separator != ' ' || likeness > severalFields {
				score += likeness
			}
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
	for number, line := range textfile.ContentLines(text) {
		if fields, err := textfile.SplitFields(line, separator); err == nil && len(fields) > 0 {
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

func linkLikeness(fields []textfile.Field, separator rune) int {
	stronger := strongerSeparators(separator)
	if len(fields) < 2 || fields[0].Holds(stronger) || fields[1].Holds(stronger) {
		return noLink
	}
	if len(fields) == 4 && delayUnits[fields[3].Text] != 0 {
		fields = fields[:3]
	}
	if fields[0].Text == "" || fields[1].Text == "" || len(fields) > 3 {
		return severalFields
	}
	if len(fields) == 2 {
		return linkWithoutDelay
	}
	if _, err := parseDelay(fields[2].Text, time.Millisecond); err != nil {
		return severalFields
	}
	return linkWithDelay
}

// strongerSeparators returns those that no unquoted name may hold in a file that
// uses separator.
func strongerSeparators(separator rune) string {
	return textfile.Separators[:strings.IndexRune(textfile.Separators, separator)]
}

// endHeadings are the usual headings of a link's two ends, as heading gives them.
var endHeadings = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"src", "dst"}, {"src", "dest"},
	{"from", "to"}, {"fromnode", "tonode"}, {"sourcenode", "targetnode"}, {"srcnode", "dstnode"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"router1", "router2"}, {"routera", "routerb"},
}

var delayHeading = regexp.MustCompile(`^(?:link)?(?:delay|latency)(?:in)?(.*)$`)

// heading reduces a column's heading to its lower-case letters and digits.
func heading(f textfile.Field) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, f.Text)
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
	if l.delay == 1 && slices.ContainsFunc(endHeadings, func(pair [2]string) bool { return slices.Contains(pair[:], headings[0]) }) {
		l.to = noColumn // refuses the rows, whose delays would pass for routers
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
// link after all, because such names follow it, or it is numbered and alone.
func namesRouters(pair []textfile.Field, below []row) bool {
	first, second := heading(pair[0]), heading(pair[1])
	stem := first[:len(first)-1]
	numbered := strings.HasPrefix(second, stem)
	alike := func(f textfile.Field) bool {
		h := heading(f)
		return h == first || h == second || numbered && strings.HasPrefix(h, stem)
	}
	for _, r := range below {
		if !slices.Equal(r.fields, pair) && slices.ContainsFunc(r.fields, alike) {
			return true
		}
	}
	return numbered && len(below) == 0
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
		if i != l.from && i != l.to && i != l.delay && f.Text != "" && delayUnits[heading(f)] == 0 {
			ignored = append(ignored, fmt.Sprintf("%.40q", f.Text))
		}
	}
	if len(ignored) > 0 {
		notes = append(notes, "ignored columns: "+strings.Join(ignored, ", "))
	}
	return notes
}
