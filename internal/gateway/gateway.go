// Package gateway serves objects over HTTP from a router's cache. It is one more
// reader of that router, so a GET is as coherent as any other read.
package gateway

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// maxBuffered bounds the content that all responses hold ahead of their readers.
	maxBuffered = 256 << 20
	unknownType = "application/octet-stream"
)

var (
	localhost = ndn.MustParseName("/localhost")
	localhop  = ndn.MustParseName("/localhop")

	errBusy = errors.New("too many large downloads are under way: try again later")
)

type gateway struct {
	reader *client.Client
	// room is what is left of maxBuffered.
	room atomic.Int64
}

// Handler serves GET and HEAD of /name for as long as the router runs. Each call
// opens a face. Serve it with httpd.Start, which brings the time-outs, the limits
// and the check of Host.
func Handler(router *daemon.Router) http.Handler {
	return newGateway(client.Join(router.Driver, client.DefaultTimeout))
}

func newGateway(reader *client.Client) *gateway {
	g := &gateway{reader: reader}
	g.room.Store(maxBuffered)
	return g
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", "sandbox")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	name, err := client.ParseName(r.URL.EscapedPath())
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		refuse(w, httpd.MethodRefusal(r.Method), "a router takes GET and HEAD; write objects through their origin")
	case err != nil:
		refuse(w, http.StatusBadRequest, err.Error())
	case name.HasPrefix(localhost), name.HasPrefix(localhop):
		refuse(w, http.StatusForbidden, "names under /localhost and /localhop are not served over HTTP")
	default:
		err = g.serve(w, r, name)
		for restarts := 0; errors.Is(err, client.ErrGone) && restarts < client.MaxRestarts; restarts++ {
			err = g.serve(w, r, name)
		}
		if errors.Is(err, errBusy) {
			w.Header().Set("Retry-After", "1")
		}
		if err != nil {
			refuse(w, statusOf(err), fmt.Sprintf("%v: %v", name, err))
		}
	}
}

// serve answers with the current version, or returns an error with nothing sent.
func (g *gateway) serve(w http.ResponseWriter, r *http.Request, name ndn.Name) error {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	head, err := g.reader.Head(ctx, name)
	if err != nil {
		return err
	}
	if head.Missing {
		return client.ErrNotFound
	}
	content := &content{ctx: ctx, reader: g.reader, head: head, size: -1}
	response := &heldResponse{to: w, header: http.Header{}, content: content}
	response.header.Set("Content-Type", unknownType)
	if httpd.CheckMediaType(head.MediaType) == nil { // any producer may have written it
		response.header.Set("Content-Type", head.MediaType)
	}
	response.header.Set("ETag", httpd.ETag(head.Version))

	if r.Method == http.MethodGet {
		defer g.room.Add(head.MaxBuffered())
		if g.room.Add(-head.MaxBuffered()) < 0 {
			return errBusy
		}
	}
	return response.serve(tidy(ctx, r, head))
}

// tidy returns a request that http.ServeContent reads as RFC 9110 reads r.
func tidy(ctx context.Context, r *http.Request, head *client.Head) *http.Request {
	r = r.Clone(ctx)
	for _, field := range []string{"If-Match", "If-None-Match"} {
		r.Header.Set(field, strings.Join(r.Header.Values(field), ",")) // it would read only the first line
	}
	if r.Method == http.MethodGet && !head.IsEmpty() {
		r.Header.Set("Range", tidyRange(r.Header.Get("Range")))
	} else {
		r.Header.Del("Range")
	}
	return r
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, client.ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, client.ErrTimeout):
		return http.StatusGatewayTimeout
	case errors.Is(err, errBusy), errors.Is(err, client.ErrNotConnected):
		return http.StatusServiceUnavailable
	}
	return http.StatusBadGateway
}

func refuse(w http.ResponseWriter, status int, cause string) {
	w.Header().Set("Cache-Control", "no-store") // a proxy may otherwise keep a 404
	http.Error(w, cause, status)
}
