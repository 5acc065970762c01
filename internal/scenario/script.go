package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// itemsOf takes anything but a list as a list of one.
func itemsOf(n *yamlfile.Node) []*yamlfile.Node {
	if n.Kind == yamlfile.List {
		return n.Items
	}
	return []*yamlfile.Node{n}
}

// at has a decoder's error point at a part of the value.
func at(part *yamlfile.Node, err error) error { return &Error{Place: part.Place, Cause: err} }

// readScript reads `none`, or a list of events.
func readScript[T any](n *yamlfile.Node, event decoder[T]) ([]T, Value, error) {
	if n.Kind == yamlfile.Null || strings.EqualFold(n.Text, "none") {
		return nil, textValue("none"), nil
	}
	var script []T
	var texts []string
	for _, item := range itemsOf(n) {
		e, value, err := event(item)
		if err != nil {
			return nil, Value{}, err
		}
		script, texts = append(script, e), append(texts, value.yaml)
	}
	text := "[" + strings.Join(texts, ", ") + "]"
	return script, Value{text: text, yaml: text}, nil
}

// readEvent hands each entry of a fault or a move to set. It refuses a key that is repeated, or required and missing.
func readEvent(n *yamlfile.Node, what string, set func(name string, value *yamlfile.Node) (Value, error), required ...string) (given mappingValue, err error) {
	for _, e := range n.Entries {
		name := keyName(e.Key)
		if slices.Contains(given.keys, name) {
			return given, at(e.Key, fmt.Errorf("duplicate key %q", name))
		}
		value, err := set(name, e.Value)
		if err != nil {
			return given, at(e.Value, fmt.Errorf("%.80s: %w", name, err))
		}
		given.add(name, value)
	}
	for _, name := range required {
		if !slices.Contains(given.keys, name) {
			return given, at(n, fmt.Errorf("the %s has no %q", what, name))
		}
	}
	return given, nil
}
