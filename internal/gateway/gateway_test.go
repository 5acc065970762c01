package gateway

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/serve"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// site is a router with a gateway, and an origin of /news.
type site struct {
	t       *testing.T
	router  *daemon.Router
	origin  *serve.Origin
	gateway *gateway
	url     string
}

func newSite(t *testing.T, timeout time.Duration) *site {
	r, err := daemon.StartRouter(daemon.RouterConfig{Core: router.Config{CacheSize: 100}, Listen: []daemon.Endpoint{{URI: "tcp://127.0.0.1:0"}}})
	check(t, err)
	t.Cleanup(r.Close)
	o, err := serve.Start(serve.Config{Prefix: ndn.MustParseName("/news"), Dir: t.TempDir(), Router: daemon.Endpoint{URI: r.Bound[0]}})
	check(t, err)
	t.Cleanup(func() { check(t, o.Close()) })
	<-o.Registered()
	g := newGateway(client.Join(r.Driver, timeout))
	server, err := httpd.Start("0", g, httpd.Options{})
	check(t, err)
	t.Cleanup(func() { _ = server.Close() })
	return &site{t, r, o, g, server.URL}
}

func (s *site) put(name, content string, options ...writeapi.Option) (etag string) {
	result, err := s.origin.Put(s.t.Context(), ndn.MustParseName(name), strings.NewReader(content), -1, options...)
	check(s.t, err)
	return httpd.ETag(result.Version)
}

// open sends "METHOD /path", then a field a line.
func (s *site) open(text string) *http.Response {
	lines := strings.Split(text, "\n")
	method, path, _ := strings.Cut(lines[0], " ")
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, nil)
	check(s.t, err)
	for _, line := range lines[1:] {
		field, value, _ := strings.Cut(line, ": ")
		request.Header.Add(field, value)
	}
	response, err := new(http.Transport).RoundTrip(request)
	check(s.t, err)
	return response
}

func (s *site) want(request string, status int, body string) http.Header {
	s.t.Helper()
	response := s.open(request)
	defer response.Body.Close()
	got, err := io.ReadAll(response.Body)
	if isCause := status >= 400 && strings.Contains(string(got), body); err != nil || response.StatusCode != status || string(got) != body && !isCause {
		s.t.Errorf("%q: status %d with %d bytes, %.80q; want %d with %d: %v", request, response.StatusCode, len(got), got, status, len(body), err)
	}
	h := response.Header
	if !strings.HasPrefix(h.Get("Cache-Control"), "no-") || h.Get("Content-Security-Policy") != "sandbox" || h.Get("X-Content-Type-Options") != "nosniff" {
		s.t.Errorf("%q: unguarded: %v", request, h)
	}
	return h
}

func noise(seed byte, size int) string {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(content)
	return string(content)
}

func TestEachWriteIsServedAtOnce(t *testing.T) {
	s, old := newSite(t, 0), `"0"`
	for i, size := range []int{0, 1, 7000, 7001, 14000, 3 << 20} {
		content := noise(byte(i), size)
		etag := s.put("/news/a", content, writeapi.OfType("text/html; charset=utf-8"))
		s.want("GET /news/a?ignored\nIf-None-Match: "+old, 200, content)
		h := s.want("HEAD /news/a", 200, "")
		if h.Get("ETag") != etag || h.Get("Content-Length") != fmt.Sprint(size) || h.Get("Content-Type") != "text/html; charset=utf-8" {
			t.Errorf("%d bytes: %v", size, h)
		}
		old = etag
	}
	_, err := s.origin.Delete(t.Context(), ndn.MustParseName("/news/a"))
	check(t, err)
	s.want("GET /news/a\nIf-None-Match: "+old, 404, "/news/a: not found")
}

