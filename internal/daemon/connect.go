package daemon

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	dialTimeout = 5 * time.Second
	minBackoff  = 20 * time.Millisecond
	maxBackoff  = 2 * time.Second
)

var errNoRoom = errors.New("no room for another face")

// Connect keeps a face to an endpoint open until Close, dialling again whenever
// it fails. It returns at once. Each connection is a new face; up, unless nil,
// runs inside the loop just after the node's FaceUp for it.
func (d *Driver) Connect(endpoint Endpoint, up func(now time.Duration, face ndn.FaceID, out *ndn.Outbox)) error {
	a, err := endpoint.address()
	if err != nil {
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return ErrClosed
	}
	c := &connector{driver: d, endpoint: endpoint, address: a, up: up}
	d.countDialing(+1)
	d.workers.Go(c.run)
	return nil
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

// connector keeps one outgoing face open.
type connector struct {
	driver   *Driver
	endpoint Endpoint
	address  address
	up       func(now time.Duration, face ndn.FaceID, out *ndn.Outbox)
	// failing is set from a failure until a connection lasts, so that an absent
	// peer is one warning in the log.
	failing bool
}

func (c *connector) run() {
	d := c.driver
	for backoff := minBackoff; ; backoff = min(2*backoff, d.options.MaxBackoff) {
		lasted, err := c.connect()
		if d.ctx.Err() != nil {
			return
		}
		if d.options.OnConnectError != nil {
			d.options.OnConnectError(c.endpoint, err)
		}
		if lasted > maxBackoff {
			backoff, c.failing = minBackoff, false
		}
		if !c.failing {
			d.log.Warn("not connected; will keep trying", "uri", c.address.String(), "error", err)
		}
		c.failing = true
		// The jitter keeps a restarted router's neighbours from all coming at once.
		if !d.sleep(backoff/2 + rand.N(backoff/2)) {
			return
		}
	}
}

// connect serves one connection, and returns how long it lasted and why it ended.
func (c *connector) connect() (time.Duration, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	conn, err := dialer.DialContext(c.driver.ctx, c.address.network, c.address.name)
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

// opened runs inside the loop, when the connection has become a face.
func (c *connector) opened(f *face) {
	d := c.driver
	if !c.failing || !c.address.isDatagram() { // a UDP socket proves nothing by opening
		d.log.Info("connected", "uri", c.address.String(), "face", f.id)
	}
	d.countDialing(-1)
	if c.up != nil {
		c.up(d.now, f.id, &d.out)
	}
}

// serve runs a face on a connection, closes both, and returns the cause. The
// connector is nil if the peer made the connection.
func (d *Driver) serve(conn net.Conn, endpoint Endpoint, c *connector) error {
	defer conn.Close()
	socket, err := newSocket(conn, d.buffers)
	if err != nil {
		return err
	}
	f := &face{peer: addressOf(conn.RemoteAddr()), local: isLocal(conn) && !endpoint.NonLocal, outgoing: c != nil}
	var read func(*face) error
	if udp, ok := conn.(*net.UDPConn); ok {
		growBuffers(udp)
		t := newDatagrams(d, socket, endpoint)
		t.conn = conn
		f.transport, f.reassembler, read = t, new(ndn.Reassembler), t.serve
	} else {
		t := &stream{driver: d, socket: socket, conn: conn}
		f.transport, read = t, t.serve
	}

	d.enter()
	opened := d.openFace(f, endpoint)
	if opened && f.outgoing {
		c.opened(f)
	}
	d.leave()
	if !opened {
		return errNoRoom
	}

	err = read(f)

	d.enter()
	defer d.leave()
	d.closeFace(f, err)
	if f.outgoing {
		d.countDialing(+1)
	}
	return err
}
