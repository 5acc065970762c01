package yamlfile

import (
	"errors"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Dialect is the YAML that one kind of file may use.
type Dialect struct {
	Subject      string // what a file holds, as in "scenario"
	MaxSize      int    // in bytes
	MaxDepth     int
	MaxKeys      int  // keys, anchors and empty items
	Aliases      bool // anchors and aliases are allowed
	RepeatedKeys bool // left for the caller to find
}

// reader reads one document.
type reader struct {
	Dialect
	origin  Place
	anchors map[string]*Node
}

// Parse reads the only document of a text from origin; an empty text is Null.
// Errors are *Error.
func (d Dialect) Parse(text string, origin Place) (*Node, error) {
	r := reader{Dialect: d, origin: origin, anchors: map[string]*Node{}}
	if len(text) > d.MaxSize {
		return nil, origin.Errorf("too large: the limit is %g MiB", float64(d.MaxSize)/(1<<20))
	}
	tokens := lexer.Tokenize(text)
	if err := r.checkLimits(tokens); err != nil {
		return nil, err
	}
	var options []parser.Option
	if d.RepeatedKeys {
		options = append(options, parser.AllowDuplicateMapKey())
	}
	file, err := parser.Parse(tokens, 0, options...)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, r.place(syntax.GetToken()).Errorf("invalid YAML: %.200s", syntax.GetMessage())
	} else if err != nil {
		return nil, origin.Errorf("invalid YAML: %w", err)
	}
	var body ast.Node
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if body != nil {
			return nil, r.place(doc.Body.GetToken()).Errorf("a second YAML document; a file holds one %s", d.Subject)
		}
		body = doc.Body
	}
	return r.convert(body)
}

func (r *reader) place(t *token.Token) Place {
	p := r.origin
	if t != nil && t.Position != nil && p.Flag == "" {
		p.Line, p.Column = t.Position.Line, t.Position.Column
	}
	return p
}

func (r *reader) convert(from ast.Node) (*Node, error) {
	if from == nil {
		return &Node{Place: r.origin, size: 1}, nil
	}
	n := &Node{Place: r.place(from.GetToken()), size: 1}
	var err error
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		n, err = r.convert(from.Value)
		r.anchors[from.Name.GetToken().Value] = n
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, n.Place.Errorf("the alias *%.60s has no anchor before it", name)
		}
		n = r.anchors[name]
	case *ast.SequenceNode:
		err = r.fillList(n, from)
	case *ast.MappingNode:
		err = r.fillMapping(n, from.Values)
	case *ast.MappingValueNode:
		err = r.fillMapping(n, []*ast.MappingValueNode{from})
	case *ast.LiteralNode:
		n.Kind, n.Text = Scalar, from.Value.Value
	case ast.ScalarNode:
		n.Kind, n.Text = Scalar, from.GetToken().Value
	default:
		err = n.Place.Errorf("invalid YAML: unexpected %v", from.Type())
	}
	if err == nil && n.size > maxValues {
		err = n.Place.Errorf("more than %d values, with aliases expanded", maxValues)
	}
	return n, err
}

func (r *reader) fillList(n *Node, from *ast.SequenceNode) error {
	n.Kind = List
	for _, value := range from.Values {
		item, err := r.convert(value)
		if err != nil {
			return err
		}
		n.Items = append(n.Items, item)
		n.size += item.size
	}
	return nil
}

func (r *reader) fillMapping(n *Node, pairs []*ast.MappingValueNode) error {
	n.Kind = Mapping
	for _, pair := range pairs {
		key, err := r.convert(pair.Key)
		if err != nil {
			return err
		}
		if key.Kind != Scalar {
			return key.Place.Errorf("expected a key, found %v", key)
		}
		value, err := r.convert(pair.Value)
		if err != nil {
			return err
		}
		n.Entries = append(n.Entries, Entry{key, value})
		n.size += value.size
	}
	return nil
}
