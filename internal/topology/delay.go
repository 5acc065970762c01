package topology

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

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
