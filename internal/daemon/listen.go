package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"
)

// retryPause follows a listener's failure, such as a lack of file descriptors.
const retryPause = 250 * time.Millisecond

// Listen makes a face for each peer that comes to an endpoint. It returns the
// URI that was bound, which tells the port chosen for port 0.
func (d *Driver) Listen(endpoint Endpoint) (string, error) {
	a, err := endpoint.address()
	if err != nil {
		return "", err
	}
	listen := d.listenStream
	switch {
	case a.isDatagram():
		listen = d.listenUDP
	case a.network == webSocketScheme:
		listen = d.listenWebSocket
	case a.network == tlsScheme:
		listen = d.listenTLS
	}
	bound, err := listen(a, endpoint)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the rest repeats the address
		}
		return "", fmt.Errorf("cannot listen on %s: %w", a, err)
	}
	uri := addressOf(bound).String()
	d.mu.Lock()
	d.channels = append(d.channels, addressOf(bound))
	d.mu.Unlock()
	d.log.Info("listening", "uri", uri)
	return uri, nil
}

func (d *Driver) listenStream(a address, endpoint Endpoint) (net.Addr, error) {
	var listener net.Listener
	var err error
	if a.network == "unix" {
		listener, err = listenUnix(a.name)
	} else {
		listener, err = net.Listen(a.network, a.name)
	}
	if err != nil {
		return nil, err
	}
	serve := func(conn net.Conn) { _ = d.serve(conn, endpoint, nil) } // closing a face logs the cause
	return listener.Addr(), d.startListener(listener, func() { d.accept(listener, endpoint, serve) })
}

func (d *Driver) listenWebSocket(a address, endpoint Endpoint) (net.Addr, error) {
	listener, err := net.Listen("tcp", a.name)
	if err != nil {
		return nil, err
	}
	return webAddr{listener.Addr()}, d.startListener(listener, func() { d.serveUpgrades(listener, endpoint) })
}

func (d *Driver) listenUDP(a address, endpoint Endpoint) (net.Addr, error) {
	bound, err := net.ListenPacket(a.network, a.name)
	if err != nil {
		return nil, err
	}
	conn := bound.(*net.UDPConn)
	socket, err := newUDPSocket(conn, &d.counters.QueueDrops)
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	listener := &udpListener{d, endpoint, conn, socket, map[udpAddress]*udpPeer{}}
	return conn.LocalAddr(), d.startListener(conn, listener.serve)
}

func (d *Driver) startListener(listener io.Closer, serve func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return errors.Join(ErrClosed, listener.Close())
	}
	d.listeners = append(d.listeners, listener)
	d.workers.Go(serve)
	return nil
}

func (d *Driver) accept(listener net.Listener, endpoint Endpoint, serve func(net.Conn)) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			d.log.Warn("cannot accept", "uri", endpoint.URI, "error", err)
			sleep(d.ctx, retryPause)
			continue
		}
		d.workers.Go(func() { serve(conn) })
	}
}

// sleep waits for a while, and reports false if ctx ends first.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}
