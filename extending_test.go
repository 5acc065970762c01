package freshet_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTheExtendingGuideWorks lays the guide's code over the source, and runs the tests that the new scheme gets.
func TestTheExtendingGuideWorks(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the router anew")
	}
	page, err := os.ReadFile("docs/extending.md")
	if err != nil {
		t.Fatal(err)
	}
	folder, replace := t.TempDir(), map[string]string{}
	write := func(name string, text []byte) string {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for _, block := range regexp.MustCompile("(?s)```go\r?\n// (\\S+)\r?\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		path, code := block[1], block[2]
		if !strings.HasPrefix(code, "package ") {
			code = withTableLine(t, path, code)
		}
		replace[path] = write(filepath.Base(path), []byte(code))
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "go", "test", "-v", "-vet=off", "-overlay", write("overlay.json", overlay),
		"-run", "^TestAlternate|^TestEveryPlacementKeeps/alternate", "./internal/placement").CombinedOutput()
	for _, want := range []string{"--- PASS: TestAlternate", "/alternate/strict"} {
		if err != nil || !strings.Contains(string(out), want) {
			t.Fatalf("want %q, got %v:\n%s", want, err, out)
		}
	}
}

// withTableLine returns a file's text with a line added to its table of strategies.
func withTableLine(t *testing.T, path, line string) string {
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	table := regexp.MustCompile(`(?s)var strategies = .*?\n}{.*?\n}`).FindIndex(source)
	if table == nil {
		t.Fatalf("%s has no table of strategies", path)
	}
	return string(source[:table[1]-1]) + line + string(source[table[1]-1:])
}
