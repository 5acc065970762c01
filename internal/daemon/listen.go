package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"
)

// retryPause follows a listener's failure, such as a lack of file descriptors.
const retryPause = 250 * time.Millisecond

// Listen makes a face for each peer that comes to an endpoint. It returns the
// URI that was bound, which tells the port chosen for port 0.
func (d *Driver) Listen(endpoint Endpoint) (string, error) {
	l, err := d.listen(endpoint)
	if err != nil {
		return "", err
	}
	return l.bound.String(), nil
}

// listener is a bound socket.
type listener struct {
	endpoint Endpoint
	bound    address
	socket   io.Closer
	// serve returns when the socket has been closed.
	serve func()
}

func (d *Driver) listen(endpoint Endpoint) (*listener, error) {
	a, err := endpoint.address()
	if err != nil {
		return nil, err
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
	l, err := listen(a, endpoint)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the rest repeats the address
		}
		return nil, fmt.Errorf("cannot listen on %s: %w", a, err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return nil, errors.Join(ErrClosed, l.socket.Close())
	}
	d.listeners = append(d.listeners, l)
	d.workers.Go(l.serve)
	d.log.Info("listening", "uri", l.bound.String())
	return l, nil
}

func (d *Driver) closeListeners(listeners []*listener) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, l := range listeners {
		_ = l.socket.Close() // nothing is left to do about a failure
		d.listeners = slices.DeleteFunc(d.listeners, func(other *listener) bool { return other == l })
		d.log.Info("no longer listening", "uri", l.bound.String())
	}
}

func (d *Driver) listenStream(a address, endpoint Endpoint) (*listener, error) {
	var socket net.Listener
	var err error
	if a.network == "unix" {
		socket, err = listenUnix(a.name)
	} else {
		socket, err = net.Listen(a.network, a.name)
	}
	if err != nil {
		return nil, err
	}
	serve := func(conn net.Conn) { _ = d.serve(conn, endpoint, nil) } // closing a face logs the cause
	return &listener{endpoint, addressOf(socket.Addr()), socket, func() { d.accept(socket, endpoint, serve) }}, nil
}

func (d *Driver) listenWebSocket(a address, endpoint Endpoint) (*listener, error) {
	socket, err := net.Listen("tcp", a.name)
	if err != nil {
		return nil, err
	}
	return &listener{endpoint, addressOf(webAddr{socket.Addr()}), socket, func() { d.serveUpgrades(socket, endpoint) }}, nil
}

func (d *Driver) listenUDP(a address, endpoint Endpoint) (*listener, error) {
	bound, err := net.ListenPacket(a.network, a.name)
	if err != nil {
		return nil, err
	}
	conn := bound.(*net.UDPConn)
	socket, err := newUDPSocket(conn, &d.counters.QueueDrops)
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	peers := &udpListener{d, endpoint, conn, socket, map[udpAddress]*udpPeer{}}
	return &listener{endpoint, addressOf(conn.LocalAddr()), conn, peers.serve}, nil
}

func (d *Driver) accept(socket net.Listener, endpoint Endpoint, serve func(net.Conn)) {
	for {
		conn, err := socket.Accept()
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
