package writeapi

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/httpd"
)

// ErrConflict matches the error of a write whose condition did not hold.
var ErrConflict = errors.New("the write's condition does not hold")

// Terms are what a write says besides its name and content.
type Terms struct {
	// MediaType is the content's type, or "".
	MediaType string
	// Match and NoneMatch are the members of If-Match and If-None-Match: entity tags, or "*".
	Match, NoneMatch []string
}

// An Option sets some of a write's terms.
type Option func(*Terms)

// TermsOf applies options in order.
func TermsOf(options []Option) (terms Terms) {
	for _, option := range options {
		option(&terms)
	}
	return terms
}

// OfType states the content's media type.
func OfType(mediaType string) Option { return func(t *Terms) { t.MediaType = mediaType } }

// IfVersion makes a write depend on the object's current version. Zero means that there is no object.
func IfVersion(version uint64) Option {
	return func(t *Terms) {
		if t.Match, t.NoneMatch = []string{httpd.ETag(version)}, nil; version == 0 {
			t.Match, t.NoneMatch = nil, []string{"*"}
		}
	}
}

// IsConditional reports whether Allows can be false.
func (t Terms) IsConditional() bool { return len(t.Match)+len(t.NoneMatch) > 0 }

// Allows reports whether the write may replace a version, or no object if that is
// zero. As in RFC 9110, If-Match compares strongly and If-None-Match weakly.
func (t Terms) Allows(current uint64) bool {
	if current == 0 {
		return len(t.Match) == 0
	}
	tag := httpd.ETag(current)
	return (len(t.Match) == 0 || slices.Contains(t.Match, "*") || slices.Contains(t.Match, tag)) &&
		!slices.ContainsFunc(t.NoneMatch, func(member string) bool { return member == "*" || strings.TrimPrefix(member, "W/") == tag })
}

func (t Terms) addTo(header http.Header) error {
	if t.IsConditional() {
		header["If-Match"], header["If-None-Match"] = t.Match, t.NoneMatch
	}
	if t.MediaType == "" {
		return nil
	}
	header.Set("Content-Type", t.MediaType)
	return badRequest(httpd.CheckMediaType(t.MediaType))
}

func readTerms(r *http.Request) (t Terms, err error) {
	if t.Match, err = readTags(r.Header, "If-Match"); err == nil {
		t.NoneMatch, err = readTags(r.Header, "If-None-Match")
	}
	if text := r.Header.Get("Content-Type"); err == nil && text != "" && r.Method == http.MethodPut {
		t.MediaType, err = text, httpd.CheckMediaType(text)
	}
	return t, badRequest(err)
}

const entityTag = `(?:W/)?"[^\x00-\x20"\x7f]*"`

var (
	oneTag  = regexp.MustCompile(entityTag)
	tagList = regexp.MustCompile(`^[ \t,]*(?:` + entityTag + `[ \t]*(?:,[ \t,]*|$))+$`)
)

// readTags refuses even an empty field, as left by an unset variable in a script:
// to ignore it would overwrite what the writer meant to keep.
func readTags(header http.Header, field string) ([]string, error) {
	lines := header.Values(field)
	switch list := strings.Join(lines, ","); {
	case len(lines) == 0:
		return nil, nil
	case list == "*":
		return []string{"*"}, nil
	case tagList.MatchString(list):
		return oneTag.FindAllString(list, -1), nil
	}
	return nil, fmt.Errorf(`%s: expected * or an ETag with its quotes, such as "1797735004539067"`, field)
}

func badRequest(err error) error {
	if err == nil {
		return nil
	}
	return &Error{http.StatusBadRequest, err.Error()}
}
