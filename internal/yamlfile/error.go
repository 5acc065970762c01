package yamlfile

import (
	"errors"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Place is where something was written: in a file, or in a flag.
type Place struct {
	File         string
	Line, Column int    // from 1; 0 if not known
	Flag         string // as in `--set cache.size=5`; empty for a file
}

func (p Place) String() string {
	switch {
	case p.Flag != "":
		return fmt.Sprintf("%.100s", p.Flag)
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Errorf returns an *Error at p.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{Place: p, Cause: fmt.Errorf(format, args...)}
}

// Error is a fault in the user's input.
type Error struct {
	Place
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("%v: %v", e.Place, e.Cause) }

func (e *Error) Unwrap() error { return e.Cause }

// FileError turns the failure to read a file into an Error.
func FileError(file string, err error) error {
	if e, ok := errors.AsType[*textfile.Error](err); ok {
		return &Error{Place: Place{File: e.File, Line: e.Line}, Cause: e.Err}
	}
	return &Error{Place: Place{File: file}, Cause: err}
}
