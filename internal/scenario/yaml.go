package scenario

import (
	"errors"
	"fmt"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Limits on YAML text.
const (
	maxFileSize  = 1 << 20
	maxDepth     = 10
	maxKeyLength = 64
	maxKeys      = 1000    // keys and anchors
	maxValues    = 200_000 // with aliases expanded
)

type kind int

const (
	null kind = iota
	scalar
	list
	mapping
)

// node is a YAML value. Scalars stay text until a key gives them a type, so
// that routers may be called 007 or no.
type node struct {
	place   Place
	kind    kind
	text    string
	items   []*node
	entries []entry
	size    int // nodes in all, with aliases expanded
}

type entry struct{ key, value *node }

// String describes the node for an error message.
func (n *node) String() string {
	return [...]string{null: "nothing", scalar: fmt.Sprintf("%.60q", n.text), list: "a list", mapping: "a mapping"}[n.kind]
}

// yamlReader reads one document.
type yamlReader struct {
	origin  Place
	anchors map[string]*node
}

func parseYAML(text string, origin Place) (*node, error) {
	r := yamlReader{origin: origin, anchors: map[string]*node{}}
	if len(text) > maxFileSize {
		return nil, origin.errorf("too large: the limit is %d MiB", maxFileSize>>20)
	}
	tokens := lexer.Tokenize(text)
	if err := r.checkLimits(tokens); err != nil {
		return nil, err
	}
	// Repeated keys are found later, where cache.size and cache: {size} are one.
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, r.place(syntax.GetToken()).errorf("invalid YAML: %.200s", syntax.GetMessage())
	} else if err != nil {
		return nil, origin.errorf("invalid YAML: %w", err)
	}
	var body ast.Node
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if body != nil {
			return nil, r.place(doc.Body.GetToken()).errorf("a second YAML document; a file holds one scenario")
		}
		body = doc.Body
	}
	return r.convert(body)
}

func (r *yamlReader) place(t *token.Token) Place {
	p := r.origin
	if t != nil && t.Position != nil && p.Flag == "" {
		p.Line, p.Column = t.Position.Line, t.Position.Column
	}
	return p
}

// checkLimits runs before the parser, whose time and memory grow with the square
// of the depth, of the number of keys and of the number of empty items.
func (r *yamlReader) checkLimits(tokens token.Tokens) error {
	var seen shape
	for _, t := range tokens {
		seen.add(t)
		switch {
		case t.Type == token.TagType || t.Type == token.MappingKeyType || t.Type == token.MergeKeyType:
			return r.place(t).errorf("YAML's %.40q has no use in a scenario; quote it if it is text", t.Value)
		case t.NextType() == token.MappingValueType && len(t.Value) > maxKeyLength:
			return r.place(t).errorf("a key is longer than %d bytes", maxKeyLength)
		case len(seen.indents)+len(seen.brackets) > maxDepth:
			return r.place(t).errorf("nested more than %d deep", maxDepth)
		case seen.keys > maxKeys:
			return r.place(t).errorf("more than %d keys, anchors and empty items", maxKeys)
		case seen.items > maxValues:
			return r.place(t).errorf("more than %d values", maxValues)
		}
	}
	return nil
}

// shape follows the structure of a document through its tokens.
type shape struct {
	indents     []int        // columns of the open blocks
	brackets    []token.Type // the open ones
	previous    token.Type   // comments aside
	keys, items int
}

func (s *shape) add(t *token.Token) {
	inBraces := len(s.brackets) > 0 && s.brackets[len(s.brackets)-1] == token.MappingStartType
	switch t.Type {
	case token.CommentType:
		return
	case token.SequenceStartType, token.MappingStartType:
		s.brackets = append(s.brackets, t.Type)
		if t.Type == token.MappingStartType {
			s.keys++
		}
	case token.SequenceEndType, token.MappingEndType:
		s.brackets = s.brackets[:max(0, len(s.brackets)-1)]
	case token.CollectEntryType:
		// In braces a key needs no colon, so keys are counted by what precedes them.
		if s.items++; inBraces {
			s.keys++
		}
	case token.SequenceEntryType:
		s.openBlock(t)
		if s.items++; s.previous == token.SequenceEntryType {
			s.keys++
		}
	case token.AnchorType:
		s.keys++
	case token.MappingValueType:
		if !inBraces && t.Prev != nil {
			s.openBlock(t.Prev)
			s.keys++
		}
	}
	s.previous = t.Type
}

func (s *shape) openBlock(t *token.Token) {
	if len(s.brackets) > 0 {
		return
	}
	for len(s.indents) > 0 && s.indents[len(s.indents)-1] >= t.Position.Column {
		s.indents = s.indents[:len(s.indents)-1]
	}
	s.indents = append(s.indents, t.Position.Column)
}

func (r *yamlReader) convert(from ast.Node) (*node, error) {
	if from == nil {
		return &node{place: r.origin, size: 1}, nil
	}
	n := &node{place: r.place(from.GetToken()), size: 1}
	var err error
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		n, err = r.convert(from.Value)
		r.anchors[from.Name.GetToken().Value] = n
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, n.place.errorf("the alias *%.60s has no anchor before it", name)
		}
		n = r.anchors[name]
	case *ast.SequenceNode:
		err = r.fillList(n, from)
	case *ast.MappingNode:
		err = r.fillMapping(n, from.Values)
	case *ast.MappingValueNode:
		err = r.fillMapping(n, []*ast.MappingValueNode{from})
	case *ast.LiteralNode:
		n.kind, n.text = scalar, from.Value.Value
	case ast.ScalarNode:
		n.kind, n.text = scalar, from.GetToken().Value
	default:
		err = n.place.errorf("invalid YAML: unexpected %v", from.Type())
	}
	if err == nil && n.size > maxValues {
		err = n.place.errorf("more than %d values, with aliases expanded", maxValues)
	}
	return n, err
}

func (r *yamlReader) fillList(n *node, from *ast.SequenceNode) error {
	n.kind = list
	for _, value := range from.Values {
		item, err := r.convert(value)
		if err != nil {
			return err
		}
		n.items = append(n.items, item)
		n.size += item.size
	}
	return nil
}

func (r *yamlReader) fillMapping(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapping
	for _, pair := range pairs {
		key, err := r.convert(pair.Key)
		if err != nil {
			return err
		}
		if key.kind != scalar {
			return key.place.errorf("expected a key, found %v", key)
		}
		value, err := r.convert(pair.Value)
		if err != nil {
			return err
		}
		n.entries = append(n.entries, entry{key, value})
		n.size += value.size
	}
	return nil
}
