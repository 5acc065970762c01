package httpd

import (
	"fmt"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// ETag is a version's entity tag, at its origin and at every router.
func ETag(version uint64) string { return `"` + strconv.FormatUint(version, 10) + `"` }

// MethodRefusal is the status for a method that a handler does not take. RFC 9110,
// section 9.1, keeps 405 for those that are recognized.
func MethodRefusal(method string) int {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch,
		http.MethodDelete, http.MethodConnect, http.MethodOptions, http.MethodTrace:
		return http.StatusMethodNotAllowed
	}
	return http.StatusNotImplemented
}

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
