package yamlfile

import (
	"fmt"
	"math"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the first of the names closest to word, and whether it is
// close enough to be what was meant.
func Nearest(word string, names []string) (best string, likely bool) {
	word = strings.ToLower(fmt.Sprintf("%.64s", word))
	bestDistance := math.MaxInt
	for _, name := range names {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(name)); d < bestDistance {
			best, bestDistance = name, d
		}
	}
	return best, bestDistance <= max(2, len(word)/2)
}

// Suggest ends a message about an unknown word with the valid ones.
func Suggest(word string, names []string) string {
	const maxListed = 15
	list := strings.Join(names[:min(len(names), maxListed)], ", ")
	if len(names) > maxListed {
		list += ", ..."
	}
	if name, ok := Nearest(word, names); ok {
		return fmt.Sprintf("did you mean %q? (choose from %s)", name, list)
	}
	return "choose from " + list
}
