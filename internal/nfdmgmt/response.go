package nfdmgmt

import (
	"errors"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Status codes.
const (
	StatusOK             = 200
	StatusMalformed      = 400
	StatusUnauthorized   = 403
	StatusNoSuchStrategy = 404
	StatusUnacceptable   = 406
	StatusFaceExists     = 409
	StatusNoSuchFace     = 410
	StatusPrefixTooLong  = 414
	StatusUnsupported    = 501
	StatusNoRoom         = 503
	StatusCannotConnect  = 504
)

// Response is a ControlResponse element.
type Response struct {
	Status     uint64
	Text       string
	Parameters *Parameters
}

// Append appends the ControlResponse element.
func (r Response) Append(dst []byte) []byte {
	value := ndn.AppendInteger(nil, typeStatusCode, r.Status)
	value = ndn.AppendElement(value, typeStatusText, []byte(r.Text))
	if r.Parameters != nil {
		value = r.Parameters.Append(value)
	}
	return ndn.AppendElement(dst, typeControlResponse, value)
}

// DecodeResponse reads the content of a command's reply. A name in it points into content.
func DecodeResponse(content []byte) (Response, error) {
	fields, err := openElement(content, typeControlResponse)
	if err != nil {
		return Response{}, fmt.Errorf("ControlResponse: %w", err)
	}
	var r Response
	typ, value, fields, err := ndn.ReadElement(fields)
	var ok bool
	if r.Status, ok = ndn.ParseInteger(value); err != nil || typ != typeStatusCode || !ok {
		return Response{}, errors.New("ControlResponse: the status code is missing")
	}
	if typ, value, fields, err = ndn.ReadElement(fields); err != nil || typ != typeStatusText {
		return Response{}, errors.New("ControlResponse: the status text is missing")
	}
	if r.Text = string(value); len(fields) == 0 {
		return r, nil
	}
	if typ, value, _, err = ndn.ReadElement(fields); err == nil && typ == typeControlParameters {
		r.Parameters = new(Parameters)
		*r.Parameters, err = decodeParameterFields(value)
	}
	if err != nil {
		return Response{}, fmt.Errorf("ControlResponse: %w", err)
	}
	return r, nil
}
