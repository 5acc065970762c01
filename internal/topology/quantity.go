package topology

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Limits on a link's properties.
const (
	maxBandwidth = 1e15
	maxQueue     = 10_000_000
	maxWeight    = 1e12
)

var (
	delayUnits = map[string]time.Duration{
		"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
		"ms": time.Millisecond, "msec": time.Millisecond, "milliseconds": time.Millisecond,
		"s": time.Second, "sec": time.Second, "seconds": time.Second,
	}
	ratePrefixes = map[string]float64{
		"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
	}
	ratePattern     = textfile.NewPattern(`^((?i:[kmgt]i?)?)(?:(Bps|B/s)|(?i:bps|b/s|bits?(?:/?s)?))?$`)
	quantityPattern = textfile.NewPattern(`^([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)[\s\pZ]*([\pL/%]*)$`)
	ambiguousComma  = textfile.NewPattern(`^\+?[1-9]\d{0,2},\d{3}$`)
)

// quantity is a kind of number that files state.
type quantity struct {
	name, examples, bounds string
	low, high              float64
	scale                  func(unit string) float64 // 0 for a unit of something else
}

var (
	delays = quantity{"delay", "2, 0.5ms or 300us", "0 and 1h", 0, float64(MaxDelay),
		func(unit string) float64 { return float64(delayUnits[strings.ToLower(unit)]) }}
	bandwidths  = quantity{"bandwidth", "100Mbps", "0 and 1000Tbps", 0, maxBandwidth, rateScale}
	queues      = quantity{"queue", "100 (packets)", "0 and 10^7", 0, maxQueue, scales(map[string]float64{"": 1, "p": 1, "pkts": 1, "packets": 1})}
	losses      = quantity{"loss", "0.01 or 1%", "0 and 1 (100%)", 0, 1, scales(map[string]float64{"": 1, "%": 0.01, "pct": 0.01, "percent": 0.01})}
	weights     = quantity{"weight", "10", "0 and 10^12", 0, maxWeight, unitless}
	latitudes   = quantity{"latitude", "48.85", "-90 and 90", -90, 90, unitless}
	longitudes  = quantity{"longitude", "-3.7", "-180 and 360", -180, 360, unitless}
	coordinates = quantity{"coordinate", "1.5", "-10^12 and 10^12", -1e12, 1e12, unitless}

	unitless = scales(map[string]float64{"": 1})
)

func scales(units map[string]float64) func(string) float64 {
	return func(unit string) float64 { return units[strings.ToLower(unit)] }
}

// rateScale counts a capital B as bytes, as ns-3 does.
func rateScale(unit string) float64 {
	match := ratePattern().FindStringSubmatch(unit)
	switch {
	case match == nil || unit == "":
		return 0
	case match[2] != "":
		return 8 * ratePrefixes[strings.ToLower(match[1])]
	}
	return ratePrefixes[strings.ToLower(match[1])]
}

func isUnit(text string) bool {
	return text != "" && delays.scale(text)+bandwidths.scale(text)+queues.scale(text)+losses.scale(text) > 0
}

// parse reads a number with a unit, or without one as a count of unit.
func (q quantity) parse(text, unit string) (float64, error) {
	match := quantityPattern().FindStringSubmatch(text)
	if match != nil && match[2] != "" {
		unit = match[2]
	}
	switch {
	case match != nil && unit == "" && q.scale(unit) == 0:
		return 0, fmt.Errorf("the %s %.40q has no unit", q.name, text)
	case match == nil || q.scale(unit) == 0:
		return 0, fmt.Errorf("%.40q is not a %s such as %s", text, q.name, q.examples)
	case ambiguousComma().MatchString(match[1]):
		return 0, fmt.Errorf("the comma in the %s %q may mark decimals or thousands: write a point, or nothing", q.name, text)
	}
	number, err := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	if number *= q.scale(unit); err != nil || number < q.low || number > q.high {
		return 0, fmt.Errorf("the %s %.40q is not between %s", q.name, text, q.bounds)
	}
	return number, nil
}

func parseDelay(text, unit string) (time.Duration, error) {
	nanoseconds, err := delays.parse(text, unit)
	return time.Duration(math.Round(nanoseconds)), err
}
