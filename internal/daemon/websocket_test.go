package daemon

import (
	"context"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func startWebRouter(t *testing.T, options Options) *Router {
	t.Helper()
	return startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, "ws")}, Options: options})
}

// dialWeb returns the status of a refusal, or an application that writes one message at a time.
func dialWeb(t *testing.T, r *Router, header http.Header) (*client, int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	//nolint:bodyclose // the library owns the response's body
	messages, response, err := websocket.Dial(ctx, r.Bound[0], &websocket.DialOptions{HTTPHeader: header})
	if response != nil && err != nil {
		return nil, response.StatusCode
	}
	must(t, err)
	t.Cleanup(func() { _ = messages.CloseNow() })
	return newClient(t, websocket.NetConn(ctx, messages, websocket.MessageBinary)), response.StatusCode
}

func TestRoutersForwardOverAWebSocket(t *testing.T) {
	upstream := startWebRouter(t, Options{})
	startProducer(t, upstream, 8000)
	edge := startRouter(t, RouterConfig{Connect: routeTo(Endpoint{URI: upstream.Bound[0]})})
	must(t, edge.WaitConnected(t.Context()))
	c := dial(t, appSocket(edge))
	for i := range 50 {
		c.write(c.interest(object(i)))
	}
	for i := range 50 {
		c.expect(object(i), 8000)
	}
}

func TestWhichPagesMayConnect(t *testing.T) {
	listed := []string{"https://app.example"}
	for _, c := range []struct {
		origin, host       string
		overLoopback, want bool
	}{
		{"http://localhost:8080", "127.0.0.1:9696", true, true},
		{"http://[::1]:8080", "router.example:9696", false, true},
		{"https://router.example", "Router.example:9696", false, true},
		{"https://app.example", "127.0.0.1:9696", true, true},
		{"http://app.example", "127.0.0.1:9696", true, false},
		{"https://other.example", "router.example:9696", false, false},
		{"http://localhost.other.example", "127.0.0.1:9696", true, false},
		{"http://rebound.example:9696", "rebound.example:9696", true, false},
		{"null", "", false, false},
	} {
		if got := mayConnect(c.origin, c.host, c.overLoopback, listed); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
		if !mayConnect(c.origin, c.host, c.overLoopback, []string{anyPage}) {
			t.Errorf("%+v: refused although every page is listed", c)
		}
	}
}

func TestWebOriginsReadAsBrowsersSendThem(t *testing.T) {
	for text, want := range map[string]string{
		"HTTPS://App.example:443/": "https://app.example", "http://[::1]:8080": "http://[::1]:8080", "*": "*",
		"app.example": "", "https://app.example/page": "", "https://*.example": "", "https://me@app.example": "", "": "",
	} {
		if got, err := ParseWebOrigin(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestOnlyAProgramOnThisHostGetsALocalWebSocket(t *testing.T) {
	for name, c := range map[string]struct {
		header http.Header
		local  bool
	}{
		"program":       {nil, true},
		"loopback page": {http.Header{"Origin": {"http://localhost:8080"}}, false},
		"listed page":   {http.Header{"Origin": {"https://app.example"}}, false},
		"proxy":         {http.Header{"X-Forwarded-For": {"192.0.2.1"}}, false},
	} {
		r := startWebRouter(t, Options{WebOrigins: []string{"https://app.example"}})
		startProducer(t, r, 100)
		app, _ := dialWeb(t, r, c.header)
		app.fetch(object(1), 100)
		r.Do(func(time.Duration, *ndn.Outbox) {
			if got := r.faces[r.lastFace].local; got != c.local {
				t.Errorf("%s: local is %v", name, got)
			}
		})
	}
}

func TestAForeignPageIsRefusedAndCounted(t *testing.T) {
	r := startWebRouter(t, Options{})
	_, status := dialWeb(t, r, http.Header{"Origin": {"https://other.example"}})
	if c := r.Counters(); status != http.StatusForbidden || c.PagesRefused != 1 || c.FacesOpened != 0 {
		t.Errorf("status %d, counters %+v", status, c)
	}
}

func TestBadMessagesLeaveAWebSocketOpen(t *testing.T) {
	r := startWebRouter(t, Options{})
	startProducer(t, r, 100)
	c, _ := dialWeb(t, r, nil)
	c.write(make([]byte, 3*ndn.MaxPacketSize))
	c.write(c.interest(object(1))[:5])
	c.write([]byte(idlePacket))
	c.fetch(object(2), 100)
	if c := r.Counters(); c.Oversized != 1 || c.Malformed != 1 {
		t.Errorf("counters %+v", c)
	}
}

func TestAStalledWebSocketLosesOnlyItsOwnPackets(t *testing.T) {
	r := startWebRouter(t, Options{QueueBytes: bufferSize})
	startProducer(t, r, 8000)
	stalled, _ := dialWeb(t, r, nil)
	other, _ := dialWeb(t, r, nil)
	const beyondKernelBuffers = 2000
	for i := range beyondKernelBuffers {
		stalled.write(stalled.interest(object(i)))
		other.fetch(object(i), 8000)
	}
	if r.Counters().QueueDrops == 0 {
		t.Error("the queue has no bound")
	}
}
