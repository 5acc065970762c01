package topology

import (
	"errors"
	"fmt"
	"html"
	"strings"
	"unicode"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var (
	gmlOpening = textfile.NewPattern(`(?i)^(\w+\s+("[^"]*"|[\d.]+)\s+(#.*\n)?)*graph\s*\[`)
	gmlKey     = textfile.NewPattern(`^[\pL_][\pL\pN_.-]*$`)
)

// gml reads Himsolt's Graph Modelling Language: keys, each with a number, a string
// or a bracketed list of more keys.
type gml struct {
	*builder
	document
	rest string
}

func readGML(b *builder, text string) error {
	r := gml{builder: b, rest: text}
	b.line = 1
	if err := r.list("", &element{}, 0); err != nil {
		return err
	}
	r.directed = r.document.graph.get("directed") == "1"
	return r.build(b)
}

// list reads the pairs of the list with the given key, whose values go to owner.
func (r *gml) list(name string, owner *element, depth int) error {
	if depth > maxDepth {
		return errTooDeep
	}
	opened := r.line
	for {
		key, err := r.token()
		switch {
		case err != nil:
			return err
		case key == "" && depth > 0:
			return fmt.Errorf("the file is cut short: the %.40s on line %d is never closed", name, opened)
		case key == "" || key == "]" && depth > 0:
			return nil
		case !gmlKey().MatchString(key):
			return fmt.Errorf("%.40q where a key should be", key)
		}
		text, err := r.token()
		switch key = strings.ToLower(key); {
		case err != nil:
		case text == "":
			err = fmt.Errorf("the file is cut short after %.40q", key)
		case text == "]":
			err = fmt.Errorf("%.40q has no value", key)
		case text == "[":
			err = r.sublist(name, key, owner, depth+1)
		case name != "graphics":
			owner.values = append(owner.values, value{key, strings.TrimSpace(html.UnescapeString(strings.Trim(text, `"`))), r.line})
		case key == "x" || key == "y":
			owner.values = append(owner.values, value{"drawn " + key, strings.Trim(text, `"`), r.line})
		}
		if err != nil {
			return err
		}
	}
}

func (r *gml) sublist(parent, key string, owner *element, depth int) error {
	switch {
	case depth == 1 && key == "graph":
		return r.list(key, &r.document.graph, depth)
	case parent == "node" && key == "graphics":
		return r.list(key, owner, depth)
	}
	e := &element{line: r.line}
	if err := r.list(key, e, depth); err != nil || parent != "graph" {
		return err
	}
	switch key {
	case "node":
		e.id, e.group = e.get("id"), e.get("isGroup") == "1"
		return r.addNode(e)
	case "edge":
		e.source, e.target = e.get("source"), e.get("target")
		return r.addEdge(e)
	}
	return nil
}

// token returns a bracket, a word, or a string with its quotes; at the end, nothing.
func (r *gml) token() (string, error) {
	for {
		start := strings.TrimLeftFunc(r.rest, unicode.IsSpace)
		if start == "" {
			return "", nil
		}
		r.take(len(r.rest) - len(start))
		switch r.rest[0] {
		case '#':
			comment, _, _ := strings.Cut(r.rest, "\n")
			r.take(len(comment))
		case '[', ']':
			return r.take(1), nil
		case '"':
			inside, _, closed := strings.Cut(r.rest[1:], `"`)
			if !closed {
				return "", errors.New("a quote is never closed")
			}
			return r.take(len(inside) + 2), nil
		default:
			end := strings.IndexFunc(r.rest, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`[]"`, c) })
			if end < 0 {
				end = len(r.rest)
			}
			return r.take(end), nil
		}
	}
}

func (r *gml) take(n int) (taken string) {
	taken, r.rest = r.rest[:n], r.rest[n:]
	r.line += strings.Count(taken, "\n")
	return taken
}
