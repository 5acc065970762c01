package scenario

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

// Value is what a key was set to: a number, a text or a list of names. Durations
// and bandwidths are texts, as the user wrote them.
type Value struct {
	text   string
	number bool
	names  []string // not nil for a list
	yaml   string   // reads back to the same setting from any folder
}

func numberValue(text string) Value { return Value{text: text, number: true, yaml: text} }

func textValue(text string) Value { return Value{text: text, yaml: yamlText(text)} }

func listValue(names []string) Value {
	items := make([]string, len(names))
	for i, name := range names {
		items[i] = yamlText(name)
	}
	return Value{text: "[" + strings.Join(names, ", ") + "]", names: names, yaml: "[" + strings.Join(items, ", ") + "]"}
}

// String gives the value for a table.
func (v Value) String() string { return v.text }

// MarshalJSON gives a number, a string or an array of strings.
func (v Value) MarshalJSON() ([]byte, error) {
	switch {
	case v.number:
		return []byte(v.text), nil
	case v.names != nil:
		return json.Marshal(v.names)
	}
	return json.Marshal(v.text)
}

// mappingValue gathers a mapping, which results give as text.
type mappingValue struct{ keys, text, yaml []string }

func (m *mappingValue) add(key string, v Value) {
	m.keys, m.text, m.yaml = append(m.keys, key), append(m.text, key+": "+v.text), append(m.yaml, yamlText(key)+": "+v.yaml)
}

func (m *mappingValue) value() Value {
	return Value{text: "{" + strings.Join(m.text, ", ") + "}", yaml: "{" + strings.Join(m.yaml, ", ") + "}"}
}

var plainText = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

// yamlText quotes text unless it is plainly safe. Go's escapes are all YAML's too.
func yamlText(text string) string {
	if plainText.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}
