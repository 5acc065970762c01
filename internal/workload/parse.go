package workload

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const maxCount = 1e15

// noValue is what programs write in place of a number.
const noValue = `|^(?i:#.*|nan|n/?a|null|-?inf)$`

var (
	countColumn = quantity{
		name:    "count",
		heading: textfile.NewPattern(`(?i)(^|[^a-z])(counts?|requests|hits|(page)?views|reads|freq(uency)?)([^a-z]|$)`),
		value:   textfile.NewPattern(`^[-+−]?[.,]?\d[\d.,'’_\pZ]*([eE][-+]?\d+)?\pL?$` + noValue),
		named:   true,
	}
	intervalColumn = quantity{
		name:    "interval",
		heading: textfile.NewPattern(`(?i)(^|[^a-z])(intervals?|gaps?|durations?|seconds)([^a-z]|$)`),
		value:   textfile.NewPattern(`^[-+−]?[.,]?\d[\d.,'’_\pZ]*([eE][-+]?\d+)?\pZ*(\pL+|(\pL{1,2}[\d.]+)+\pL{1,2}|(:[\d.]+)+)?$` + noValue),
	}
)

// ParseCounts reads how often each object was asked for: a count or name,count a
// line, in any order. The notes tell what was skipped. Errors are *textfile.Error.
func ParseCounts(file, text string) (p Popularity, notes []string, err error) {
	t, err := newTable(file, text, countColumn)
	if err != nil {
		return nil, nil, err
	}
	var counts []float64
	lineOf := map[string]int{}
	err = t.each(func(line int, fields []textfile.Field) error {
		if t.width == 2 && len(fields) == 2 {
			name := fields[1-t.column].Text
			if first, repeated := lineOf[name]; repeated && name != "" {
				return fmt.Errorf("%.40q already has a count, on line %d", name, first)
			}
			lineOf[name] = line
		}
		count, err := parseCount(fields[t.column].Text)
		counts = append(counts, count)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if sum(counts) == 0 {
		return nil, nil, t.errorAt(0, errors.New("every count is 0"))
	}
	return newCounted(counts), t.notes(), nil
}

func parseCount(text string) (float64, error) {
	n, err := parseNumeral(text)
	switch {
	case err != nil:
		return 0, err
	case n.doubtfulMark == '.':
		return 0, fmt.Errorf("the point in the count %q may mark decimals or thousands: write a whole number without it", text)
	case n.doubtfulMark == ',':
		return math.Round(1000 * n.value), nil
	case n.value != math.Floor(n.value) || n.value > maxCount:
		return 0, fmt.Errorf("the count %.40q is not a whole number up to 10^15", text)
	}
	return n.value, nil
}

// ParseSample reads a column of intervals. A bare number is in the unit that the
// header names, or else in seconds. Notes and errors are those of ParseCounts.
func ParseSample(file, text string) (s *Sample, notes []string, err error) {
	t, err := newTable(file, text, intervalColumn)
	if err != nil {
		return nil, nil, err
	}
	var reader intervalReader
	if reader.unit, err = headerUnit(t); err != nil {
		return nil, nil, t.errorAt(t.skipped, err)
	}
	var intervals []float64
	err = t.each(func(_ int, fields []textfile.Field) error {
		interval, err := reader.parse(fields[t.column].Text)
		if interval > microseconds(maxInterval) {
			return fmt.Errorf("the interval %.40q is longer than 100 years", fields[t.column].Text)
		}
		intervals = append(intervals, interval)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if len(intervals) == 0 {
		return nil, nil, t.errorAt(0, errors.New("it holds no interval"))
	}
	s = newSample(intervals)
	if err := checkMean(s.Mean(), maxHeavyMean); err != nil {
		return nil, nil, t.errorAt(0, err)
	}
	return s, t.notes(), nil
}

var (
	word      = textfile.NewPattern(`\pL+`)
	bracketed = textfile.NewPattern(`[(\[]\s*\pL+\s*[)\]]`)
	withUnit  = textfile.NewPattern(`^(.*\d)\pZ*(\pL+)$`)
)

// headerUnit finds the unit in a heading such as "interval (ms)" or "gap_minutes".
func headerUnit(t *table) (time.Duration, error) {
	if t.column >= len(t.header) {
		return time.Second, nil
	}
	heading := t.header[t.column].Text
	if t.separator == ' ' && t.column+1 < len(t.header) {
		heading += " " + t.header[t.column+1].Text
	}
	unit := time.Duration(0)
	for _, w := range word().FindAllString(heading, -1) {
		if named := timeUnit(w); named != 0 {
			unit = named
		}
	}
	if unit != 0 {
		return unit, nil
	}
	if unknown := bracketed().FindString(heading); unknown != "" {
		return 0, fmt.Errorf("the header's unit %.40s is not one of ns, us, ms, s, min, h or d", unknown)
	}
	return time.Second, nil
}

// timeUnit returns 0 for a word that is none.
func timeUnit(word string) time.Duration {
	switch strings.ToLower(word) {
	case "ns", "nanoseconds":
		return time.Nanosecond
	case "us", "µs", "μs", "usec", "micros", "microseconds":
		return time.Microsecond
	case "ms", "msec", "millis", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return 24 * time.Hour
	}
	return 0
}

// intervalReader reads one file's intervals, which must agree on their decimal mark.
type intervalReader struct {
	unit        time.Duration
	decimalMark byte
}

// parse returns microseconds.
func (r *intervalReader) parse(text string) (float64, error) {
	number, unit := text, r.unit
	if match := withUnit().FindStringSubmatch(text); match != nil {
		number, unit = match[1], timeUnit(match[2])
	}
	n, err := parseNumeral(number)
	if err != nil || unit == 0 {
		if d, err := time.ParseDuration(strings.ToLower(text)); err == nil && d >= 0 {
			return microseconds(d), nil
		}
		return 0, fmt.Errorf("%.40q is not an interval such as 2.5, 300ms or 1m30s", text)
	}
	if n.doubtfulMark == ',' && r.decimalMark != ',' {
		return 0, fmt.Errorf("the comma in the interval %q may mark decimals or thousands: write a point, or nothing", text)
	}
	if mark := max(n.decimalMark, n.doubtfulMark); mark != 0 {
		if r.decimalMark != 0 && r.decimalMark != mark {
			return 0, fmt.Errorf("%.40q and an earlier line disagree on whether a point or a comma marks decimals: use points, and no thousands separators", text)
		}
		r.decimalMark = mark
	}
	return n.value * microseconds(unit), nil
}
