package nfdmgmt

import (
	"errors"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	typeControlResponse   = 101
	typeStatusCode        = 102
	typeStatusText        = 103
	typeControlParameters = 104
	typeFaceID            = 105
	typeCost              = 106
	typeFlags             = 108
	typeExpirationPeriod  = 109
	typeOrigin            = 111
)

// Origins of routes.
const (
	OriginApp    = 0
	OriginStatic = 255
)

const flagChildInherit = 1

// Parameters are a ControlParameters element. A nil field is absent; the name /
// is empty but not nil.
type Parameters struct {
	Name   ndn.Name
	FaceID *uint64
	Origin *uint64
	Cost   *uint64
	Flags  *uint64
	// ExpirationPeriod is in milliseconds.
	ExpirationPeriod *uint64
}

type integerField struct {
	typ   uint64
	value **uint64
}

// integers lists the integer fields in wire order.
func (p *Parameters) integers() []integerField {
	return []integerField{
		{typeFaceID, &p.FaceID},
		{typeOrigin, &p.Origin},
		{typeCost, &p.Cost},
		{typeFlags, &p.Flags},
		{typeExpirationPeriod, &p.ExpirationPeriod},
	}
}

// Append appends the ControlParameters element.
func (p Parameters) Append(dst []byte) []byte {
	var value []byte
	if p.Name != nil {
		value = ndn.AppendElement(value, ndn.TypeName, p.Name)
	}
	for _, field := range p.integers() {
		if *field.value != nil {
			value = ndn.AppendInteger(value, field.typ, **field.value)
		}
	}
	return ndn.AppendElement(dst, typeControlParameters, value)
}

// DecodeParameters reads a ControlParameters element. Name points into it. As
// in NFD, fields may come in any order, and unknown ones are skipped.
func DecodeParameters(element []byte) (Parameters, error) {
	fields, err := openElement(element, typeControlParameters)
	if err != nil {
		return Parameters{}, err
	}
	return decodeParameterFields(fields)
}

func decodeParameterFields(fields []byte) (Parameters, error) {
	var p Parameters
	for len(fields) > 0 {
		typ, value, rest, err := ndn.ReadElement(fields)
		if err == nil {
			err = p.set(typ, value)
		}
		if err != nil {
			return Parameters{}, fmt.Errorf("ControlParameters: %w", err)
		}
		fields = rest
	}
	return p, nil
}

func (p *Parameters) set(typ uint64, value []byte) (err error) {
	if typ == ndn.TypeName {
		if p.Name != nil {
			return errors.New("the name is repeated")
		}
		p.Name, err = ndn.DecodeName(value)
		return err
	}
	for _, field := range p.integers() {
		if field.typ == typ {
			number, ok := ndn.ParseInteger(value)
			if !ok || *field.value != nil {
				return fmt.Errorf("field %d is repeated or not an integer", typ)
			}
			*field.value = &number
		}
	}
	return nil
}

// openElement returns the value of an element that must have a type and fill b.
func openElement(b []byte, want uint64) ([]byte, error) {
	typ, value, rest, err := ndn.ReadElement(b)
	if err == nil && (typ != want || len(rest) > 0) {
		err = fmt.Errorf("want one element of type %d", want)
	}
	return value, err
}
