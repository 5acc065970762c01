package freshet

import (
	"context"
	"crypto/ed25519"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
)

// ErrNotFound is the origin's word that an object was never written, or has been
// deleted. An origin that cannot be reached gives another error. Test for it with errors.Is.
var ErrNotFound = client.ErrNotFound

// Client reads objects over one connection to a router, and reconnects when that
// breaks. It is safe for concurrent use.
type Client struct {
	reader *client.Client
}

// A DialOption changes how [Dial] sets a client up.
type DialOption func(*dialSettings)

type dialSettings struct{ client.Options }

// WithProgressTimeout bounds each wait for progress: for the connection, for an
// object's version, or for its next bytes. It does not bound a whole transfer, as
// a context does. The default is 10 seconds.
func WithProgressTimeout(timeout time.Duration) DialOption {
	return func(s *dialSettings) { s.Timeout = timeout }
}

// WithTrustedKey makes a read fail at any packet that key's owner did not sign.
// Without it, signatures are not checked.
func WithTrustedKey(key ed25519.PublicKey) DialOption {
	// The copy is never nil, so that a missing key is refused and not taken for no check.
	return func(s *dialSettings) { s.Trust = append(ed25519.PublicKey{}, key...) }
}

// Dial connects to the router at unix:///path, tcp://host:port, udp://host:port or
// ws://host:port. An empty uri means the one that NDN_CLIENT_TRANSPORT names, or else
// this host's default socket. If nothing listens there, Dial gives a router about a
// second to start. The context bounds only the dialling.
func Dial(ctx context.Context, uri string, options ...DialOption) (_ *Client, err error) {
	var settings dialSettings
	for _, option := range options {
		option(&settings)
	}
	router := daemon.Endpoint{URI: uri}
	if uri == "" {
		if router, err = daemon.LocalRouter(); err != nil {
			return nil, err
		}
	}
	reader, err := client.Dial(ctx, router, settings.Options)
	if err != nil {
		return nil, err
	}
	return &Client{reader}, nil
}

// Close ends the connection, and every read and watch under way.
func (c *Client) Close() error {
	c.reader.Close()
	return nil
}

// Object is one version of an object.
type Object struct {
	// Name is in canonical form.
	Name string
	// Version is greater for each later write to the name.
	Version uint64
	// ContentType is the media type that the writer gave, such as image/png, or "".
	ContentType string
	// Body streams the content, all of it from this version. The caller must close it.
	Body io.ReadCloser

	_ struct{} // fields may be added
}

// Get opens an object's current version, or fails with [ErrNotFound]. The context
// also bounds the reading of the body.
func (c *Client) Get(ctx context.Context, name string) (*Object, error) {
	parsed, err := client.ParseName(name)
	if err != nil {
		return nil, fmt.Errorf("get: %w", err)
	}
	body, err := c.reader.Get(ctx, parsed)
	if err != nil {
		return nil, fmt.Errorf("get %v: %w", parsed, err)
	}
	return &Object{Name: parsed.String(), Version: body.Version, ContentType: body.MediaType, Body: body}, nil
}

// Change is a state of an object that [Client.Watch] has seen.
type Change struct {
	// Name is in canonical form.
	Name string
	// Version is that of the write or the deletion.
	Version uint64
	// Deleted is set if the object does not exist: it was deleted, or never written.
	Deleted bool

	_ struct{} // fields may be added
}

// A WatchOption changes how [Client.Watch] follows an object.
type WatchOption func(*watchSettings)

type watchSettings struct{ interval time.Duration }

// WithInterval sets the pause between polls: 100 milliseconds by default, and at least 1.
func WithInterval(interval time.Duration) WatchOption {
	return func(s *watchSettings) { s.interval = interval }
}

// Watch yields an object's present state, and then each change that it sees.
// Versions only rise. It polls the nearest cache, which costs the origin nothing
// while the object stays the same, so it skips a version that is replaced between
// two polls.
//
// Watch waits out any outage of the router or the origin. It yields an error only
// as its last value: when the context ends, the client is closed, or the name or
// an answer is not acceptable.
func (c *Client) Watch(ctx context.Context, name string, options ...WatchOption) iter.Seq2[Change, error] {
	settings := watchSettings{interval: client.DefaultInterval}
	for _, option := range options {
		option(&settings)
	}
	return func(yield func(Change, error) bool) {
		parsed, err := client.ParseName(name)
		if err == nil && settings.interval < client.MinInterval {
			err = fmt.Errorf("the interval must be at least %v, not %v", client.MinInterval, settings.interval)
		}
		if err != nil {
			yield(Change{}, fmt.Errorf("watch: %w", err))
			return
		}
		for head, err := range c.reader.Watch(ctx, parsed, settings.interval) {
			switch {
			case client.IsOutage(err):
			case err != nil:
				yield(Change{}, fmt.Errorf("watch %v: %w", parsed, err))
				return
			case !yield(Change{Name: parsed.String(), Version: head.Version, Deleted: head.Missing}, nil):
				return
			}
		}
	}
}
