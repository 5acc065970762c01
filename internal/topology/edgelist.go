package topology

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// otherFormat matches the opening of XML, GML and JSON, many of whose lines would
// pass for links.
var otherFormat = regexp.MustCompile(`^\s*(<\?xml|<graphml|graph\s*\[|Creator\s+"|\{\s*("|$))`)

// parseEdgeList reads `a b [delay]` a line. Nodes are numbered as they appear.
func parseEdgeList(file, text string) (*Graph, []string, error) {
	l, b := detectLayout(text), newBuilder()
	for number, line := range textfile.ContentLines(text) {
		if number <= l.headerLine {
			continue
		}
		if err := l.addLine(b, number, line); err != nil {
			return nil, nil, &textfile.Error{File: file, Line: number, Err: fmt.Errorf("%w: %w", ErrMalformed, err)}
		}
	}
	if len(b.graph.Nodes) == 0 {
		return nil, nil, &textfile.Error{File: file, Err: ErrEmpty}
	}
	notes := append(l.notes(), b.notes()...)
	for i, note := range notes {
		notes[i] = file + ": " + note
	}
	return &Graph{Nodes: b.graph.Nodes, Links: b.graph.Links}, notes, nil
}

func (l layout) addLine(b *builder, number int, line string) error {
	if len(b.graph.Nodes) == 0 && otherFormat.MatchString(line) {
		return errors.New("this looks like XML, GML or JSON; write one link a line, as `a b [delay]`")
	}
	fields, err := textfile.SplitFields(line, l.separator)
	if err != nil || len(fields) == 0 || slices.Equal(fields, l.header) {
		return err
	}
	if fields, err = l.fitColumns(fields); err != nil {
		return err
	}
	column := func(i int) textfile.Field {
		if i == noColumn || i >= len(fields) {
			return textfile.Field{}
		}
		return fields[i]
	}
	from, to, delayText := column(l.from), column(l.to), column(l.delay).Text
	forbidden := strongerSeparators(l.separator)
	if len(fields) == 1 {
		forbidden = strongerSeparators(' ')
	}
	switch {
	case from.Holds(forbidden) || to.Holds(forbidden):
		return fmt.Errorf("%.60q does not separate its fields as the other lines do; quote a name that holds a comma, semicolon or tab", line)
	case from.Text == "" || to.Text == "" && delayText != "":
		return errors.New("a router's name is missing")
	case to.Text == "":
		_, err := b.node(from.Text)
		return err
	}
	delay, err := parseDelay(delayText, l.unit)
	if err != nil {
		return fmt.Errorf("%w%s", err, l.advice())
	}
	return b.link(number, from.Text, to.Text, delay)
}

// fitColumns rejoins a delay that a space parted from its unit, and refuses
// fields that no column accounts for.
func (l layout) fitColumns(fields []textfile.Field) ([]textfile.Field, error) {
	if unit := l.delay + 1; l.separator == ' ' && l.delay != noColumn && unit < len(fields) && delayUnits[strings.ToLower(fields[unit].Text)] != 0 {
		fields[l.delay].Text += fields[unit].Text
		fields = slices.Delete(fields, unit, unit+1)
	}
	if columns := max(3, len(l.header)); len(fields) > columns {
		return nil, fmt.Errorf("%d fields where there should be at most %d%s", len(fields), columns, l.advice())
	}
	return fields, nil
}

func (l layout) advice() string {
	if l.separator == ' ' {
		return " (a line is `a b [delay]`; quote a name that holds spaces, and start a comment with #)"
	}
	return ""
}
