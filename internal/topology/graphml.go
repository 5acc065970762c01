package topology

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var graphMLOpening = textfile.NewPattern(`^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)`)

// maxDefaults limits the keys with a default, each of which every element inherits.
const maxDefaults = 64

// graphML reads the format of graphml.graphdrawing.org, and the labels and places in yEd's markup.
type graphML struct {
	*builder
	document
	decoder  *xml.Decoder
	keyNames map[string]string
	defaults map[string][]value // by the kind of element
}

func readGraphML(b *builder, text string) error {
	r := graphML{builder: b, decoder: xml.NewDecoder(strings.NewReader(text)), keyNames: map[string]string{}, defaults: map[string][]value{}}
	// Whatever the file declares, its text is UTF-8 by now.
	r.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	found := false
	_, err := r.content(0, func(root xml.StartElement, depth int) error {
		if found = true; root.Name.Local != "graphml" {
			return fmt.Errorf("this is XML, but its root is <%.40s> rather than <graphml>", root.Name.Local)
		}
		return r.structure(&r.document.graph, depth)
	})
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		b.line, err = syntax.Line, errors.New(strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut short", 1))
	}
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case !found:
		return errors.New("the file ends before <graphml>")
	}
	return r.build(b)
}

// content reads to the end of the open element and returns its text. It hands
// each child to visit, which reads that child to its end.
func (r *graphML) content(depth int, visit func(child xml.StartElement, depth int) error) (string, error) {
	if depth > maxDepth {
		return "", errTooDeep
	}
	var text []byte
	for {
		r.line, _ = r.decoder.InputPos()
		token, err := r.decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			err = visit(token, depth+1)
		case xml.EndElement:
			return string(bytes.TrimSpace(text)), nil
		case xml.CharData:
			text = append(text, token...)
		case xml.Directive:
			if bytes.Contains(token, []byte("<!ENTITY")) {
				err = errors.New("it declares entities, which are not allowed")
			}
		}
		if err != nil {
			return "", err
		}
	}
}

func (r *graphML) skip(_ xml.StartElement, depth int) error {
	_, err := r.content(depth, r.skip)
	return err
}

func attr(e xml.StartElement, name string) string {
	if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return e.Attr[i].Value
	}
	return ""
}

// structure reads the content of the root, a graph, a node or an edge.
func (r *graphML) structure(owner *element, depth int) error {
	_, err := r.content(depth, func(child xml.StartElement, depth int) error {
		switch child.Name.Local {
		case "key":
			return r.key(child, depth)
		case "graph":
			owner.group, r.directed = true, r.directed || attr(child, "edgedefault") == "directed"
			return r.structure(&r.document.graph, depth)
		case "node":
			return r.element(child, depth, r.addNode)
		case "edge":
			return r.element(child, depth, r.addEdge)
		case "hyperedge":
			return errors.New("a hyperedge is no link between two routers; draw it as a node")
		case "data":
			key, line := attr(child, "key"), r.line
			text, err := r.content(depth, r.markup(owner))
			owner.values = append(owner.values, value{cmp.Or(r.keyNames[key], key), text, line})
			return err
		}
		return r.skip(child, depth)
	})
	return err
}

func (r *graphML) element(start xml.StartElement, depth int, add func(*element) error) error {
	e := &element{line: r.line, id: attr(start, "id"), source: attr(start, "source"), target: attr(start, "target")}
	if err := add(e); err != nil {
		return err
	}
	err := r.structure(e, depth)
	for _, v := range slices.Concat(r.defaults[start.Name.Local], r.defaults["all"]) {
		if e.get(v.name) == "" {
			e.values = append(e.values, v)
		}
	}
	return err
}

func (r *graphML) key(key xml.StartElement, depth int) error {
	name, kind := cmp.Or(attr(key, "attr.name"), attr(key, "id")), cmp.Or(attr(key, "for"), "all")
	r.keyNames[attr(key, "id")] = name
	_, err := r.content(depth, func(child xml.StartElement, depth int) error {
		text, err := r.content(depth, r.skip)
		if child.Name.Local == "default" && text != "" {
			if len(r.defaults[kind]) == maxDefaults {
				return fmt.Errorf("more than %d keys with a default", maxDefaults)
			}
			r.defaults[kind] = append(r.defaults[kind], value{name, text, r.line})
		}
		return err
	})
	return err
}

// markup returns a visitor that picks a label and a place out of yEd's shapes.
func (r *graphML) markup(owner *element) func(xml.StartElement, int) error {
	return func(e xml.StartElement, depth int) error {
		text, err := r.content(depth, r.markup(owner))
		switch e.Name.Local {
		case "NodeLabel":
			owner.values = append(owner.values, value{drawnLabel, text, r.line})
		case "Geometry":
			owner.values = append(owner.values, value{drawnX, attr(e, "x"), r.line}, value{drawnY, attr(e, "y"), r.line})
		}
		return err
	}
}
