package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const (
	// sampleRows is how many rows decide a layout, and maxTitleRows how many may precede its records.
	sampleRows   = 200
	maxTitleRows = 20
	absent       = -1
)

// layout is where a text trace keeps its fields.
type layout struct {
	format    Format
	separator byte // zero if the whole line is the key
	padded    bool // every such line ends in separators, which are then no part of a key
	width     int
	column    [roles]int
	header    []string // nil if there is none
	// headerText is the header's line, which comes again where files were joined.
	headerText string
	// firstLine is where records start. titles counts the rows above it that are not the header.
	firstLine, titles int
}

// row is a sampled line with content.
type row struct {
	line  int
	text  string
	cells []string // nil if it cannot be split
}

// findLayout recognises a text trace by its first lines.
func findLayout(sample []string, options Options) (layout, error) {
	if len(splitRows(sample, ',')) == 0 {
		return layout{}, errEmpty
	}
	if options.Format == Keys {
		return keysLayout(splitRows(sample, 0), options), nil
	}
	if options.Format == Twitter || options.Format == "" && !options.Columns.chosen() {
		if l, found := twitterLayout(sample); found || options.Format == Twitter {
			return l, nil
		}
	}
	var best []row
	var bestLayout layout
	bestAgreeing := 0
	for _, separator := range []byte(textfile.Separators) {
		rows := splitRows(sample, separator)
		width, agreeing := usualWidth(rows)
		if width < 2 {
			continue
		}
		l := layout{format: CSV, separator: separator, width: width}
		if l.findNamedHeader(sample, rows, options.Columns) {
			return l, l.chooseColumns(options.Columns)
		}
		// A space is also what pads other separators, and so never beats one.
		if agreeing > bestAgreeing && (separator != ' ' || best == nil) {
			best, bestLayout, bestAgreeing = rows, l, agreeing
		}
	}
	if best == nil {
		if options.Format == "" && !options.Columns.chosen() {
			return keysLayout(splitRows(sample, 0), options), nil
		}
		best, bestLayout = splitRows(sample, ','), layout{format: CSV, separator: ',', width: 1}
	}
	bestLayout.findFirstRow(best, options)
	return bestLayout, bestLayout.chooseColumns(options.Columns)
}

func splitRows(sample []string, separator byte) (rows []row) {
	for i, text := range sample {
		content := strings.Trim(text, textfile.Separators+`"`)
		excelHint := len(rows) == 0 && content == "sep="
		if strings.TrimSpace(content) == "" || excelHint || isComment(bytes.TrimSpace([]byte(text))) {
			continue
		}
		if rows = append(rows, splitRow(i+1, text, separator)); len(rows) == sampleRows {
			break
		}
	}
	return rows
}

func splitRow(line int, text string, separator byte) row {
	r := row{line: line, text: text}
	if separator == 0 {
		r.cells = []string{string(wholeLine([]byte(text), true))}
		return r
	}
	fields, _ := textfile.SplitFields(text, rune(separator)) // reported when reading reaches it
	for _, field := range fields {
		r.cells = append(r.cells, field.Text)
	}
	return r
}

// usualWidth is the commonest number of cells above one, if at least half of the rows have several.
func usualWidth(rows []row) (width, agreeing int) {
	counts, several := map[int]int{}, 0
	for _, r := range rows {
		if n := len(r.cells); n > 1 {
			several++
			if counts[n]++; counts[n] >= agreeing {
				width, agreeing = n, counts[n]
			}
		}
	}
	if 2*several < len(rows) {
		return 1, 0
	}
	return width, agreeing
}

// findNamedHeader looks for a row that names the key's column, also in a comment above the first.
func (l *layout) findNamedHeader(sample []string, rows []row, columns Columns) bool {
	if _, numbered := columnNumber(columns.Key); numbered {
		return false
	}
	score := func(r row) int {
		if len(r.cells) < 2 || slices.ContainsFunc(r.cells, isNumber) || findColumn(r.cells, keyRole, columns.Key) == absent {
			return 0
		}
		return 1 + knownNames(r.cells)
	}
	best, bestScore := 0, 0
	for i, r := range rows[:min(len(rows), maxTitleRows)] {
		if s := score(r); s > bestScore {
			best, bestScore = i, s
		}
	}
	if bestScore > 0 {
		l.setHeader(rows[best], best)
		return true
	}
	if above := rows[0].line - 1; above > 0 {
		if r := splitRow(above, strings.TrimLeft(sample[above-1], "# "), l.separator); score(r) > 0 && len(r.cells) == l.width {
			l.setHeader(r, 0)
			return true
		}
	}
	return false
}

func (l *layout) setHeader(r row, titles int) {
	l.header, l.headerText, l.firstLine, l.titles = r.cells, r.text, r.line+1, titles
	l.width = len(r.cells)
}

// findFirstRow skips titles, which are narrow and hold no number, and decides whether a header follows.
func (l *layout) findFirstRow(rows []row, options Options) {
	first := 0
	for first < min(len(rows)-1, maxTitleRows) && len(rows[first].cells) < l.width && !slices.ContainsFunc(rows[first].cells, isNumber) {
		first++
	}
	r := rows[first]
	l.firstLine, l.titles = r.line, first
	named := knownNames(r.cells) > 0 || findColumn(r.cells, keyRole, options.Columns.Key) != absent
	if options.Header || !slices.ContainsFunc(r.cells, isNumber) && (named || hasNumberColumn(rows[first+1:], len(r.cells))) {
		l.setHeader(r, first)
	}
}

func hasNumberColumn(rows []row, width int) bool {
	for c := range width {
		if len(rows) > 0 && !slices.ContainsFunc(rows, func(r row) bool { return c >= len(r.cells) || !isNumber(r.cells[c]) }) {
			return true
		}
	}
	return false
}

// keysLayout is a key a line. Unless the format was stated, a header and titles are
// skipped where they stand out: as a well-known name, or as words above numbers.
func keysLayout(rows []row, options Options) layout {
	const convincingNumbers = 10
	l := layout{format: Keys, width: 1, column: [roles]int{0, absent, absent, absent, absent}, firstLine: rows[0].line}
	l.padded = !slices.ContainsFunc(rows, func(r row) bool { return strings.TrimRight(r.text, ",;") == r.text })
	if options.Header {
		l.setHeader(rows[0], 0)
	}
	if options.Header || options.Format == Keys {
		return l
	}
	for i, r := range rows[:min(len(rows), maxTitleRows)] {
		if findColumn(r.cells, keyRole, "") != absent {
			l.setHeader(r, i)
			return l
		}
		if !strings.Contains(r.cells[0], " ") {
			break
		}
	}
	first := slices.IndexFunc(rows, func(r row) bool { return isNumber(r.cells[0]) })
	if first > 0 && first <= maxTitleRows && len(rows)-first >= convincingNumbers && hasNumberColumn(rows[first:], 1) {
		l.firstLine, l.titles = rows[first].line, first
	}
	return l
}

func (l *layout) notes() (notes []string) {
	if l.titles > 0 {
		notes = append(notes, fmt.Sprintf("skipped %s above line %d as a title", count(int64(l.titles), "row"), l.firstLine-min(len(l.header), 1)))
	}
	if l.header == nil {
		return notes
	}
	var used []string
	for r, column := range l.column {
		if column != absent && column < len(l.header) {
			used = append(used, fmt.Sprintf("%s %.40q", role(r), l.header[column]))
		}
	}
	return append(notes, "columns read: "+strings.Join(used, ", "))
}

func count(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
