package textfile

import (
	"regexp"
	"sync"
)

// Pattern gives a regular expression.
type Pattern func() *regexp.Regexp

// NewPattern is regexp.MustCompile, put off until first use. A command needs few
// of the patterns in the program, and compiling all would take milliseconds at every start.
func NewPattern(expression string) Pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
