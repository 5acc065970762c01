package writeapi

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestConditions(t *testing.T) {
	for _, c := range []struct {
		field, value string
		allowed      []uint64 // of none (0), 7 and 8; nil if the field is refused
	}{
		{"If-Match", `"7"`, []uint64{7}},
		{"If-Match", `"a,b", "8",,"7"`, []uint64{7, 8}},
		{"If-Match", `W/"7", "07", "0"`, []uint64{}},
		{"If-Match", `*`, []uint64{7, 8}},
		{"If-None-Match", `*`, []uint64{0}},
		{"If-None-Match", `W/"7"`, []uint64{0, 8}},
		{"If-Match", ``, nil},
		{"If-Match", `7`, nil},
		{"If-Match", `"7" "8"`, nil},
		{"If-None-Match", `"7", *`, nil},
	} {
		request := httptest.NewRequest(http.MethodPut, "/a", nil)
		request.Header.Set(c.field, c.value)
		terms, err := readTerms(request)
		allowed := slices.DeleteFunc([]uint64{0, 7, 8}, func(current uint64) bool { return !terms.Allows(current) })
		if (err != nil) != (c.allowed == nil) || err == nil && !slices.Equal(allowed, c.allowed) {
			t.Errorf("%s: %s allows %v: %v", c.field, c.value, allowed, err)
		}
	}
}

func TestTokenFiles(t *testing.T) {
	const token = "0123456789abcdef"
	path := filepath.Join(t.TempDir(), "token")
	for text, good := range map[string]bool{
		token: true, "\uFEFF" + token + "\r\n\r\n": true, "\xff\xfe" + strings.Join(strings.Split(token, ""), "\x00") + "\x00": true,
		token + `"`: false, "=" + token: false, token + ",x": false, "": false, token[1:]: false, token + "\n" + token: false,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := LoadToken(path); (got == token) != good || (err == nil) != good || err != nil && strings.Contains(err.Error(), token[1:]) {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
}
