package daemon

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"

	"github.com/coder/websocket"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	webSocketScheme = "ws"
	webSocketPort   = "9696"

	// maxUpgrades bounds a listener's connections that have yet to become faces.
	maxUpgrades = 1024
	// maxUpgradeBytes has room for the cookies that a browser adds.
	maxUpgradeBytes = 16 << 10
)

// webConn is a TCP connection that has been upgraded. Closing it never waits for the peer.
type webConn struct {
	net.Conn
	messages *websocket.Conn
	local    bool
}

func (c *webConn) LocalAddr() net.Addr  { return webAddr{c.Conn.LocalAddr()} }
func (c *webConn) RemoteAddr() net.Addr { return webAddr{c.Conn.RemoteAddr()} }

type webAddr struct{ net.Addr }

func (webAddr) Network() string { return webSocketScheme }

// connKey finds a request's connection in its context.
type connKey struct{}

// serveUpgrades answers a listener's requests to upgrade, until the listener is closed.
func (d *Driver) serveUpgrades(socket net.Listener, endpoint Endpoint) {
	var upgrading atomic.Int64
	server := &http.Server{
		Handler:        http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { d.upgrade(w, r, endpoint) }),
		ReadTimeout:    dialTimeout,
		WriteTimeout:   dialTimeout,
		MaxHeaderBytes: maxUpgradeBytes,
		ErrorLog:       slog.NewLogLogger(d.log.Handler(), slog.LevelWarn),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, connKey{}, conn)
		},
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state == http.StateHijacked || state == http.StateClosed {
				upgrading.Add(-1)
			} else if state == http.StateNew && upgrading.Add(1) > maxUpgrades {
				d.mu.Lock()
				defer d.mu.Unlock()
				d.refuseFace(addressOf(webAddr{conn.RemoteAddr()}))
				_ = conn.Close()
			}
		},
	}
	server.SetKeepAlivesEnabled(false)
	defer server.Close()
	if err := server.Serve(socket); !errors.Is(err, net.ErrClosed) {
		d.log.Error("stopped listening", "uri", endpoint.URI, "error", err)
	}
}

func (d *Driver) upgrade(w http.ResponseWriter, r *http.Request, endpoint Endpoint) {
	conn := r.Context().Value(connKey{}).(net.Conn)
	if !d.admitPage(r, isLocal(conn)) {
		http.Error(w, "this page may not connect: the router's web-origins do not list it", http.StatusForbidden)
		return
	}
	// The library's check of Origin trusts any Host, and admitPage has been stricter.
	messages, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return // the peer has been told why
	}
	upgraded := &webConn{conn, messages, isLocal(conn) && !isOnBehalf(r)}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		_ = conn.Close()
		return
	}
	d.workers.Go(func() { _ = d.serve(upgraded, endpoint, nil) }) // closing a face logs the cause
}

// requestUpgrade makes a WebSocket of a connection to a host, or closes it.
func requestUpgrade(ctx context.Context, conn net.Conn, host string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	client := &http.Client{
		Transport: &http.Transport{
			DialContext:            func(context.Context, string, string) (net.Conn, error) { return conn, nil },
			MaxResponseHeaderBytes: maxUpgradeBytes,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	//nolint:bodyclose // the library owns the response's body
	messages, _, err := websocket.Dial(ctx, webSocketScheme+"://"+host, &websocket.DialOptions{HTTPClient: client})
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	return &webConn{conn, messages, isLocal(conn)}, nil
}

// webSocket is the transport of a WebSocket face: one frame a binary message.
type webSocket struct {
	sendQueue
	conn *webConn
}

func newWebSocket(d *Driver, conn *webConn) *webSocket {
	return &webSocket{sendQueue{driver: d, sink: conn}, conn}
}

// tryWrite takes nothing, as the library's writes wait for the peer.
func (*webConn) tryWrite([]byte) int { return 0 }

func (c *webConn) write(frames []byte) error {
	for len(frames) > 0 {
		size, err := ndn.FrameSize(frames)
		if err != nil {
			return err
		}
		if err := c.messages.Write(context.Background(), websocket.MessageBinary, frames[:size]); err != nil {
			return err
		}
		frames = frames[size:]
	}
	return nil
}

func (t *webSocket) close() { _ = t.conn.Close() }

// serve feeds the node until the connection ends, and returns why it did.
func (t *webSocket) serve(f *face) error {
	d := t.driver
	defer func() { _ = t.conn.messages.CloseNow() }() // frees the library's buffers
	t.conn.messages.SetReadLimit(bufferSize)
	buffer := make([]byte, ndn.MaxPacketSize+1) // one more, to tell an oversized message
	for {
		message, err := t.read(buffer)
		if err != nil {
			return err
		}
		d.enter()
		if d.admitDatagram(message) {
			d.receive(f, message)
		}
		d.leave()
	}
}

// read returns as much of the next message as fits the buffer.
func (t *webSocket) read(buffer []byte) ([]byte, error) {
	_, message, err := t.conn.messages.Reader(context.Background())
	for size := 0; err == nil; {
		if size == len(buffer) {
			_, err = io.Copy(io.Discard, message)
			return buffer, err
		}
		var n int
		n, err = message.Read(buffer[size:])
		if size += n; err == io.EOF { //nolint:errorlint // wrapped, it is the connection's end and not the message's
			return buffer[:size], nil
		}
	}
	return nil, err
}
