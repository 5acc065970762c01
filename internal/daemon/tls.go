package daemon

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const (
	tlsScheme        = "tls"
	tlsPort          = "6364"
	handshakeTimeout = 5 * time.Second
	// maxHandshakes bounds the peers of one listener that have yet to prove who they are.
	maxHandshakes = 1024
	maxPEMSize    = 1 << 20
)

var errNoCredentials = errors.New("a tls:// link needs a CA, a certificate and a key")

// Credentials are the PEM texts for mutual TLS. The zero value is none.
type Credentials struct{ ca, certificate, key string }

// LoadCredentials reads the CA that peers' certificates must come from, and this router's certificate and key.
func LoadCredentials(caFile, certificateFile, keyFile string) (c Credentials, err error) {
	if caFile == "" || certificateFile == "" || keyFile == "" {
		return c, errNoCredentials
	}
	if c.ca, err = textfile.Read(caFile, maxPEMSize); err != nil {
		return c, err
	}
	if !x509.NewCertPool().AppendCertsFromPEM([]byte(c.ca)) {
		return c, &textfile.Error{File: caFile, Err: errors.New("expected a certificate in PEM")}
	}
	if c.certificate, err = textfile.Read(certificateFile, maxPEMSize); err != nil {
		return c, err
	}
	if c.key, err = textfile.Read(keyFile, maxPEMSize); err != nil {
		return c, err
	}
	if _, err := c.config(); err != nil {
		return c, fmt.Errorf("%s and %s: %w", certificateFile, keyFile, err)
	}
	return c, nil
}

// config serves either end of a link.
func (c Credentials) config() (*tls.Config, error) {
	if c == (Credentials{}) {
		return nil, errNoCredentials
	}
	own, err := tls.X509KeyPair([]byte(c.certificate), []byte(c.key))
	authorities := x509.NewCertPool()
	authorities.AppendCertsFromPEM([]byte(c.ca))
	return &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{own}, SessionTicketsDisabled: true,
		RootCAs: authorities, ClientCAs: authorities, ClientAuth: tls.RequireAndVerifyClientCert,
	}, err
}

// CheckCredentials reports a tls:// endpoint that the router has no credentials for.
func (c *RouterConfig) CheckCredentials() error {
	endpoints := slices.Clone(c.Listen)
	for _, neighbour := range c.Connect {
		endpoints = append(endpoints, neighbour.Endpoint)
	}
	for _, e := range endpoints {
		if a, _ := e.address(); a.network == tlsScheme && c.Options.TLS == (Credentials{}) {
			return fmt.Errorf("%s: %w", e.URI, errNoCredentials)
		}
	}
	return nil
}

func (d *Driver) listenTLS(a address, endpoint Endpoint) (*listener, error) {
	config, err := d.options.TLS.config()
	if err != nil {
		return nil, err
	}
	socket, err := net.Listen("tcp", a.name)
	if err != nil {
		return nil, err
	}
	handshakes := make(chan struct{}, maxHandshakes)
	serve := func(conn net.Conn) {
		select {
		case handshakes <- struct{}{}:
		default:
			d.refuseHandshake(conn.RemoteAddr(), errors.Join(errNoRoom, conn.Close()))
			return
		}
		secured, err := handshake(d.ctx, tls.Server(conn, config))
		if <-handshakes; err != nil {
			d.refuseHandshake(conn.RemoteAddr(), err)
			return
		}
		_ = d.serve(secured, endpoint, nil) // closing a face logs the cause
	}
	return &listener{endpoint, addressOf(tlsAddr{socket.Addr()}), socket, func() { d.accept(socket, endpoint, serve) }}, nil
}

func (d *Driver) refuseHandshake(peer net.Addr, cause error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.counters.HandshakesFailed++
	// Logged at each doubling, so that a flood cannot fill the log.
	if count := d.counters.HandshakesFailed; count&(count-1) == 0 {
		d.log.Warn("a peer did not authenticate", "peer", peer.String(), "error", cause, "failed", count)
	}
}

// dialTLS takes only a peer whose certificate names the host that was dialled.
func (d *Driver) dialTLS(ctx context.Context, a address) (net.Conn, error) {
	config, err := d.options.TLS.config()
	if err != nil {
		return nil, err
	}
	if config.ServerName, _, err = net.SplitHostPort(a.name); err != nil {
		return nil, err
	}
	conn, err := address{"tcp", a.name}.dial(ctx)
	if err != nil {
		return nil, err
	}
	secured, err := handshake(ctx, tls.Client(conn, config))
	if err != nil {
		d.refuseHandshake(conn.RemoteAddr(), err)
	}
	return secured, err
}

// handshake closes the connection if it fails.
func handshake(ctx context.Context, conn *tls.Conn) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	if err := conn.HandshakeContext(ctx); err != nil {
		_ = conn.NetConn().Close() // a time-out has closed it already
		return nil, err
	}
	return tlsConn{conn}, nil
}

// tlsConn is a connection whose peer has proved who it is.
type tlsConn struct{ *tls.Conn }

// Close sends no closing alert, since that could keep the loop waiting. A frame that is cut short is dropped anyway.
func (c tlsConn) Close() error         { return c.NetConn().Close() }
func (c tlsConn) LocalAddr() net.Addr  { return tlsAddr{c.Conn.LocalAddr()} }
func (c tlsConn) RemoteAddr() net.Addr { return tlsAddr{c.Conn.RemoteAddr()} }

type tlsAddr struct{ net.Addr }

func (tlsAddr) Network() string { return tlsScheme }
