package writeapi

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const (
	// MinTokenSize and MaxTokenSize bound an origin's token, in characters.
	MinTokenSize = 16
	MaxTokenSize = 1024

	maxTokenFileSize = 64 << 10
	maxCAFileSize    = 4 << 20
)

// tokenSyntax is b64token, from RFC 6750, section 2.1.
var tokenSyntax = regexp.MustCompile(`^[A-Za-z0-9._~+/-]+=*$`)

// CheckToken reports why a text cannot be a bearer token, without repeating it.
func CheckToken(token string) error {
	if len(token) < MinTokenSize || len(token) > MaxTokenSize || !tokenSyntax.MatchString(token) {
		return fmt.Errorf("a token must be one word of %d to %d letters, digits or -._~+/, with = only at its end; make one with: openssl rand -hex 32", MinTokenSize, MaxTokenSize)
	}
	return nil
}

// LoadToken reads a file that holds a token and nothing else.
func LoadToken(path string) (string, error) {
	text, err := textfile.Read(path, maxTokenFileSize)
	if err != nil {
		return "", err
	}
	token := strings.TrimSpace(text)
	if err := CheckToken(token); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return token, nil
}

// LoadRoots reads a PEM file of the certificates that may vouch for an origin.
func LoadRoots(path string) (*x509.CertPool, error) {
	text, err := textfile.Read(path, maxCAFileSize)
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(text)) {
		return nil, errors.New(path + ": found no certificate in PEM")
	}
	return roots, nil
}

// RequireToken passes on only the requests that bear a token.
func RequireToken(token string, next http.Handler) http.Handler {
	wanted := sha256.Sum256([]byte(token)) // digests are equally long, so the time hides the length too
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		digest := sha256.Sum256([]byte(strings.TrimLeft(given, " ")))
		challenge, cause := `Bearer realm="freshet"`, "the origin takes writes only with its token, as Authorization: Bearer TOKEN"
		if strings.EqualFold(scheme, "Bearer") {
			if subtle.ConstantTimeCompare(digest[:], wanted[:]) == 1 {
				next.ServeHTTP(w, r)
				return
			}
			challenge, cause = challenge+`, error="invalid_token"`, "this is not the origin's token"
		}
		w.Header().Set("WWW-Authenticate", challenge)
		refuse(w, r, &Error{http.StatusUnauthorized, cause})
	})
}
