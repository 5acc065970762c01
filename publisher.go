package freshet

import (
	"context"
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

// PublisherOption is a setting for [NewPublisher]. There are none yet.
type PublisherOption interface{ applyToPublisher(*Publisher) }

// WriteOption is a setting for one [Publisher.Put] or [Publisher.Delete]. There are none yet.
type WriteOption interface{ isWriteOption() }

// NewPublisher returns a publisher for the origin that runs on a folder, or at
// an http or https URL. It connects when it writes, so it outlasts the origin's restarts.
func NewPublisher(dirOrURL string, options ...PublisherOption) (*Publisher, error) {
	origin, err := writeapi.NewClient(dirOrURL)
	if err != nil {
		return nil, err
	}
	p := &Publisher{origin}
	for _, option := range options {
		option.applyToPublisher(p)
	}
	return p, nil
}

// Put streams content to the origin as a name's new version, and returns that
// version once it is on disk and the write is complete. Under the strict scheme,
// no read that begins afterwards returns an older one.
//
// Put does not close content. After an error, one Read of it may still be under way.
func (p *Publisher) Put(ctx context.Context, name string, content io.Reader, _ ...WriteOption) (version uint64, err error) {
	parsed, err := ndn.ParseName(name)
	if err != nil {
		return 0, err
	}
	result, err := p.origin.Put(ctx, parsed, content)
	return result.Version, err
}

// Delete removes an object. A deletion is a write, with a version and with Put's
// guarantee, and succeeds also if there was no such object.
func (p *Publisher) Delete(ctx context.Context, name string, _ ...WriteOption) (version uint64, err error) {
	parsed, err := ndn.ParseName(name)
	if err != nil {
		return 0, err
	}
	result, err := p.origin.Delete(ctx, parsed)
	return result.Version, err
}

// Close frees the publisher's idle connections.
func (p *Publisher) Close() error {
	p.origin.Close()
	return nil
}
