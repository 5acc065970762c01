package daemon

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// setter stores a YAML value. Its error is a *yamlfile.Error.
type setter func(*yamlfile.Node) error

// keys are what a mapping may hold.
type keys map[string]setter

func (k keys) set(node *yamlfile.Node) error {
	names := slices.Sorted(maps.Keys(k))
	if node.Kind != yamlfile.Mapping {
		return node.Place.Errorf("expected keys and values, from %s", strings.Join(names, ", "))
	}
	for _, e := range node.Entries {
		set := k[e.Key.Text]
		if set == nil {
			nearest, _ := yamlfile.Nearest(e.Key.Text, names)
			return e.Key.Place.Errorf("unknown key %v; the nearest is %q (choose from %s)", e.Key, nearest, strings.Join(names, ", "))
		}
		if e.Value.Kind == yamlfile.Null {
			return e.Key.Place.Errorf("%s has no value", e.Key.Text)
		}
		if err := set(e.Value); err != nil {
			return err
		}
	}
	return nil
}

// each takes a list, or one item without the brackets.
func each(set setter) setter {
	return func(node *yamlfile.Node) error {
		if node.Kind != yamlfile.List {
			return set(node)
		}
		for _, item := range node.Items {
			if err := set(item); err != nil {
				return err
			}
		}
		return nil
	}
}

// scalar stores a single value, as decode reads it.
func scalar[T any](to *T, decode yamlfile.Decoder[T]) setter {
	return func(node *yamlfile.Node) (err error) {
		if node.Kind != yamlfile.Scalar || strings.Contains(node.Text, "\n") {
			return node.Place.Errorf("expected a single value on one line")
		}
		if *to, err = decode(node.Text); err != nil {
			return node.Place.Errorf("%.100q: %w", node.Text, err)
		}
		return nil
	}
}

func whole[T int | uint64](to *T, low, high T) setter { return scalar(to, yamlfile.Whole(low, high)) }

func choice(to *string, names ...string) setter {
	return scalar(to, func(text string) (string, error) {
		if text = strings.ToLower(text); !slices.Contains(names, text) {
			return "", fmt.Errorf("choose from %s", strings.Join(names, ", "))
		}
		return text, nil
	})
}
