package daemon

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// The parser's time and memory grow with the square of a file's depth and of its keys.
const (
	maxConfigSize    = 256 << 10
	maxConfigDepth   = 16
	maxConfigEntries = 10_000
	maxConfigKey     = 64
)

// setter stores a YAML value. Its error is a *textfile.Error that lacks the file's name.
type setter func(ast.Node) error

func faultAt(t *token.Token, format string, args ...any) error {
	fault := &textfile.Error{Err: fmt.Errorf(format, args...)}
	if t != nil && t.Position != nil {
		fault.Line = t.Position.Line
	}
	return fault
}

// parseDocument returns the body of a text's only document, or nil if it has none.
func parseDocument(text string) (body ast.Node, err error) {
	tokens := lexer.Tokenize(text)
	if err := checkTokens(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, faultAt(syntax.GetToken(), "invalid YAML: %.200s", syntax.GetMessage())
	} else if err != nil {
		return nil, faultAt(nil, "invalid YAML: %w", err)
	}
	for _, document := range file.Docs {
		if document.Body == nil || document.Body.Type() == ast.DirectiveType {
			continue
		}
		if body != nil {
			return nil, faultAt(document.Body.GetToken(), "a second YAML document; a file describes one router")
		}
		body = document.Body
	}
	return body, nil
}

func checkTokens(tokens token.Tokens) error {
	brackets, dashes, entries := 0, 0, 0
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		case token.SequenceEntryType:
			if entries, dashes = entries+1, dashes+1; t.PreviousType() != t.Type || t.Prev.Position.Line != t.Position.Line {
				dashes = 1
			}
		case token.MappingValueType:
			if entries++; t.Prev != nil && len(t.Prev.Value) > maxConfigKey {
				return faultAt(t, "a key is longer than %d bytes", maxConfigKey)
			}
		case token.AnchorType, token.AliasType, token.TagType, token.MappingKeyType, token.MergeKeyType:
			return faultAt(t, "YAML's %.40q has no use here; quote it if it is text", t.Value)
		}
		if max(brackets, dashes) > maxConfigDepth {
			return faultAt(t, "nested more than %d deep", maxConfigDepth)
		}
		if entries > maxConfigEntries {
			return faultAt(t, "more than %d keys and items", maxConfigEntries)
		}
	}
	return nil
}

// keys are what a mapping may hold.
type keys map[string]setter

func (k keys) set(node ast.Node) error {
	names := slices.Sorted(maps.Keys(k))
	mapping, ok := node.(*ast.MappingNode)
	if !ok {
		return faultAt(node.GetToken(), "expected keys and values, from %s", strings.Join(names, ", "))
	}
	for _, pair := range mapping.Values {
		key := pair.Key.GetToken()
		set := k[key.Value]
		if set == nil {
			return faultAt(key, "unknown key %q; the nearest is %q (choose from %s)", key.Value, nearest(key.Value, names), strings.Join(names, ", "))
		}
		if pair.Value.Type() == ast.NullType {
			return faultAt(key, "%s has no value", key.Value)
		}
		if err := set(pair.Value); err != nil {
			return err
		}
	}
	return nil
}

func nearest(word string, names []string) string {
	word = strings.ToLower(word)
	return slices.MinFunc(names, func(a, b string) int {
		return levenshtein.ComputeDistance(word, a) - levenshtein.ComputeDistance(word, b)
	})
}

// each takes a list, or one item without the brackets.
func each(set setter) setter {
	return func(node ast.Node) error {
		list, ok := node.(*ast.SequenceNode)
		if !ok {
			return set(node)
		}
		for _, item := range list.Values {
			if err := set(item); err != nil {
				return err
			}
		}
		return nil
	}
}

// scalar stores a single value, as parse reads it.
func scalar[T any](to *T, parse func(string) (T, error)) setter {
	return func(node ast.Node) (err error) {
		if _, ok := node.(ast.ScalarNode); !ok || node.Type() == ast.NullType || node.Type() == ast.LiteralType {
			return faultAt(node.GetToken(), "expected a single value on one line")
		}
		text := node.GetToken().Value
		if *to, err = parse(text); err != nil {
			return faultAt(node.GetToken(), "%.100q: %w", text, err)
		}
		return nil
	}
}

func whole[T int | uint64](to *T, low, high T) setter {
	return scalar(to, func(text string) (T, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n < uint64(low) || n > uint64(high) {
			return 0, fmt.Errorf("expected a whole number from %d to %d", low, high)
		}
		return T(n), nil
	})
}

func period(to *time.Duration, low, high time.Duration) setter {
	return scalar(to, func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(text)
		if err != nil || d < low || d > high {
			return 0, fmt.Errorf("expected a duration from %v to %v, with a unit (us, ms, s, m or h)", low, high)
		}
		return d, nil
	})
}

func choice(to *string, names ...string) setter {
	return scalar(to, func(text string) (string, error) {
		if text = strings.ToLower(text); !slices.Contains(names, text) {
			return "", fmt.Errorf("choose from %s", strings.Join(names, ", "))
		}
		return text, nil
	})
}
