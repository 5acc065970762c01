// Package httpd is what the router's and the origin's HTTP servers share: where
// they bind, their limits and time-outs, and the fields that both must read alike.
package httpd

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

const (
	// DefaultMaxConnections is Options.MaxConnections unless it is set.
	DefaultMaxConnections = 1024
	// DefaultStall is Options.Stall unless it is set.
	DefaultStall = 30 * time.Second
	// MaxHeaderBytes bounds a request's line and header.
	MaxHeaderBytes = 32 << 10

	headerTimeout = 10 * time.Second
	idleTimeout   = 90 * time.Second
)

// ParseAddress reads PORT, :PORT or HOST:PORT. Without a host, it is loopback.
func ParseAddress(text string) (string, error) {
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || strings.ContainsAny(host, "/@ ") {
		return "", errors.New("expected a port, such as 8080, or host:port, such as 0.0.0.0:8080 for every interface")
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// Options tune a Server. A zero field takes its default.
type Options struct {
	// Logger may be nil.
	Logger *slog.Logger
	// Certificate, if set, makes the server speak TLS.
	Certificate *tls.Certificate
	// MaxConnections bounds the open connections. One more is closed at once.
	MaxConnections int
	// Stall is how long a peer may neither take a response nor send a body.
	Stall time.Duration
	// AnyHost is for a handler that asks for a secret. Otherwise a server on
	// loopback answers only to a Host that cannot be a stranger's DNS name.
	AnyHost bool
}

// Server is an HTTP/1.1 server with a bound socket.
type Server struct {
	*http.Server
	// URL tells the port chosen for port 0.
	URL string
	// Loopback is set if only this host can reach the server.
	Loopback bool
}

// Start serves a handler at an address that ParseAddress takes, until Shutdown or Close.
func Start(address string, handler http.Handler, options Options) (*Server, error) {
	address, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	bound, err := net.Listen("tcp", address)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // the rest repeats the address
		}
		return nil, fmt.Errorf("cannot serve HTTP on %s: %w", address, err)
	}
	log, stall := cmp.Or(options.Logger, slog.New(slog.DiscardHandler)), cmp.Or(options.Stall, DefaultStall)
	s := &Server{URL: "http://" + bound.Addr().String(), Loopback: bound.Addr().(*net.TCPAddr).IP.IsLoopback()}
	listener := net.Listener(&limitedListener{
		Listener: bound, log: log, stall: stall,
		slots: make(chan struct{}, cmp.Or(options.MaxConnections, DefaultMaxConnections)),
	})
	if options.Certificate != nil {
		listener = tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{*options.Certificate}, MinVersion: tls.VersionTLS12})
		s.URL = "https://" + bound.Addr().String()
	}
	if s.Loopback && !options.AnyHost {
		handler = checkHost(handler)
	}
	s.Server = &http.Server{
		Handler: handler, MaxHeaderBytes: MaxHeaderBytes,
		ReadHeaderTimeout: min(headerTimeout, stall), ReadTimeout: stall, IdleTimeout: idleTimeout,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelDebug), // any stranger can fail a handshake
	}
	go func() {
		if err := s.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("no longer serving HTTP", "url", s.URL, "error", err)
		}
	}()
	return s, nil
}

// checkHost keeps out a web page whose own name has been made to resolve to this host.
func checkHost(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = strings.Trim(r.Host, "[]")
		}
		host = strings.TrimSuffix(strings.ToLower(host), ".")
		if _, err := netip.ParseAddr(host); err != nil && host != "" && host != "localhost" && !strings.HasSuffix(host, ".localhost") {
			w.Header().Set("Cache-Control", "no-store")
			http.Error(w, "this server is bound to loopback, and answers only to localhost or an IP address as its Host", http.StatusMisdirectedRequest)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// LongBody is a request's body, which may take any time to come while it keeps
// coming: the server's ReadTimeout, if it has one, starts again at each Read.
func LongBody(w http.ResponseWriter, r *http.Request) io.Reader {
	server, _ := r.Context().Value(http.ServerContextKey).(*http.Server)
	if server == nil || server.ReadTimeout == 0 || r.ContentLength == 0 {
		return r.Body
	}
	return &longBody{body: r.Body, control: http.NewResponseController(w), stall: server.ReadTimeout}
}

type longBody struct {
	body    io.Reader
	control *http.ResponseController
	stall   time.Duration
	err     error
}

func (b *longBody) Read(p []byte) (n int, err error) {
	// The server clears the deadline at the body's end. One set after that would cancel the request.
	if b.err == nil {
		b.err = b.control.SetReadDeadline(time.Now().Add(b.stall))
	}
	if b.err == nil {
		n, b.err = b.body.Read(p)
	}
	return n, b.err
}
