package freshet

import (
	"context"
	"crypto/x509"
	"io"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// Publisher writes objects through a running origin. It is safe for concurrent
// use, and concurrent writes share the cost of reaching the disk.
//
// If a write fails because its context ended or the origin went away, it may
// still take effect. It never takes effect in part.
type Publisher struct {
	origin *writeapi.Client
}

// ErrConflict reports that a write's [IfVersion] did not hold, so nothing was
// written. Test for it with errors.Is.
var ErrConflict = writeapi.ErrConflict

// A PublisherOption changes how [NewPublisher] reaches an origin.
type PublisherOption func(*publisherSettings)

type publisherSettings struct{ options []writeapi.ClientOption }

// WithToken gives the bearer token that an origin at a URL asks for.
func WithToken(token string) PublisherOption {
	return func(s *publisherSettings) { s.options = append(s.options, writeapi.WithToken(token)) }
}

// WithRootCAs has these authorities, not the system's, vouch for an origin at an https URL.
func WithRootCAs(roots *x509.CertPool) PublisherOption {
	return func(s *publisherSettings) { s.options = append(s.options, writeapi.WithRoots(roots)) }
}

// A WriteOption is a setting for one [Publisher.Put] or [Publisher.Delete].
type WriteOption func(*writeSettings)

type writeSettings struct{ options []writeapi.Option }

// WithContentType gives a Put's media type, such as image/png, of at most 128 bytes.
// Readers find it in [Object.ContentType], or as HTTP's Content-Type.
func WithContentType(mediaType string) WriteOption {
	return func(s *writeSettings) { s.options = append(s.options, writeapi.OfType(mediaType)) }
}

// IfVersion makes a write fail with [ErrConflict] unless the object is at a version
// or, for version 0, does not exist. The test and the write are one atomic step.
func IfVersion(version uint64) WriteOption {
	return func(s *writeSettings) { s.options = append(s.options, writeapi.IfVersion(version)) }
}

func writeOptions(options []WriteOption) []writeapi.Option {
	var settings writeSettings
	for _, option := range options {
		option(&settings)
	}
	return settings.options
}

// NewPublisher returns a publisher for the origin that runs on a folder, or at
// an http or https URL. It connects when it writes, so it outlasts the origin's restarts.
// If nothing listens there, a write gives an origin two seconds to start.
func NewPublisher(dirOrURL string, options ...PublisherOption) (*Publisher, error) {
	var settings publisherSettings
	for _, option := range options {
		option(&settings)
	}
	origin, err := writeapi.NewClient(dirOrURL, settings.options...)
	if err != nil {
		return nil, err
	}
	return &Publisher{origin}, nil
}

// Put streams content to the origin as a name's new version, and returns that
// version once it is on disk and the write is complete. Under the strict scheme,
// no read that begins afterwards returns an older one.
//
// Put does not close content. After an error, one Read of it may still be under way.
func (p *Publisher) Put(ctx context.Context, name string, content io.Reader, options ...WriteOption) (version uint64, err error) {
	parsed, err := ndn.ParseName(name)
	if err != nil {
		return 0, err
	}
	result, err := p.origin.Put(ctx, parsed, content, writeOptions(options)...)
	return result.Version, err
}

// Delete removes an object. A deletion is a write, with a version and with Put's
// guarantee, and succeeds also if there was no such object.
func (p *Publisher) Delete(ctx context.Context, name string, options ...WriteOption) (version uint64, err error) {
	parsed, err := ndn.ParseName(name)
	if err != nil {
		return 0, err
	}
	result, err := p.origin.Delete(ctx, parsed, writeOptions(options)...)
	return result.Version, err
}

// Close frees the publisher's idle connections.
func (p *Publisher) Close() error {
	p.origin.Close()
	return nil
}
