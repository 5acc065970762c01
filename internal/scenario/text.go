package scenario

import "strings"

// BuiltinText returns the file of one of Builtins.
func BuiltinText(name string) (string, error) { return readSource(name, true) }

// Summary returns the first sentence of the comment that opens a scenario file.
func Summary(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		comment, isComment := strings.CutPrefix(line, "#")
		if !isComment {
			break
		}
		for word := range strings.FieldsSeq(comment) {
			if word != "al." && strings.HasSuffix(word, ".") {
				return strings.Join(append(words, strings.TrimSuffix(word, ".")), " ")
			}
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}
