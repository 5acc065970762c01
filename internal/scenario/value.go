package scenario

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Value is what a key was set to: a number, a truth, a text or a list of names. Durations
// and bandwidths are texts, as the user wrote them.
type Value struct {
	text    string
	number  bool
	isTruth bool
	names   []string // not nil for a list
	yaml    string   // reads back to the same setting from any folder
	unit    string   // of amount, for a duration or a bandwidth
	amount  float64
}

func numberValue(text string) Value { return Value{text: text, number: true, yaml: text} }

func truthValue(truth bool) Value {
	text := strconv.FormatBool(truth)
	return Value{text: text, isTruth: true, yaml: text}
}

func textValue(text string) Value { return Value{text: text, yaml: yamlText(text)} }

// TextValue labels a row of results that no scenario's key describes.
func TextValue(text string) Value { return textValue(text) }

// WholeValue is TextValue for a number.
func WholeValue[T int | int64 | uint64](n T) Value { return numberValue(fmt.Sprint(n)) }

func listValue(names []string) Value {
	items := make([]string, len(names))
	for i, name := range names {
		items[i] = yamlText(name)
	}
	return Value{text: "[" + strings.Join(names, ", ") + "]", names: names, yaml: "[" + strings.Join(items, ", ") + "]"}
}

// String gives the value for a table.
func (v Value) String() string { return v.text }

// MarshalJSON gives a number, a boolean, a string or an array of strings.
func (v Value) MarshalJSON() ([]byte, error) {
	switch {
	case v.number || v.isTruth:
		return []byte(v.text), nil
	case v.names != nil:
		return json.Marshal(v.names)
	}
	return json.Marshal(v.text)
}

// UnmarshalJSON reads what MarshalJSON gives.
func (v *Value) UnmarshalJSON(data []byte) (err error) {
	var (
		text   string
		names  []string
		number json.Number
	)
	switch data[0] {
	case '"':
		err = json.Unmarshal(data, &text)
		*v = textValue(text)
	case 't', 'f':
		*v = truthValue(data[0] == 't')
	case '[':
		err = json.Unmarshal(data, &names)
		*v = listValue(names)
	default:
		err = json.Unmarshal(data, &number)
		*v = numberValue(number.String())
	}
	return err
}

func measuredValue(text string, amount float64, unit string) Value {
	v := textValue(text)
	v.amount, v.unit = amount, unit
	return v
}

// UnitOf returns "s" for a key that takes a duration, "bps" for one that takes a bandwidth, and otherwise "".
func UnitOf(key string) string {
	return cmp.Or(valueOf(key, "1s").unit, valueOf(key, "1Mbps").unit)
}

// InUnits gives a key's value as a number of UnitOf(key). `never` and `unlimited` have none.
func InUnits(key string, v Value) (amount float64, ok bool) {
	v = valueOf(key, v.text)
	return v.amount, v.unit != ""
}

// valueOf is the zero Value if there is no such key, or it does not take the text.
func valueOf(key, text string) Value {
	if k := keyNamed(key); k != nil {
		if a, err := k.assign(scalarNode(text)); err == nil {
			return a.value
		}
	}
	return Value{}
}

// mappingValue gathers a mapping, which results give as text.
type mappingValue struct{ keys, text, yaml []string }

func (m *mappingValue) add(key string, v Value) {
	m.keys, m.text, m.yaml = append(m.keys, key), append(m.text, key+": "+v.text), append(m.yaml, yamlText(key)+": "+v.yaml)
}

func (m *mappingValue) value() Value {
	return Value{text: "{" + strings.Join(m.text, ", ") + "}", yaml: "{" + strings.Join(m.yaml, ", ") + "}"}
}

var plainText = textfile.NewPattern(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

// yamlText quotes text unless it is plainly safe. Go's escapes are all YAML's too.
func yamlText(text string) string {
	if plainText().MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}
