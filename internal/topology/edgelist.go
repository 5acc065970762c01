package topology

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var (
	// otherFormat matches the opening of JSON, Graphviz and Pajek files, many of
	// whose lines would pass for links.
	otherFormat = textfile.NewPattern(`^\s*([\[{]\s*(["{]|$)|(strict\s+)?(di)?graph\b[^,;]*\{|\*[Vv]ertices\s)`)
	// NetworkX ends a line with a link's attributes, as in {'delay': 2, 'weight': 7}.
	dictionary      = textfile.NewPattern(`\s\{('.*)?\}\s*$`)
	dictionaryEntry = textfile.NewPattern(`'([^']*)':\s*(?:'([^']*)'|([^,}]*))`)
)

// readEdgeList reads `a b [delay]` a line, or the columns that a header names.
// Nodes are numbered as they appear.
func readEdgeList(b *builder, text string) error {
	l := detectLayout(text)
	b.notes = l.notes()
	return b.eachLine(text, func(line string) error {
		if b.line <= l.headerLine {
			return nil
		}
		if len(b.graph.Nodes) == 0 && otherFormat().MatchString(line) {
			return errors.New("this looks like JSON, Graphviz or Pajek; save it as GraphML or GML, or write `a b [delay]` a line")
		}
		return l.addLine(b, line)
	})
}

// cutDictionary parts a line from the attributes that NetworkX wrote at its end.
func cutDictionary(line string) (rest, attributes string) {
	if strings.Contains(line, "{") {
		if at := dictionary().FindStringIndex(line); at != nil {
			return line[:at[0]], line[at[0]:]
		}
	}
	return line, ""
}

func (l layout) addLine(b *builder, line string) error {
	line, attributes := cutDictionary(line)
	fields, err := textfile.SplitFields(line, l.separator)
	if err != nil || len(fields) == 0 || slices.Equal(fields, l.header) {
		return err
	}
	if fields = l.joinUnits(fields); len(fields) > len(l.columns) {
		return fmt.Errorf("%d fields where there should be at most %d%s", len(fields), len(l.columns), l.advice())
	}
	from, to, err := l.ends(line, fields)
	if err != nil {
		return err
	}
	if to == "" {
		_, err := b.node(from)
		return err
	}
	link := newLink()
	for i, f := range fields {
		if err := b.set(&link, l.columns[i].attribute, f.Text); err != nil {
			return fmt.Errorf("%w%s", err, l.advice())
		}
	}
	for _, entry := range dictionaryEntry().FindAllStringSubmatch(attributes, -1) {
		if err := b.set(&link, attributeNamed(entry[1]), entry[2]+entry[3]); err != nil {
			return err
		}
	}
	return b.link(from, to, link)
}

// ends returns the routers that a line names. One alone is a router without links.
func (l layout) ends(line string, fields []textfile.Field) (from, to string, err error) {
	forbidden := strongerSeparators(l.separator)
	if len(fields) == 1 {
		forbidden = strongerSeparators(' ')
	}
	hasProperties := false
	for i, f := range fields {
		switch {
		case i != l.from && i != l.to:
			hasProperties = hasProperties || l.columns[i].set != nil && f.Text != ""
		case f.Holds(forbidden):
			return "", "", fmt.Errorf("%.60q does not separate its fields as the other lines do; quote a name that holds a comma, semicolon or tab", line)
		case i == l.from:
			from = f.Text
		default:
			to = f.Text
		}
	}
	if from == "" || to == "" && hasProperties {
		return "", "", errNoName
	}
	return from, to, nil
}

func (l layout) advice() string {
	if l.separator == ' ' && l.header == nil {
		return " (a line is `a b [delay]`; quote a name that holds spaces, and start a comment with #)"
	}
	return ""
}
