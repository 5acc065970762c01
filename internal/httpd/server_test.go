package httpd

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"
)

const (
	patience = 20 * time.Second
	stall    = 600 * time.Millisecond
)

func start(t *testing.T, options Options, handler http.HandlerFunc) *Server {
	s, err := Start("0", handler, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func send(t *testing.T, s *Server, text string) net.Conn {
	c, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	_ = c.SetDeadline(time.Now().Add(patience))
	_, _ = io.WriteString(c, text) // a refusal shows in the reading
	return c
}

func status(c net.Conn) string {
	line := make([]byte, len("HTTP/1.1 200"))
	if _, err := io.ReadFull(c, line); errors.Is(err, os.ErrDeadlineExceeded) {
		return "silent"
	} else if err != nil {
		return "closed"
	}
	return string(line[9:])
}

func get(host string) string { return "GET / HTTP/1.1\r\nHost: " + host + "\r\n\r\n" }

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]string{
		"80": "127.0.0.1:80", ":80": "127.0.0.1:80", "0.0.0.0:80": "0.0.0.0:80", "[::1]:80": "[::1]:80",
		"": "", "localhost": "", "65536": "", "http://localhost:80": "",
	} {
		if got, err := ParseAddress(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
}

func TestHostAndHeaderLimit(t *testing.T) {
	s := start(t, Options{}, func(http.ResponseWriter, *http.Request) {})
	for host, want := range map[string]string{
		"LocalHost:1": "200", "127.0.0.1": "200", "[::1]:80": "200", "[::1]": "200", "a.localhost.": "200",
		"site.example": "421", "localhost.example:80": "421", "127.0.0.1.example": "421", strings.Repeat("x", 2*MaxHeaderBytes): "431",
	} {
		if got := status(send(t, s, get(host))); got != want {
			t.Errorf("%.40s: %s, want %s", host, got, want)
		}
	}
}

func TestConnectionsAreLimited(t *testing.T) {
	s := start(t, Options{MaxConnections: 1}, func(http.ResponseWriter, *http.Request) {})
	first := send(t, s, get("localhost"))
	if one, two := status(first), status(send(t, s, get("localhost"))); one != "200" || two != "closed" {
		t.Fatalf("the first got %s, the second %s", one, two)
	}
	_ = first.Close()
	for deadline := time.Now().Add(patience); status(send(t, s, get("localhost"))) != "200"; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the slot was not freed")
		}
	}
}

func TestStalledPeersAreCutOff(t *testing.T) {
	t.Parallel()
	failures := make(chan error, 2)
	s := start(t, Options{Stall: stall}, func(w http.ResponseWriter, r *http.Request) {
		_, err := io.Copy(io.Discard, LongBody(w, r))
		for chunk := make([]byte, 1<<20); err == nil; {
			_, err = w.Write(chunk)
		}
		failures <- err
	})
	send(t, s, get("localhost"))
	send(t, s, "PUT / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\nhalf")
	if got := status(send(t, s, "")); got != "closed" {
		t.Errorf("a peer with no request: %s", got)
	}
	for range 2 {
		select {
		case err := <-failures:
			if !errors.Is(err, os.ErrDeadlineExceeded) {
				t.Error(err)
			}
		case <-time.After(patience):
			t.Fatal("a stalled peer was kept")
		}
	}
}

func TestASlowExchangeOutlastsTheStall(t *testing.T) {
	t.Parallel()
	const steps, longStall = 25, 2 * stall
	s := start(t, Options{Stall: longStall}, func(w http.ResponseWriter, r *http.Request) {
		body := LongBody(w, r)
		_, err := io.Copy(io.Discard, body)
		_, _ = body.Read(make([]byte, 1))
		time.Sleep(longStall + longStall/4)
		if err != nil || r.Context().Err() != nil {
			w.WriteHeader(http.StatusRequestTimeout)
		}
	})
	c := send(t, s, fmt.Sprintf("PUT / HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", steps))
	for range steps {
		time.Sleep(longStall / 20)
		_, _ = io.WriteString(c, "x")
	}
	if got := status(c); got != "200" {
		t.Errorf("got %s", got)
	}
}
