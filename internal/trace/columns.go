package trace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// wellKnown are the names that a column is found by, folded, the most telling first.
var wellKnown = [roles][]string{
	keyRole: {"key", "cachekey", "anonymizedkey", "objectid", "objid", "object", "obj", "contentid", "content", "url", "uri",
		"lbn", "lba", "itemid", "item", "path", "name", "id"},
	timeRole:   {"time", "timestamp", "ts", "optime", "clocktime", "datetime"},
	sizeRole:   {"size", "objectsize", "objsize", "valuesize", "sizebytes", "bytes", "contentlength", "length"},
	opRole:     {"op", "operation", "opcode", "method", "command", "cmd", "rw"},
	clientRole: {"client", "clientid", "consumer", "user", "userid", "clientip"},
}

// timeUnits may end the name of a time column.
var timeUnits = map[string]time.Duration{"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "ns": time.Nanosecond}

// cutTimeUnit takes the unit off a name such as time_ms. Without one, it is a second.
func cutTimeUnit(name string) (folded string, unit time.Duration) {
	folded = textfile.Fold(name)
	for _, known := range wellKnown[timeRole] {
		if suffix, ok := strings.CutPrefix(folded, known); ok && timeUnits[suffix] != 0 {
			return known, timeUnits[suffix]
		}
	}
	return folded, time.Second
}

// findColumn returns the column with the chosen name, or with a well-known one if none is chosen.
func findColumn(header []string, r role, chosen string) int {
	if chosen != "" {
		if exact := slices.Index(header, chosen); exact != absent || textfile.Fold(chosen) == "" {
			return exact
		}
		return slices.IndexFunc(header, func(name string) bool { return textfile.Fold(name) == textfile.Fold(chosen) && !isNumber(name) })
	}
	names := make([]string, len(header))
	for i, name := range header {
		if !strings.ContainsAny(name, "/:") { // "/content" is a key, not a name
			names[i], _ = cutTimeUnit(name)
		}
	}
	for _, known := range wellKnown[r] {
		if i := slices.Index(names, known); i != absent {
			return i
		}
	}
	return absent
}

func knownNames(cells []string) (n int) {
	for r := range roles {
		if findColumn(cells, r, "") != absent {
			n++
		}
	}
	return n
}

func columnNumber(choice string) (number int, ok bool) {
	number, err := strconv.Atoi(choice)
	return number, err == nil
}

// chooseColumns gives each role its column.
func (l *layout) chooseColumns(columns Columns) error {
	choices := columns.byRole()
	for r, choice := range choices {
		column, err := l.chooseColumn(role(r), choice)
		if err != nil {
			return err
		}
		l.column[r] = column
	}
	// A column that was chosen for one role is not also found for another.
	for r, choice := range choices {
		for other, otherChoice := range choices {
			if choice == "" && otherChoice != "" && l.column[r] == l.column[other] {
				l.column[r] = absent
			}
		}
	}
	switch {
	case l.column[keyRole] != absent:
	case l.width == 1:
		l.column[keyRole] = 0
	default:
		return fmt.Errorf("%w: %s", ErrKeyColumn, l.describeColumns())
	}
	return nil
}

func (l *layout) chooseColumn(r role, choice string) (int, error) {
	if choice == NoColumn {
		return absent, nil
	}
	if number, numbered := columnNumber(choice); numbered {
		if number < 1 || number > l.width {
			return absent, fmt.Errorf("no column %d for the %s: they are numbered from 1 to %d", number, r, l.width)
		}
		return number - 1, nil
	}
	column := findColumn(l.header, r, choice)
	switch {
	case column == absent && choice != "":
		return absent, fmt.Errorf("no column %q for the %s: %s", choice, r, l.describeColumns())
	case column != absent && slices.Contains(l.header[column+1:], l.header[column]):
		return absent, fmt.Errorf("two columns are named %.40q; choose the %s's by number", l.header[column], r)
	}
	return column, nil
}

func (l *layout) describeColumns() string {
	if l.header == nil {
		return fmt.Sprintf("the trace has %s and no header", count(int64(l.width), "column"))
	}
	return fmt.Sprintf("the header has %.40q", l.header[:min(len(l.header), 30)])
}

// ParseTimeUnit reads a unit, such as ms, or a duration, such as 100ns.
func ParseTimeUnit(text string) (time.Duration, error) {
	decode := yamlfile.Duration(time.Nanosecond, 24*time.Hour)
	unit, err := decode(text)
	if err != nil && !strings.ContainsAny(text, "0123456789.") {
		unit, err = decode("1" + text)
	}
	if err != nil {
		return 0, errors.New("expected a unit such as s, ms or us, or a duration from 1ns to 24h")
	}
	return unit, nil
}
