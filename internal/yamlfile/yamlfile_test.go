package yamlfile

import (
	"strings"
	"testing"
	"time"
)

func TestADialectDecidesWhatIsRefused(t *testing.T) {
	narrow := Dialect{Subject: "test", MaxSize: 1 << 18, MaxDepth: 2, MaxKeys: 3}
	wide := Dialect{Subject: "test", MaxSize: 1 << 20, MaxDepth: 3, MaxKeys: 4, Aliases: true, RepeatedKeys: true}
	for text, want := range map[string]string{
		"a: &x 1\nb: *x":             `f:1:4: YAML's "&" has no use in a test`,
		"a: 1\na: 2":                 "f:2:1: invalid YAML",
		"a:\n b:\n  c: 1":            "f:3:4: nested more than 2 deep",
		"{a, b, c, d}":               "more than 3 keys",
		strings.Repeat("#", 1<<18+1): "f: too large: the limit is 0.25 MiB",
	} {
		if _, err := narrow.Parse(text, Place{File: "f"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
		if _, err := wide.Parse(text, Place{File: "f"}); err != nil {
			t.Errorf("%.30q: %v", text, err)
		}
	}
}

func TestNearest(t *testing.T) {
	for word, want := range map[string]bool{"SZIE": true, "sqqqqq": false} {
		if name, likely := Nearest(word, []string{"replacement", "size"}); name != "size" || likely != want {
			t.Errorf("%s: got %s, %v", word, name, likely)
		}
	}
}

func TestDurationStatesItsBounds(t *testing.T) {
	if _, err := Duration(10*time.Minute, time.Hour)("1s"); err == nil || !strings.Contains(err.Error(), "from 10m0s to 1h,") {
		t.Errorf("got %v", err)
	}
}
