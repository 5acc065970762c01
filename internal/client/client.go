// Package client reads objects over one connection to a forwarder.
//
// A read has two parts. [Client.Head] asks which version is current, and takes
// only an answer given after it began. [Client.Open] streams that version's
// bytes. [Client.Get] does both.
//
// The protocol (node, subject, transfer, window) has no clock or socket, and
// runs inside a daemon.Driver's loop. Client and Body block on its behalf.
package client

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// DefaultTimeout is Options.Timeout unless it is set.
	DefaultTimeout = 10 * time.Second
	// maxRedialPause fits several attempts into refusalGrace.
	maxRedialPause = refusalGrace / 4
	// MaxRestarts bounds how often a read starts again, having found its version gone before the first byte.
	MaxRestarts = 8
)

// Options tune a Client. A zero field takes its default.
type Options struct {
	// Timeout bounds each wait for progress: for the connection, a head or the next segment.
	Timeout time.Duration
	// Trust, if set, is the key that must have signed every packet.
	Trust ed25519.PublicKey
}

// Client is one connection, which it reopens when it breaks. It is safe for concurrent use.
type Client struct {
	driver  *daemon.Driver
	node    *node // only inside the driver's loop
	uri     string
	timeout time.Duration
	closed  context.Context
	close   context.CancelFunc
	// connectError is why the connection last failed.
	connectError atomic.Pointer[error]
}

// newClient leaves the driver to its caller.
func newClient(uri string, options Options) *Client {
	c := &Client{node: newNode(new(ndn.Pool), rand.Uint64(), options.Trust), uri: uri, timeout: cmp.Or(options.Timeout, DefaultTimeout)}
	c.closed, c.close = context.WithCancel(context.Background())
	return c
}

// Join returns a client of a router in this process, by a face that is not local.
// It needs no closing if the router is closed. A zero timeout is DefaultTimeout.
func Join(router *daemon.Driver, timeout time.Duration) *Client {
	c := newClient(daemon.InProcess, Options{Timeout: timeout})
	c.driver = daemon.New(c.node, c.node.pool, daemon.Options{})
	c.driver.Join(router)
	return c
}

// Dial connects to the forwarder at an endpoint. The context bounds only the dialling.
func Dial(ctx context.Context, endpoint daemon.Endpoint, options Options) (*Client, error) {
	if options.Timeout < 0 {
		return nil, fmt.Errorf("the timeout must be positive, not %v", options.Timeout)
	}
	if options.Trust != nil && len(options.Trust) != ed25519.PublicKeySize {
		return nil, fmt.Errorf("an Ed25519 public key has %d bytes, not %d", ed25519.PublicKeySize, len(options.Trust))
	}
	c := newClient(endpoint.URI, options)
	dialling, giveUp := context.WithTimeout(ctx, c.timeout)
	defer giveUp()
	start := time.Now()
	c.driver = daemon.New(c.node, c.node.pool, daemon.Options{
		MaxBackoff: maxRedialPause,
		OnConnectError: func(_ daemon.Endpoint, err error) {
			if c.connectError.Store(&err); time.Since(start) >= refusalGrace {
				giveUp()
			}
		},
	})
	err := c.driver.Connect(endpoint, nil)
	if err == nil && c.driver.WaitConnected(dialling) != nil {
		err = cmp.Or(ctx.Err(), c.explain(ErrNotConnected))
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Close ends the connection, and with it every read under way.
func (c *Client) Close() {
	c.close()
	c.driver.Close()
}

// Head finds an object's current version. A missing object is a head too.
func (c *Client) Head(ctx context.Context, name ndn.Name) (*Head, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var read headRead
	c.driver.Do(func(now time.Duration, out *ndn.Outbox) { read = c.node.startRead(now, name, out) })
	result, err := await(ctx, c, read, c.timeout)
	if err != nil {
		c.driver.Do(func(now time.Duration, out *ndn.Outbox) { c.node.cancelRead(now, name, read, out) })
	}
	return result.head, c.explain(cmp.Or(err, result.err))
}

// Get opens an object's current version. It returns once the version has proved
// to be served, and until then starts again if it is replaced.
func (c *Client) Get(ctx context.Context, name ndn.Name) (*Body, error) {
	for restarts := 0; ; restarts++ {
		head, err := c.Head(ctx, name)
		if err != nil {
			return nil, err
		}
		body, err := c.Open(ctx, head, 0, ToEnd)
		if !errors.Is(err, ErrGone) || restarts == MaxRestarts {
			return body, err
		}
	}
}

// Size is the length of a version. It costs a round trip unless that is one segment.
func (c *Client) Size(ctx context.Context, head *Head) (int64, error) {
	if head.Missing {
		return 0, ErrNotFound
	}
	beforeLast := int64(head.segments-1) * int64(len(head.first))
	body, err := c.Open(ctx, head, beforeLast, ToEnd)
	if err != nil {
		return 0, err
	}
	defer body.Close()
	last, err := io.Copy(io.Discard, body)
	return beforeLast + last, err
}

// explain adds what the node does not know to one of its errors.
func (c *Client) explain(err error) error {
	switch {
	case err != nil && c.closed.Err() != nil:
		return ErrClosed
	case errors.Is(err, ErrTimeout):
		return fmt.Errorf("%w for %v", ErrTimeout, c.timeout)
	case !errors.Is(err, ErrNotConnected):
		return err
	}
	if cause := c.connectError.Load(); cause != nil && !errors.Is(*cause, io.EOF) {
		return fmt.Errorf("%w at %s: %w", ErrNotConnected, c.uri, *cause)
	}
	return fmt.Errorf("%w at %s", ErrNotConnected, c.uri)
}

// await receives from a channel, unless the time, the context or the client ends first.
func await[T any](ctx context.Context, c *Client, from <-chan T, limit time.Duration) (value T, err error) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	select {
	case value = <-from:
	case <-timer.C:
		err = ErrTimeout
	case <-ctx.Done():
		err = ctx.Err()
	case <-c.closed.Done():
		err = ErrClosed
	}
	return value, err
}

// pause waits, unless the context or the client ends first.
func (c *Client) pause(ctx context.Context, d time.Duration) error {
	if _, err := await[struct{}](ctx, c, nil, d); !errors.Is(err, ErrTimeout) {
		return err
	}
	return nil
}
