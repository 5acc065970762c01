package topology

import (
	"embed"
	"errors"
	"slices"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// MaxFileSize is the limit on a topology file, in bytes.
const MaxFileSize = 128 << 20

// Causes of a failure to load, for errors.Is. A missing file is fs.ErrNotExist.
var (
	ErrEmpty     = errors.New("empty topology: it names no router")
	ErrMalformed = errors.New("malformed edge list")
)

//go:embed builtin/*.txt
var builtinFiles embed.FS

// Builtins returns the names of the built-in topologies.
func Builtins() []string { return []string{"abilene", "geant", "single"} }

// Load returns a built-in topology, or reads one from a file. The notes tell the
// user what was skipped or merged. Faults in a file are *textfile.Error.
func Load(source string) (g *Graph, notes []string, err error) {
	if slices.Contains(Builtins(), source) {
		text, err := builtinFiles.ReadFile("builtin/" + source + ".txt")
		if err != nil {
			return nil, nil, err
		}
		return parseEdgeList(source, string(text))
	}
	text, err := textfile.Read(source, MaxFileSize)
	if err != nil {
		return nil, nil, err
	}
	return parseEdgeList(source, text)
}
