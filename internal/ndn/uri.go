package ndn

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
)

// maxURISize is more than the longest URI that String gives for a name within MaxNameSize.
const maxURISize = 5 * MaxNameSize

// labels are the words that stand for component types in a URI.
var labels = [...]struct {
	typ  uint64
	word string
}{
	{ComponentImplicitDigest, "sha256digest"},
	{ComponentParametersDigest, "params-sha256"},
	{ComponentSegment, "seg"},
	{ComponentByteOffset, "off"},
	{ComponentVersion, "v"},
	{ComponentTimestamp, "t"},
	{ComponentSequence, "seq"},
}

// ParseName reads a name such as /news/32=metadata/v=3, with or without the
// scheme "ndn:". It refuses one that encodes to more than MaxNameSize bytes.
func ParseName(uri string) (Name, error) {
	name, err := parsePath(trimScheme(uri))
	if err != nil {
		const shown = 80
		if len(uri) > shown {
			uri = uri[:shown] + "…"
		}
		return nil, fmt.Errorf("name %q: %w", uri, err)
	}
	return name, nil
}

// MustParseName is ParseName for a constant. It panics on an error.
func MustParseName(uri string) Name {
	name, err := ParseName(uri)
	if err != nil {
		panic(err)
	}
	return name
}

// trimScheme drops "ndn:" and the authority after it, which means nothing in NDN.
func trimScheme(uri string) string {
	scheme, path, found := strings.Cut(uri, ":")
	if !found || !strings.EqualFold(scheme, "ndn") {
		return uri
	}
	if authority, found := strings.CutPrefix(path, "//"); found {
		_, path, _ = strings.Cut(authority, "/")
		return "/" + path
	}
	return path
}

var errNameSize = fmt.Errorf("longer than the limit of %d encoded bytes", MaxNameSize)

func parsePath(path string) (Name, error) {
	if len(path) > maxURISize {
		return nil, errNameSize
	}
	path, found := strings.CutPrefix(path, "/")
	if !found {
		return nil, errors.New(`must begin with "/"`)
	}
	name := make(Name, 0, len(path)+8)
	for place := 1; path != ""; place++ {
		var text string
		text, path, _ = strings.Cut(path, "/")
		component, err := parseComponent(text)
		if err != nil {
			return nil, fmt.Errorf("component %d: %w", place, err)
		}
		if name = name.Append(component.Type, component.Value); len(name) > MaxNameSize {
			return nil, errNameSize
		}
	}
	// Clipped, so that two names appended to one prefix do not share memory.
	return name[:len(name):len(name)], nil
}

func parseComponent(text string) (Component, error) {
	word, valueText, typed := strings.Cut(text, "=")
	if !typed {
		return parseEscaped(ComponentGeneric, text)
	}
	for _, label := range labels {
		if label.word == word {
			return parseLabelled(label.typ, word, valueText)
		}
	}
	typ, err := strconv.ParseUint(word, 10, 16)
	if err != nil || typ == 0 {
		return Component{}, fmt.Errorf(`%.20q is not a component type (write a plain "=" as %%3D)`, word)
	}
	return parseEscaped(typ, valueText)
}

func parseLabelled(typ uint64, word, text string) (Component, error) {
	if isDigest(typ) {
		value, err := hex.DecodeString(text)
		if err != nil || len(value) != sha256.Size {
			return Component{}, fmt.Errorf("%s= needs 64 hexadecimal digits", word)
		}
		return Component{typ, value}, nil
	}
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return Component{}, fmt.Errorf("%s= needs a whole number below 2^64", word)
	}
	return NumberComponent(typ, number), nil
}

func parseEscaped(typ uint64, text string) (Component, error) {
	value, err := url.PathUnescape(text)
	if err != nil {
		return Component{}, errors.New(`"%" needs two hexadecimal digits (write a plain "%" as %25)`)
	}
	if strings.Trim(value, ".") == "" {
		var found bool
		if value, found = strings.CutPrefix(value, "..."); !found {
			return Component{}, errors.New(`is empty or only dots, so it needs three more ("..." is the empty component)`)
		}
	}
	if isDigest(typ) && len(value) != sha256.Size {
		return Component{}, errors.New("a digest needs 32 bytes")
	}
	return Component{typ, []byte(value)}, nil
}

// NumberComponent is a component that holds an integer, such as a segment number.
func NumberComponent(typ, number uint64) Component {
	component, _ := Name(nil).AppendNumber(typ, number).First()
	return component
}

// CutNumber splits off a last component of a given type that holds a number.
// If there is none, it returns the whole name.
func (n Name) CutNumber(typ uint64) (rest Name, number uint64, found bool) {
	if len(n) > 0 {
		if rest, last := n.Last(); last.Type == typ {
			if number, ok := ParseInteger(last.Value); ok {
				return rest, number, true
			}
		}
	}
	return n, 0, false
}

// String is the name's URI, without a scheme. ParseName reads it back exactly.
func (n Name) String() string {
	if len(n) == 0 {
		return "/"
	}
	uri := make([]byte, 0, 2*len(n))
	for component := range n.Components() {
		uri = component.appendURI(append(uri, '/'))
	}
	return string(uri)
}

func (c Component) appendURI(dst []byte) []byte {
	for _, label := range labels {
		if label.typ != c.Type {
			continue
		}
		if isDigest(c.Type) {
			return hex.AppendEncode(append(append(dst, label.word...), '='), c.Value)
		}
		// A padded integer is another name than the short one, so it keeps its bytes.
		if number, ok := ParseInteger(c.Value); ok && (len(c.Value) == 1 || number>>(4*len(c.Value)) != 0) {
			return strconv.AppendUint(append(append(dst, label.word...), '='), number, 10)
		}
	}
	if c.Type != ComponentGeneric {
		dst = append(strconv.AppendUint(dst, c.Type, 10), '=')
	}
	return appendEscaped(dst, c.Value)
}

func appendEscaped(dst, value []byte) []byte {
	const digits = "0123456789ABCDEF"
	onlyDots := true
	for _, b := range value {
		onlyDots = onlyDots && b == '.'
		if 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' || strings.IndexByte("-._~", b) >= 0 {
			dst = append(dst, b)
		} else {
			dst = append(dst, '%', digits[b>>4], digits[b&15])
		}
	}
	if onlyDots {
		dst = append(dst, "..."...)
	}
	return dst
}