func TestConditionsAndRanges(t *testing.T) {
	s, all := newSite(t, 0), noise(0, 30000)
	etag := s.put("/news/a", all)
	const huge, date = "99999999999999999999", "Fri, 01 Jan 2100 00:00:00 GMT"
	for fields, want := range map[string]struct {
		status int
		body   string
	}{
		"If-None-Match: W/" + etag:                     {304, ""},
		"If-None-Match: \"1\"\nIf-None-Match: " + etag: {304, ""},
		"If-Match: " + etag:                            {200, all},
		"If-Match: W/" + etag:                          {412, ""},
		"If-Modified-Since: " + date:                   {200, all},
		"Range: bytes=6999-14000":                      {206, all[6999:14001]},
		"Range: BYTES=-5":                              {206, all[29995:]},
		"Range: bytes=-" + huge:                        {206, all},
		"Range: bytes=21000-" + huge:                   {206, all[21000:]},
		"Range: bytes=30000-":                          {416, ""},
		"Range: bytes=-0":                              {416, ""},
		"Range: lines=1-2":                             {200, all},
		"Range: bytes=" + strings.Repeat("1-1,", 17):   {200, all},
		"Range: bytes=1-2\nIf-Range: " + etag:          {206, all[1:3]},
		"Range: bytes=1-2\nIf-Range: \"1\"":            {200, all},
		"Range: bytes=1-2\nIf-Range: " + date:          {200, all},
	} {
		s.want("GET /news/a\n"+fields, want.status, want.body)
	}
	if h := s.want("HEAD /news/a\nRange: bytes=1-2", 200, ""); h.Get("Content-Type") != unknownType {
		t.Errorf("with no type: %v", h)
	}
	s.put("/news/empty", "")
	s.want("GET /news/empty\nRange: bytes=-1", 200, "")

	response := s.open("GET /news/a\nRange: bytes=20000-29000, 5-9")
	defer response.Body.Close()
	_, parameters, err := mime.ParseMediaType(response.Header.Get("Content-Type"))
	check(t, err)
	parts := multipart.NewReader(response.Body, parameters["boundary"])
	for _, want := range []string{all[20000:29001], all[5:10]} {
		part, err := parts.NextPart()
		check(t, err)
		if got, err := io.ReadAll(part); err != nil || string(got) != want {
			t.Errorf("a part of %d bytes, want %d: %v", len(got), len(want), err)
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	s := newSite(t, 0)
	s.want("PUT /news/a", 405, "through their origin")
	s.want("PURGE /news/a", 501, "takes GET and HEAD")
	s.want("GET /", 400, "needs a component")
	s.want("GET /news/a/v=1", 400, "names a version")
	for _, path := range []string{"/localhost/nfd/faces/list", "/8=localhost/nfd", "/%6Cocalhost/a", "/localhop/nfd"} {
		s.want("GET "+path, 403, "not served over HTTP")
	}
	s.want("GET /sport/a", 502, "no route")

	s.put("/news/odd", "x", writeapi.OfType("text/html\r\nSet-Cookie: a=b"))
	if h := s.want("GET /news/odd", 200, "x"); h.Get("Content-Type") != unknownType {
		t.Errorf("a malformed type was passed on: %v", h)
	}
	s.put("/news/large", noise(0, 30000))
	s.gateway.room.Add(-maxBuffered)
	s.want("GET /news/large", 503, "too many large downloads")
	s.want("GET /news/odd", 200, "x")
}

func TestSilenceIsATimeOut(t *testing.T) {
	t.Parallel()
	s := newSite(t, 100*time.Millisecond)
	mute, err := s.router.Listen(daemon.Endpoint{URI: "tcp://127.0.0.1:0", Link: daemon.Link{Delay: 5 * time.Second}})
	check(t, err)
	check(t, s.router.AddNeighbour(daemon.Neighbour{Endpoint: daemon.Endpoint{URI: mute}, Routes: []daemon.Route{{Prefix: ndn.MustParseName("/mute")}}}))
	check(t, s.router.WaitConnected(t.Context()))
	s.want("GET /mute/a", 504, "no answer")
}

func TestADownloadKeepsItsVersionOrBreaks(t *testing.T) {
	t.Parallel()
	s, first := newSite(t, 0), noise(1, 16<<20) // more than the sockets and the read-ahead hold
	s.put("/news/a", first)
	whole, broken := s.open("GET /news/a"), s.open("GET /news/a")
	defer whole.Body.Close()
	defer broken.Body.Close()
	s.put("/news/a", noise(2, 1<<20))
	if got, err := io.ReadAll(whole.Body); err != nil || string(got) != first {
		t.Errorf("read %d bytes across a write: %v", len(got), err)
	}
	s.gateway.reader.Close()
	if got, err := io.ReadAll(broken.Body); !errors.Is(err, io.ErrUnexpectedEOF) || !strings.HasPrefix(first, string(got)) {
		t.Errorf("read %d bytes across a failure: %v", len(got), err)
	}
}

func FuzzTidyRange(f *testing.F) {
	f.Add("Bytes=0-1, -0,,99999999999999999999-")
	f.Fuzz(func(t *testing.T, field string) {
		if tidied := tidyRange(field); tidyRange(tidied) != tidied {
			t.Fatalf("%q gives %q, which is not tidy", field, tidied)
		}
	})
}
