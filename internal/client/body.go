package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// ToEnd is the length of all that follows an offset.
const ToEnd = math.MaxInt64

// batchSize bounds the segments that a Body takes in one turn of the loop.
const batchSize = 32

// Body streams bytes of one version, and fetches only a bounded way ahead of its
// reader. Close may be called during a Read; Reads must not overlap.
type Body struct {
	*Head

	client   *Client
	ctx      context.Context
	cancel   context.CancelCauseFunc
	transfer *transfer // nil if the head holds all that is wanted

	batch     [][]byte // segments in hand
	unfetched uint64   // segments still to be taken from the transfer
	skip      int      // bytes of the first segment that lie before the offset
	left      int64    // the most bytes still to give
	opened    bool
	err       error
}

// Open streams at most length bytes of a version, from an offset. It returns once
// the first segment that it needs from the network has come. The context bounds
// the whole life of the Body, which the caller must close.
func (c *Client) Open(ctx context.Context, head *Head, offset, length int64) (*Body, error) {
	if head.Missing {
		return nil, ErrNotFound
	}
	if offset < 0 || length < 0 {
		return nil, fmt.Errorf("cannot read %d bytes from offset %d", length, offset)
	}
	b := &Body{Head: head, client: c, left: min(length, ToEnd-offset)}
	b.ctx, b.cancel = context.WithCancelCause(ctx)
	size := uint64(len(head.first))
	if size == 0 || b.left == 0 {
		return b, nil
	}
	first, end := uint64(offset)/size, min(uint64(offset+b.left-1)/size+1, head.segments)
	b.skip = int(uint64(offset) % size)
	if first == 0 {
		b.batch, first = append(b.batch, head.first), 1
	}
	if first >= end {
		return b, nil
	}
	b.transfer, b.unfetched = newTransfer(head, first, end), end-first
	c.driver.Do(func(now time.Duration, out *ndn.Outbox) { c.node.startTransfer(now, b.transfer, out) })
	context.AfterFunc(b.ctx, func() {
		c.driver.Do(func(time.Duration, *ndn.Outbox) { c.node.stopTransfer(b.transfer) })
	})
	if err := b.fetch(); err != nil {
		return nil, err
	}
	b.opened = true
	return b, nil
}

// Read implements io.Reader. It returns io.EOF only after the last byte.
func (b *Body) Read(p []byte) (n int, err error) {
	if b.err == nil && b.ctx.Err() != nil {
		b.err = b.contextError()
	}
	for b.err == nil && n < len(p) {
		switch {
		case b.left == 0, len(b.batch) == 0 && b.unfetched == 0:
			b.err = io.EOF
		case len(b.batch) > 0:
			n += b.copyOut(p[n:])
		case n > 0:
			return n, nil
		default:
			b.err = b.fetch()
		}
	}
	return n, b.err
}

// Close stops the fetching. It never fails.
func (b *Body) Close() error {
	b.cancel(ErrClosed)
	return nil
}

func (b *Body) contextError() error {
	if errors.Is(context.Cause(b.ctx), ErrClosed) {
		return ErrClosed
	}
	return b.ctx.Err()
}

// copyOut moves bytes of the first segment in hand to p.
func (b *Body) copyOut(p []byte) int {
	rest := b.batch[0][min(b.skip, len(b.batch[0])):]
	n := copy(p[:min(int64(len(p)), b.left)], rest)
	b.skip, b.left = 0, b.left-int64(n)
	if b.batch[0] = rest[n:]; n == len(rest) {
		b.batch = b.batch[1:]
	}
	return n
}

// fetch adds at least one segment to the batch, or ends the transfer.
func (b *Body) fetch() error {
	err := b.fetchThroughOutages()
	if err != nil && b.ctx.Err() != nil {
		err = b.contextError()
	}
	if err != nil {
		b.cancel(err)
	}
	return b.client.explain(err)
}

// fetchThroughOutages has to tell a missing origin from a collected version, for
// both refuse a segment alike. The head does: it is refused too, or has moved on.
// With nothing read yet there is nothing to save, and neither is waited out.
func (b *Body) fetchThroughOutages() error {
	c := b.client
	ctx, cancel := context.WithTimeout(b.ctx, c.timeout)
	defer cancel()
	var replacedAt time.Time
	for {
		refusal := b.awaitSegments(ctx)
		if !errors.Is(refusal, ErrNoRoute) && !errors.Is(refusal, ErrNotConnected) {
			return refusal
		}
		switch current, err := c.Head(ctx, b.Name); {
		case ctx.Err() != nil:
			return refusal
		case err != nil && (!b.opened || !IsOutage(err)):
			return err
		case err != nil || current.Version == b.Version:
			replacedAt = time.Time{}
		case !b.opened, !replacedAt.IsZero() && time.Since(replacedAt) >= refusalGrace:
			return ErrGone
		case replacedAt.IsZero():
			replacedAt = time.Now()
		}
		if c.pause(ctx, maxPause) != nil {
			return refusal
		}
		c.driver.Do(func(now time.Duration, out *ndn.Outbox) { c.node.resumeTransfer(now, b.transfer, out) })
	}
}

// awaitSegments takes what is ready, and waits if nothing is.
func (b *Body) awaitSegments(ctx context.Context) error {
	c, t, before := b.client, b.transfer, b.unfetched
	for {
		var err error
		c.driver.Do(func(now time.Duration, out *ndn.Outbox) {
			for len(b.batch) < batchSize && t.window.ready() {
				b.batch = append(b.batch, t.window.take())
				b.unfetched--
			}
			c.node.pump(now, t, out)
			err = t.err
		})
		if b.unfetched < before {
			return nil
		}
		if err == nil {
			_, err = await(ctx, c, t.news, c.timeout)
		}
		if errors.Is(err, context.DeadlineExceeded) {
			return ErrTimeout
		}
		if err != nil {
			return err
		}
	}
}

// MaxBuffered is about the most content that a Body holds ahead of its reader.
func (h *Head) MaxBuffered() int64 {
	return int64(min(h.segments-1, readAhead+batchSize)) * int64(len(h.first))
}
