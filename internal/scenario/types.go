package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// A decoder checks a YAML value, and gives it for the Scenario and for results.
type decoder[T any] func(*yamlfile.Node) (T, Value, error)

// shownAs makes a decoder of a scalar that results give as show does.
func shownAs[T any](decode yamlfile.Decoder[T], show func(decoded T, text string) Value) decoder[T] {
	return func(n *yamlfile.Node) (T, Value, error) {
		decoded, err := decode(n.Text)
		if err != nil {
			return decoded, Value{}, fmt.Errorf("%w, found %v", err, n)
		}
		return decoded, show(decoded, n.Text), nil
	}
}

func wholeValue[T int | int64 | uint64](n T, _ string) Value { return WholeValue(n) }

func whole[T int | int64 | uint64](low, high T) decoder[T] {
	return shownAs(yamlfile.Whole(low, high), wholeValue)
}

func decimal(low, high float64) decoder[float64] {
	return shownAs(yamlfile.Decimal(low, high), func(f float64, _ string) Value { return numberValue(yamlfile.FormatDecimal(f)) })
}

func duration(low, high time.Duration) decoder[time.Duration] {
	return shownAs(yamlfile.Duration(low, high), func(d time.Duration, text string) Value {
		return measuredValue(text, float64(d)/float64(time.Second), "s")
	})
}

// durationOrNever reads never as 0.
func durationOrNever(low, high time.Duration) decoder[time.Duration] {
	return func(n *yamlfile.Node) (time.Duration, Value, error) {
		if strings.EqualFold(n.Text, "never") {
			return 0, textValue("never"), nil
		}
		return duration(low, high)(n)
	}
}

var (
	objectSize = shownAs(yamlfile.Bytes, wholeValue)
	bandwidth  = shownAs(yamlfile.Bandwidth, func(rate float64, text string) Value {
		if rate == 0 {
			return textValue("unlimited")
		}
		return measuredValue(text, rate, "bps")
	})
)

func boolean(n *yamlfile.Node) (bool, Value, error) {
	switch strings.ToLower(n.Text) {
	case "true", "yes", "on":
		return true, truthValue(true), nil
	case "false", "no", "off":
		return false, truthValue(false), nil
	}
	return false, Value{}, fmt.Errorf("expected true or false, found %v", n)
}

// percentage reads a text such as 2.5% as a share.
func percentage(text string, most float64) (share float64, ok bool) {
	number, ok := strings.CutSuffix(text, "%")
	percent, err := yamlfile.Decimal(0, most)(strings.TrimSpace(number))
	return percent / 100, ok && err == nil
}

// share reads a fraction or a percentage.
func share(n *yamlfile.Node) (float64, Value, error) {
	if fraction, ok := percentage(n.Text, 100); ok {
		return fraction, textValue(n.Text), nil
	}
	return decimal(0, 1)(n)
}

// renewCount reads a number of objects, or `auto`.
func renewCount(n *yamlfile.Node) (int, Value, error) {
	if n.Kind == yamlfile.Scalar && strings.EqualFold(n.Text, "auto") {
		return consistency.Auto, textValue("auto"), nil
	}
	count, err := yamlfile.Whole(0, maxObjects)(n.Text)
	if err != nil {
		return 0, Value{}, fmt.Errorf("%w or auto, found %v", err, n)
	}
	return count, wholeValue(count, n.Text), nil
}

func oneOf(names ...string) decoder[string] {
	return func(n *yamlfile.Node) (string, Value, error) {
		if n.Kind != yamlfile.Scalar {
			return "", Value{}, fmt.Errorf("expected one of %s, found %v", strings.Join(names, ", "), n)
		}
		name := strings.ToLower(n.Text)
		if !slices.Contains(names, name) {
			return "", Value{}, fmt.Errorf("unknown name %v; %s", n, yamlfile.Suggest(name, names))
		}
		return name, textValue(name), nil
	}
}

// topologySource reads a built-in name, a generator or a path.
func topologySource(n *yamlfile.Node) (string, Value, error) {
	if n.Kind != yamlfile.Scalar || n.Text == "" {
		return "", Value{}, fmt.Errorf("expected a built-in topology, a generator or a file's path, found %v", n)
	}
	if !topology.IsPath(n.Text) {
		return n.Text, textValue(n.Text), nil
	}
	return filePath(n)
}

// filePath makes a path absolute. One in a file is relative to that file, and one
// in a flag to the working folder.
func filePath(n *yamlfile.Node) (string, Value, error) {
	if n.Kind != yamlfile.Scalar || n.Text == "" {
		return "", Value{}, fmt.Errorf("expected a file's path, found %v", n)
	}
	path, value := n.Text, textValue(n.Text)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(n.Place.File), path)
	}
	path, err := filepath.Abs(path)
	value.yaml = yamlText(path)
	return path, value, err
}
