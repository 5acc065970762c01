package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

func TestStatusKeepsNamesText(t *testing.T) {
	var text strings.Builder
	err := writeStatus(&text, daemon.Status{
		Name:   "a\x1b[2J",
		Faces:  []daemon.FaceStatus{{ID: 1, Remote: "unix://\u202e\n\t"}},
		Leases: []daemon.LeaseStatus{{Prefix: "/news", TermMS: 2000}},
		Drops:  map[string]uint64{"looped": 0, "no_route": 3},
	})
	if err != nil || strings.ContainsAny(text.String(), "\x1b\u202e\t") {
		t.Errorf("%v: %q", err, text.String())
	}
	for _, want := range []string{`a\x1b[2J`, `unix://\u202e\n\t`, "  no_route 3\n", "lapsed  2s"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, text.String())
		}
	}
}

// TestEveryRouterFlagHasAKey goes by the manual's table, and has the decoder confirm each key.
func TestEveryRouterFlagHasAKey(t *testing.T) {
	page, err := os.ReadFile("../../docs/operating.md")
	if err != nil {
		t.Fatal(err)
	}
	newRouterCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Name == "config" || flag.Name == "check" {
			return
		}
		row := regexp.MustCompile("(?m)^\\| `--" + flag.Name + "(?: [^`]*)?` \\| `([a-z.-]+)` \\|").FindSubmatch(page)
		if row == nil {
			t.Errorf("the manual gives no key for --%s", flag.Name)
			return
		}
		path := filepath.Join(t.TempDir(), "router.yaml")
		if err := os.WriteFile(path, []byte("format: 1\n"+strings.Replace(string(row[1]), ".", ":\n  ", 1)+":\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := daemon.LoadSettings(path); err == nil || !strings.Contains(err.Error(), "has no value") {
			t.Errorf("--%s: the key %s gave %v", flag.Name, row[1], err)
		}
	})
}
