package scenario

import (
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/topology"
)

// A decoder checks a YAML value, and gives it for the Scenario and for results.
type decoder[T any] func(*node) (T, Value, error)

// The exponent is short so that exact arithmetic stays cheap.
var quantityPattern = regexp.MustCompile(`^([-+]?(?:\d[\d_]{0,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][-+]?\d{1,3})?) ?([A-Za-z/]*)$`)

// units gives each unit's factor, by its lower-case name.
type units map[string]int64

var (
	noUnits   = units{"": 1}
	byteUnits = units{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}
	rateUnits = units{
		"bps": 1, "kbps": 1e3, "mbps": 1e6, "gbps": 1e9, "tbps": 1e12,
		"bit/s": 1, "kbit/s": 1e3, "mbit/s": 1e6, "gbit/s": 1e9, "tbit/s": 1e12,
	}
)

// quantity reads a decimal number and its unit, exactly.
func quantity(n *node, allowed units) (*big.Rat, bool) {
	match := quantityPattern.FindStringSubmatch(n.text)
	if match == nil {
		return nil, false
	}
	factor := allowed[strings.ToLower(match[2])]
	number, ok := new(big.Rat).SetString(strings.ReplaceAll(match[1], "_", ""))
	if !ok || factor == 0 {
		return nil, false
	}
	return number.Mul(number, big.NewRat(factor, 1)), true
}

func wholeWithin(r *big.Rat, low, high uint64) bool {
	return r.IsInt() && r.Num().IsUint64() && low <= r.Num().Uint64() && r.Num().Uint64() <= high
}

func whole[T int | int64 | uint64](low, high T) decoder[T] {
	return func(n *node) (T, Value, error) {
		r, ok := quantity(n, noUnits)
		if !ok || !wholeWithin(r, uint64(low), uint64(high)) {
			return 0, Value{}, fmt.Errorf("expected a whole number from %d to %d, found %v", low, high, n)
		}
		return T(r.Num().Uint64()), numberValue(r.Num().String()), nil
	}
}

func decimal(low, high float64) decoder[float64] {
	format := func(f float64) string { return strconv.FormatFloat(f, 'g', -1, 64) }
	plain := func(f float64) string {
		if text := strconv.FormatFloat(f, 'f', -1, 64); len(text) <= 20 {
			return text
		}
		return format(f)
	}
	return func(n *node) (float64, Value, error) {
		if r, ok := quantity(n, noUnits); ok {
			if f, _ := r.Float64(); r.Sign() >= 0 && low <= f && f <= high {
				return f, numberValue(plain(f)), nil
			}
		}
		return 0, Value{}, fmt.Errorf("expected a number from %s to %s, found %v", plain(low), plain(high), n)
	}
}

func objectSize(n *node) (int, Value, error) {
	r, ok := quantity(n, byteUnits)
	if !ok || !wholeWithin(r, 1, 1<<30) {
		return 0, Value{}, fmt.Errorf("expected whole bytes from 1 to 1GiB, such as 1024, 4kB or 1KiB, found %v", n)
	}
	return int(r.Num().Int64()), numberValue(r.Num().String()), nil
}

func bandwidth(n *node) (float64, Value, error) {
	if strings.EqualFold(n.text, "unlimited") || n.text == "0" {
		return 0, textValue("unlimited"), nil
	}
	// MBps would be bytes, and eight times as much.
	if r, ok := quantity(n, rateUnits); ok && !strings.Contains(n.text, "Bps") {
		if f, _ := r.Float64(); 1e3 <= f && f <= 1e15 {
			return f, textValue(n.text), nil
		}
	}
	return 0, Value{}, fmt.Errorf("expected unlimited, or bits a second from 1kbps to 1000Tbps, such as 100Mbps, found %v", n)
}

func duration(low, high time.Duration) decoder[time.Duration] {
	short := func(d time.Duration) string { return strings.TrimSuffix(d.String(), "0m0s") }
	return func(n *node) (time.Duration, Value, error) {
		// Only a space before a unit may go: "1 5s" is not 15s.
		d, err := time.ParseDuration(spaceBeforeUnit.ReplaceAllString(strings.ToLower(n.text), "$1"))
		if err != nil || d < low || d > high {
			return 0, Value{}, fmt.Errorf("expected a duration from %s to %s, with a unit (us, ms, s, m or h), found %v", short(low), short(high), n)
		}
		return d, textValue(n.text), nil
	}
}

var spaceBeforeUnit = regexp.MustCompile(` (\pL)`)

func oneOf(names ...string) decoder[string] {
	return func(n *node) (string, Value, error) {
		if n.kind != scalar {
			return "", Value{}, fmt.Errorf("expected one of %s, found %v", strings.Join(names, ", "), n)
		}
		name := strings.ToLower(n.text)
		if !slices.Contains(names, name) {
			return "", Value{}, fmt.Errorf("unknown name %v; %s", n, suggest(name, names))
		}
		return name, textValue(name), nil
	}
}

// routers reads `all`, a name, or a list of at least atLeast names.
func routers(atLeast int) decoder[Routers] {
	return func(n *node) (Routers, Value, error) {
		switch {
		case n.kind == scalar && strings.EqualFold(n.text, "all"):
			return Routers{All: true}, textValue("all"), nil
		case n.kind == scalar:
			return Routers{Names: []string{n.text}}, textValue(n.text), nil
		case n.kind != list:
			return Routers{}, Value{}, fmt.Errorf("expected all, a router's name or a list of names, found %v", n)
		case len(n.items) < atLeast:
			return Routers{}, Value{}, errors.New("the list names no router")
		}
		names := make([]string, len(n.items))
		for i, item := range n.items {
			if item.kind != scalar {
				return Routers{}, Value{}, fmt.Errorf("expected a router's name in the list, found %v", item)
			}
			names[i] = item.text
		}
		return Routers{Names: names}, listValue(names), nil
	}
}

// topologySource reads a built-in name, or a path. A path in a file is relative
// to that file, and one in a flag to the working folder.
func topologySource(n *node) (string, Value, error) {
	if n.kind != scalar || n.text == "" {
		return "", Value{}, fmt.Errorf("expected a built-in topology or a file's path, found %v", n)
	}
	value := textValue(n.text)
	if slices.Contains(topology.Builtins(), n.text) {
		return n.text, value, nil
	}
	path := n.text
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(n.place.File), path)
	}
	path, err := filepath.Abs(path)
	value.yaml = yamlText(path)
	return path, value, err
}
