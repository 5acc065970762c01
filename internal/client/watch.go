package client

import (
	"context"
	"iter"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// DefaultInterval is the usual pause between a watcher's polls.
	DefaultInterval = 100 * time.Millisecond
	// MinInterval is the shortest that users may ask for.
	MinInterval = time.Millisecond
)

// Watch polls an object's head. It yields the first, and then each that shows a
// change; versions only rise. An outage (see IsOutage) is yielded once, as it
// begins, and polling goes on. Any other error, the context's too, is the last thing yielded.
func (c *Client) Watch(ctx context.Context, name ndn.Name, interval time.Duration) iter.Seq2[*Head, error] {
	return func(yield func(*Head, error) bool) {
		var newest *Head
		for failing := false; ; {
			head, err := c.Head(ctx, name)
			switch {
			case err != nil && !IsOutage(err):
				yield(nil, err)
				return
			case err != nil:
				if !failing && !yield(nil, err) {
					return
				}
			case newest == nil || head.Version > newest.Version:
				stillMissing := newest != nil && newest.Missing && head.Missing
				if newest = head; !stillMissing && !yield(head, nil) {
					return
				}
			}
			failing = err != nil
			if err := c.pause(ctx, interval); err != nil {
				yield(nil, err)
				return
			}
		}
	}
}
