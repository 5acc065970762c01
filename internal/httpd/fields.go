package httpd

import (
	"fmt"
	"mime"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// ETag is a version's entity tag, at its origin and at every router.
func ETag(version uint64) string { return `"` + strconv.FormatUint(version, 10) + `"` }

// CheckMediaType reports why a text cannot be an object's Content-Type.
func CheckMediaType(text string) error {
	if len(text) > ndn.MaxMediaTypeSize {
		return fmt.Errorf("a content type may be at most %d bytes long, not %d", ndn.MaxMediaTypeSize, len(text))
	}
	base, _, err := mime.ParseMediaType(text)
	if err != nil || !strings.Contains(base, "/") || strings.ContainsFunc(text, func(c rune) bool { return c < ' ' || c > '~' }) {
		return fmt.Errorf("%q is not a content type, such as image/png or text/html; charset=utf-8", text)
	}
	return nil
}
