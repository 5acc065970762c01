package daemon

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

const (
	dialTimeout = 5 * time.Second
	minBackoff  = 20 * time.Millisecond
	maxBackoff  = 2 * time.Second
)

var (
	errNoRoom = errors.New("no room for another face")
	errHungUp = errors.New("hung up")
)

// Connect keeps a face to an endpoint open until Close, dialling again whenever
// it fails. It returns at once. Each connection is a new face; up, unless nil,
// runs inside the loop just after the node's FaceUp for it.
func (d *Driver) Connect(endpoint Endpoint, up func(now time.Duration, face ndn.FaceID, out *ndn.Outbox)) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, err := d.Dial(endpoint, up)
	return err
}

// Dial is Connect for a face that will be hung up. Unlike the Driver's other
// methods, it must be called inside the loop.
func (d *Driver) Dial(endpoint Endpoint, up func(now time.Duration, face ndn.FaceID, out *ndn.Outbox)) (*Outgoing, error) {
	a, err := endpoint.address()
	if err != nil {
		return nil, err
	}
	if d.closed {
		return nil, ErrClosed
	}
	c := &Outgoing{driver: d, endpoint: endpoint, address: a, up: up, persistency: nfdmgmt.Permanent}
	c.ctx, c.stop = context.WithCancel(d.ctx)
	d.countDialing(+1)
	d.workers.Go(c.run)
	return c, nil
}

// WaitConnected waits until every outgoing face is up. UDP has no handshake, so
// such a face is up until the peer's host refuses a datagram.
func (d *Driver) WaitConnected(ctx context.Context) error {
	d.mu.Lock()
	connected := d.connected
	d.mu.Unlock()
	select {
	case <-connected:
		return nil
	case <-d.ctx.Done():
		return ErrClosed
	case <-ctx.Done():
		return fmt.Errorf("waiting for outgoing faces: %w", ctx.Err())
	}
}

func (d *Driver) countDialing(change int) {
	if d.dialing == 0 {
		d.connected = make(chan struct{})
	}
	if d.dialing += change; d.dialing == 0 {
		close(d.connected)
	}
}

// Outgoing keeps one outgoing face open. Its methods must be called inside the loop.
type Outgoing struct {
	driver   *Driver
	ctx      context.Context
	stop     context.CancelFunc
	endpoint Endpoint
	address  address
	up       func(now time.Duration, face ndn.FaceID, out *ndn.Outbox)
	// failing is set from a failure until a connection lasts, so that an absent
	// peer is one warning in the log.
	failing bool

	// Guarded by the driver's lock.
	face        *face // nil while it is down
	err         error
	persistency nfdmgmt.Persistency
	// ignoresRefusals keeps a UDP face, and so its id, while nobody listens at the other end.
	ignoresRefusals bool
	// failed, unless nil, runs inside the loop when the face has failed to open, or closed. It may hang up.
	failed func(error)
}

// Face is the face that is open at present, or 0.
func (c *Outgoing) Face() ndn.FaceID {
	if c.face == nil {
		return 0
	}
	return c.face.id
}

// URI is the endpoint's, or for LocalRouter that of the socket found.
func (c *Outgoing) URI() string { return c.endpoint.URI }

// Err is why the face last failed to open, or closed.
func (c *Outgoing) Err() error { return c.err }

// HangUp closes the face for good. What the node has sent so far goes out first,
// and the node has had its FaceDown by the time HangUp returns. So it must not be
// called from a method of the node that cannot take that.
func (c *Outgoing) HangUp() {
	if c.ctx.Err() != nil {
		return
	}
	c.stop()
	d := c.driver
	if c.face != nil {
		d.dispatch()
		c.closed(errHungUp)
	}
	d.countDialing(-1)
}

func (c *Outgoing) run() {
	d := c.driver
	for backoff := minBackoff; ; backoff = min(2*backoff, d.options.MaxBackoff) {
		lasted, err := c.connect()
		if c.ctx.Err() != nil {
			return
		}
		d.Do(func(time.Duration, *ndn.Outbox) {
			if c.err = err; c.failed != nil && c.ctx.Err() == nil {
				c.failed(err)
			}
		})
		if c.ctx.Err() != nil {
			return
		}
		if d.options.OnConnectError != nil {
			d.options.OnConnectError(c.endpoint, err)
		}
		if lasted > maxBackoff {
			backoff, c.failing = minBackoff, false
		}
		if !c.failing {
			d.log.Warn("not connected; will keep trying", "uri", c.URI(), "error", err)
		}
		c.failing = true
		// The jitter keeps a restarted router's neighbours from all coming at once.
		if !sleep(c.ctx, backoff/2+rand.N(backoff/2)) {
			return
		}
	}
}

// connect serves one connection, and returns how long it lasted and why it ended.
func (c *Outgoing) connect() (time.Duration, error) {
	conn, err := c.dial()
	if err != nil {
		return 0, err
	}
	if c.address.isDatagram() && conn.LocalAddr().String() == conn.RemoteAddr().String() {
		// The kernel chose the absent peer's own port.
		return 0, errors.Join(errRefused, conn.Close())
	}
	start := time.Now()
	err = c.driver.serve(conn, c.endpoint, c)
	return time.Since(start), err
}

func (c *Outgoing) dial() (conn net.Conn, err error) {
	switch c.address.network {
	case "": // it has yet to be found
		conn, c.address, err = c.endpoint.search.dial(c.ctx)
		return conn, err
	case tlsScheme:
		return c.driver.dialTLS(c.ctx, c.address)
	}
	return c.address.dial(c.ctx)
}

func (a address) dial(ctx context.Context) (net.Conn, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	if a.network != webSocketScheme {
		return dialer.DialContext(ctx, a.network, a.name)
	}
	conn, err := dialer.DialContext(ctx, "tcp", a.name)
	if err != nil {
		return nil, err
	}
	return requestUpgrade(ctx, conn, a.name)
}

// opened runs inside the loop, when the connection has become a face.
func (c *Outgoing) opened(f *face) {
	d := c.driver
	if c.endpoint.search != nil {
		c.endpoint = Endpoint{URI: c.address.String()}
	}
	if !c.failing || !c.address.isDatagram() { // a UDP socket proves nothing by opening
		d.log.Info("connected", "uri", c.address.String(), "face", f.id)
	}
	c.face, f.dialer = f, c
	d.countDialing(-1)
	if c.up != nil {
		c.up(d.now, f.id, &d.out)
	}
}

// closed runs inside the loop, when the face is to go.
func (c *Outgoing) closed(cause error) {
	f := c.face
	c.face = nil
	c.driver.closeFace(f, cause)
	c.driver.countDialing(+1)
}
