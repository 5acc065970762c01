package experiment

import (
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// plainWord may not start with "=", which zsh would expand.
var plainWord = textfile.NewPattern(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// ShellLine writes a command so that a POSIX shell reads its words back as they are.
func ShellLine(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord().MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
