package yamlfile

import (
	"github.com/goccy/go-yaml/token"
)

const (
	maxKeyLength = 64
	maxValues    = 200_000 // with aliases expanded
)

// checkLimits runs before the parser, whose time and memory grow with the square
// of the depth, of the number of keys and of the number of empty items.
func (r *reader) checkLimits(tokens token.Tokens) error {
	var seen shape
	for _, t := range tokens {
		seen.add(t)
		switch {
		case r.refuses(t.Type):
			return r.place(t).Errorf("YAML's %.40q has no use in a %s; quote it if it is text", t.Value, r.Subject)
		case t.NextType() == token.MappingValueType && len(t.Value) > maxKeyLength:
			return r.place(t).Errorf("a key is longer than %d bytes", maxKeyLength)
		case len(seen.indents)+len(seen.brackets) > r.MaxDepth:
			return r.place(t).Errorf("nested more than %d deep", r.MaxDepth)
		case seen.keys > r.MaxKeys:
			return r.place(t).Errorf("more than %d keys, anchors and empty items", r.MaxKeys)
		case seen.items > maxValues:
			return r.place(t).Errorf("more than %d values", maxValues)
		}
	}
	return nil
}

func (d Dialect) refuses(t token.Type) bool {
	if t == token.AnchorType || t == token.AliasType {
		return !d.Aliases
	}
	return t == token.TagType || t == token.MappingKeyType || t == token.MergeKeyType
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
