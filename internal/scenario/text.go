package scenario

import "strings"

// BuiltinText returns the file of one of Builtins.
func BuiltinText(name string) (string, error) { return readSource(name, true) }

// LoadText is Load for a scenario file's text.
func LoadText(name, text string, sets []string) (*Sweep, error) {
	sweep, err := parse(name, text, sets, nil)
	if err != nil {
		return nil, err
	}
	sweep.Name = name
	return sweep, nil
}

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
