package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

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

func (p Place) errorf(format string, args ...any) error {
	return &Error{Place: p, Cause: fmt.Errorf(format, args...)}
}

// Error is a fault in the user's input. Every error from Load is one.
type Error struct {
	Place
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("%v: %v", e.Place, e.Cause) }

func (e *Error) Unwrap() error { return e.Cause }

// fileError turns the failure to read a file into an Error.
func fileError(file string, err error) error {
	if e, ok := errors.AsType[*textfile.Error](err); ok {
		return &Error{Place: Place{File: e.File, Line: e.Line}, Cause: e.Err}
	}
	return &Error{Place: Place{File: file}, Cause: err}
}

// nearest returns the first of the names closest to word, if it is close enough
// to be what was meant.
func nearest(word string, names []string) (string, bool) {
	word = strings.ToLower(fmt.Sprintf("%.64s", word))
	best, bestDistance := "", max(2, len(word)/2)+1
	for _, name := range names {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(name)); d < bestDistance {
			best, bestDistance = name, d
		}
	}
	return best, best != ""
}

// suggest ends a message about an unknown word with the valid ones.
func suggest(word string, names []string) string {
	const maxListed = 15
	list := strings.Join(names[:min(len(names), maxListed)], ", ")
	if len(names) > maxListed {
		list += ", ..."
	}
	if name, ok := nearest(word, names); ok {
		return fmt.Sprintf("did you mean %q? (choose from %s)", name, list)
	}
	return "choose from " + list
}
