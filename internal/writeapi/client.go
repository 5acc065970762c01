package writeapi

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	maxIdleConns  = 256
	maxAnswerSize = 64 << 10
)

// Client writes to one origin, from any number of goroutines.
type Client struct {
	origin    string
	base      string
	token     string
	transport *http.Transport
}

// A ClientOption is for an origin at a URL.
type ClientOption func(*Client) error

// WithToken has each request bear the origin's token.
func WithToken(token string) ClientOption {
	return func(c *Client) error {
		c.token = token
		return CheckToken(token)
	}
}

// WithRoots takes the place of the system's certificate authorities.
func WithRoots(roots *x509.CertPool) ClientOption {
	return func(c *Client) error {
		if !strings.HasPrefix(c.base, "https:") {
			return fmt.Errorf("%q: certificate authorities are only for an https URL", c.origin)
		}
		c.transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
		return nil
	}
}

// IsURL tells an origin's URL from its folder.
func IsURL(origin string) bool { return strings.Contains(origin, "://") }

// NewClient returns a client of the origin that runs on a folder, or at an http
// or https URL. It connects only when it writes.
func NewClient(origin string, options ...ClientOption) (*Client, error) {
	c, err := newClient(origin)
	if err != nil {
		return nil, err
	}
	for _, option := range options {
		if err := option(c); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func newClient(origin string) (*Client, error) {
	c := &Client{origin: origin, base: "http://origin", transport: &http.Transport{
		MaxIdleConnsPerHost: maxIdleConns, IdleConnTimeout: time.Minute, DisableCompression: true,
		TLSHandshakeTimeout: dialTimeout, ExpectContinueTimeout: time.Second,
	}}
	if origin == "" {
		return nil, errors.New("expected an origin's folder or URL")
	}
	if !IsURL(origin) {
		dir, err := filepath.Abs(origin)
		c.transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) { return dialFolder(ctx, dir) }
		return c, err
	}
	u, err := url.Parse(origin)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" ||
		u.User != nil || u.RawQuery != "" || strings.Trim(u.Path, "/") != "" {
		return nil, fmt.Errorf("%q: expected an origin's folder, or a URL such as http://host:port", origin)
	}
	c.base = u.Scheme + "://" + u.Host
	c.transport.DialContext = func(ctx context.Context, _, address string) (net.Conn, error) { return dialURL(ctx, origin, address) }
	return c, nil
}

// Close closes the connections that are idle.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// Put stores content under a name, and returns once the write is complete.
func (c *Client) Put(ctx context.Context, name ndn.Name, content io.Reader, options ...Option) (Result, error) {
	request, err := c.newWrite(ctx, http.MethodPut, name, options)
	if err != nil {
		return Result{}, err
	}
	b, err := attachBody(request, content)
	if err != nil {
		return Result{}, err
	}
	defer b.stop()
	result, err := call[Result](c, request)
	if cause := b.failure(); err != nil && cause != nil {
		return Result{}, fmt.Errorf("reading the content: %w", cause)
	}
	return result, err
}

// Delete removes an object, and returns once the write is complete.
func (c *Client) Delete(ctx context.Context, name ndn.Name, options ...Option) (Result, error) {
	request, err := c.newWrite(ctx, http.MethodDelete, name, options)
	if err != nil {
		return Result{}, err
	}
	return call[Result](c, request)
}

func (c *Client) newWrite(ctx context.Context, method string, name ndn.Name, options []Option) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base+name.String(), nil)
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	return request, TermsOf(options).addTo(request.Header)
}

func call[T outcome](c *Client, request *http.Request) (T, error) {
	var none, result T
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return none, c.explain(request, err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerSize))
	if err != nil {
		return none, c.explain(request, err)
	}
	succeeded := response.StatusCode == http.StatusOK || response.StatusCode == http.StatusCreated
	if succeeded && json.Unmarshal(body, &result) == nil && result.isWhole() {
		return result, nil
	}
	refusal := &Error{Status: response.StatusCode}
	if json.Unmarshal(body, refusal) == nil && refusal.Message != "" {
		return none, refusal
	}
	return none, fmt.Errorf("%s does not answer as an origin does: HTTP status %d", c.origin, response.StatusCode)
}

func (c *Client) explain(request *http.Request, err error) error {
	if ctx := request.Context(); ctx.Err() != nil {
		return ctx.Err()
	}
	if cause, ok := errors.AsType[unreachable](err); ok {
		return cause.error
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("cannot trust the origin at %s: %w", c.origin, err)
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return fmt.Errorf("%s does not speak TLS", c.origin)
	}
	what := "write"
	if request.Method == http.MethodPost {
		what = "move"
	}
	return fmt.Errorf("lost the origin at %s, so the %s may or may not take effect: %w", c.origin, what, err)
}
