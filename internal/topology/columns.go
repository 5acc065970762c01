package topology

import (
	"fmt"
	"slices"
	"strings"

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
	separator  rune
	from, to   int // indices into columns
	columns    []column
	header     []textfile.Field // nil without a header
	headerLine int
	titled     bool // text stands above the header
}

type column struct {
	heading string
	attribute
}

var plainColumns = []column{2: {"delay", delayInMs}}

type row struct {
	line   int
	fields []textfile.Field
}

func detectLayout(text string) layout {
	best, bestScore := layoutOf(sampleRows(text, ' '), ' '), 0
	for _, separator := range textfile.Separators {
		rows, score := sampleRows(text, separator), 0
		l := layoutOf(rows, separator)
		if separator != ' ' && len(l.header) > 2 {
			return l // wide rows hardly look like links, but their header leaves no doubt
		}
		for _, r := range rows {
			// Spaces cut almost any line into several fields, which proves nothing.
			if likeness := linkLikeness(r.fields, separator); separator != ' ' || likeness > severalFields {
				score += likeness
			}
		}
		if score > bestScore {
			best, bestScore = l, score
		}
	}
	return best
}

// layoutOf looks for a header among the first rows.
func layoutOf(rows []row, separator rune) layout {
	plain := layout{separator: separator, from: 0, to: 1, columns: plainColumns}
	for i, r := range rows[:min(len(rows), maxTitleLines+1)] {
		if linkLikeness(r.fields, separator) == linkWithDelay {
			break
		}
		if l, ok := plain.withHeader(r, rows[i+1:]); ok {
			l.titled = i > 0
			return l
		}
	}
	return plain
}

// sampleRows splits the first lines, passing over those that cannot be split.
func sampleRows(text string, separator rune) []row {
	var rows []row
	seen := 0
	for number, line := range textfile.ContentLines(text) {
		line, _ = cutDictionary(line)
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
	if _, err := parseDelay(fields[2].Text, "ms"); err != nil {
		return severalFields
	}
	return linkWithDelay
}

// strongerSeparators returns those that no unquoted name may hold in a file that
// uses separator.
func strongerSeparators(separator rune) string {
	return textfile.Separators[:strings.IndexRune(textfile.Separators, separator)]
}

// endHeadings are the usual headings of a link's two ends, folded.
var endHeadings = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"src", "dst"}, {"src", "dest"},
	{"from", "to"}, {"fromnode", "tonode"}, {"sourcenode", "targetnode"}, {"srcnode", "dstnode"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"router1", "router2"}, {"routera", "routerb"},
}

// withHeader returns the layout that r describes, if r is a header.
func (l layout) withHeader(r row, below []row) (layout, bool) {
	l.header, l.headerLine, l.columns = r.fields, r.line, nil
	var headings []string
	for _, f := range l.joinUnits(slices.Clone(r.fields)) {
		l.columns = append(l.columns, column{f.Text, attributeNamed(f.Text)})
		headings = append(headings, textfile.Fold(f.Text))
	}
	for _, pair := range endHeadings {
		from, to := slices.Index(headings, pair[0]), slices.Index(headings, pair[1])
		if from < 0 || to < 0 {
			continue
		}
		l.from, l.to = from, to
		if len(headings) == 2 {
			l.columns = append(l.columns, plainColumns[2])
			return l, !namesRouters(r.fields, below)
		}
		return l, true
	}
	first := slices.IndexFunc(l.columns, func(c column) bool { return c.set != nil })
	if first == 1 && slices.ContainsFunc(endHeadings, func(pair [2]string) bool { return slices.Contains(pair[:], headings[0]) }) {
		l.to = noColumn // refuses the rows, whose delays would pass for routers
		return l, true
	}
	return l, first == 2
}

// joinUnits gives units back to the numbers or headings that a space parted them from.
func (l layout) joinUnits(fields []textfile.Field) []textfile.Field {
	for i := 3; l.separator == ' ' && i < len(fields); i++ {
		if i != l.from && i != l.to && isUnit(strings.Trim(fields[i].Text, "()[]")) {
			fields[i-1].Text += " " + fields[i].Text
			fields = slices.Delete(fields, i, i+1)
		}
	}
	return fields
}

// namesRouters reports whether a seeming header, such as "node1 node2", is a
// link after all, because such names follow it, or it is numbered and alone.
func namesRouters(pair []textfile.Field, below []row) bool {
	first, second := textfile.Fold(pair[0].Text), textfile.Fold(pair[1].Text)
	stem := first[:len(first)-1]
	numbered := strings.HasPrefix(second, stem)
	alike := func(f textfile.Field) bool {
		h := textfile.Fold(f.Text)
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
	for i, c := range l.columns {
		if i != l.from && i != l.to && c.set == nil && c.heading != "" {
			ignored = append(ignored, fmt.Sprintf("%.40q", c.heading))
		}
	}
	if len(ignored) > 0 {
		notes = append(notes, "ignored columns: "+strings.Join(ignored, ", "))
	}
	return notes
}
