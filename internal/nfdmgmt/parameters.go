package nfdmgmt

import (
	"fmt"
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	typeControlResponse   = 101
	typeStatusCode        = 102
	typeStatusText        = 103
	typeControlParameters = 104
	typeFaceID            = 105
	typeCost              = 106
	typeStrategy          = 107
	typeFlags             = 108
	typeExpirationPeriod  = 109
	typeOrigin            = 111
	typeMask              = 112
	typeURI               = 114
	typeLocalURI          = 129
	typeCapacity          = 131
	typeCount             = 132
	typePersistency       = 133
	typeMTU               = 137
)

// Parameters are a ControlParameters element. A nil field is absent; the name /
// is empty but not nil.
type Parameters struct {
	Name            ndn.Name
	FaceID          *uint64
	URI, LocalURI   *string
	Origin, Cost    *uint64
	Capacity, Count *uint64
	// Mask says which bits of Flags are meant.
	Flags, Mask *uint64
	Strategy    ndn.Name
	// ExpirationPeriod is in milliseconds.
	ExpirationPeriod *uint64
	Persistency, MTU *uint64
}

// fields lists them in wire order.
func (p *Parameters) fields() fields {
	return fields{
		{ndn.TypeName, nameValue{&p.Name}},
		{typeFaceID, integerValue{&p.FaceID}},
		{typeURI, textValue{&p.URI}},
		{typeLocalURI, textValue{&p.LocalURI}},
		{typeOrigin, integerValue{&p.Origin}},
		{typeCost, integerValue{&p.Cost}},
		{typeCapacity, integerValue{&p.Capacity}},
		{typeCount, integerValue{&p.Count}},
		{typeFlags, integerValue{&p.Flags}},
		{typeMask, integerValue{&p.Mask}},
		{typeStrategy, wrappedNameValue{&p.Strategy}},
		{typeExpirationPeriod, integerValue{&p.ExpirationPeriod}},
		{typePersistency, integerValue{&p.Persistency}},
		{typeMTU, integerValue{&p.MTU}},
	}
}

// Append appends the ControlParameters element.
func (p Parameters) Append(dst []byte) []byte {
	var value []byte
	for _, f := range p.fields() {
		if f.isSet() {
			value = f.append(value, f.typ)
		}
	}
	return ndn.AppendElement(dst, typeControlParameters, value)
}

// DecodeParameters reads a ControlParameters element. Its names point into it.
func DecodeParameters(element []byte) (Parameters, error) {
	value, err := openElement(element, typeControlParameters)
	if err != nil {
		return Parameters{}, err
	}
	return decodeParameterFields(value)
}

func decodeParameterFields(value []byte) (p Parameters, err error) {
	if err := p.fields().decode(value); err != nil {
		return Parameters{}, fmt.Errorf("ControlParameters: %w", err)
	}
	return p, nil
}

// fields are the optional children of an element.
type fields []field

type field struct {
	typ uint64
	fieldValue
}

type fieldValue interface {
	isSet() bool
	append(dst []byte, typ uint64) []byte
	parse(value []byte) bool
}

// decode takes them in any order and skips unknown ones, as NFD does.
func (fs fields) decode(b []byte) error {
	for len(b) > 0 {
		typ, value, rest, err := ndn.ReadElement(b)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(fs, func(f field) bool { return f.typ == typ })
		if i >= 0 && (fs[i].isSet() || !fs[i].parse(value)) {
			return fmt.Errorf("field %d is repeated or malformed", typ)
		}
		b = rest
	}
	return nil
}

type integerValue struct{ to **uint64 }

func (v integerValue) isSet() bool { return *v.to != nil }
func (v integerValue) append(dst []byte, typ uint64) []byte {
	return ndn.AppendInteger(dst, typ, **v.to)
}

func (v integerValue) parse(value []byte) bool {
	number, ok := ndn.ParseInteger(value)
	*v.to = &number
	return ok
}

type textValue struct{ to **string }

func (v textValue) isSet() bool { return *v.to != nil }
func (v textValue) append(dst []byte, typ uint64) []byte {
	return ndn.AppendElement(dst, typ, []byte(**v.to))
}

func (v textValue) parse(value []byte) bool {
	*v.to = new(string(value))
	return true
}

type nameValue struct{ to *ndn.Name }

func (v nameValue) isSet() bool                          { return *v.to != nil }
func (v nameValue) append(dst []byte, typ uint64) []byte { return ndn.AppendElement(dst, typ, *v.to) }

func (v nameValue) parse(value []byte) bool {
	name, err := ndn.DecodeName(value)
	*v.to = name
	return err == nil
}

// wrappedNameValue is a field that holds a whole Name element.
type wrappedNameValue nameValue

func (v wrappedNameValue) isSet() bool { return *v.to != nil }
func (v wrappedNameValue) append(dst []byte, typ uint64) []byte {
	return ndn.AppendElement(dst, typ, nameValue(v).append(nil, ndn.TypeName))
}

func (v wrappedNameValue) parse(value []byte) bool {
	name, err := openElement(value, ndn.TypeName)
	return err == nil && nameValue(v).parse(name)
}

// openElement returns the value of an element that must have a type and fill b.
func openElement(b []byte, want uint64) ([]byte, error) {
	typ, value, rest, err := ndn.ReadElement(b)
	if err == nil && (typ != want || len(rest) > 0) {
		err = fmt.Errorf("want one element of type %d", want)
	}
	return value, err
}

func valueOr[T any](field *T, absent T) T {
	if field == nil {
		return absent
	}
	return *field
}
