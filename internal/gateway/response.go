package gateway

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
)

// content is one version as an io.ReadSeeker. It fetches nothing until it is asked
// to, and stops when its context ends.
type content struct {
	ctx    context.Context
	reader *client.Client
	head   *client.Head

	size, offset int64 // size is -1 until it is known
	body         *client.Body

	// These two are shared: for several ranges, ServeContent reads on another goroutine.
	wanted  atomic.Int64 // the most bytes that will be read from one place, or 0 if unknown
	failure atomic.Pointer[error]
}

func (c *content) Seek(offset int64, whence int) (_ int64, err error) {
	switch whence {
	case io.SeekCurrent:
		offset += c.offset
	case io.SeekEnd:
		if c.size < 0 {
			if c.size, err = c.reader.Size(c.ctx, c.head); err != nil {
				return 0, c.fail(err)
			}
		}
		offset += c.size
	}
	if c.body != nil {
		_ = c.body.Close() // it never fails
	}
	c.offset, c.body = offset, nil
	return offset, nil
}

func (c *content) Read(p []byte) (n int, err error) {
	if c.body == nil {
		length := c.wanted.Load()
		if length == 0 {
			length = client.ToEnd
		}
		if c.body, err = c.reader.Open(c.ctx, c.head, c.offset, length); err != nil {
			return 0, c.fail(err)
		}
	}
	n, err = c.body.Read(p)
	if c.offset += int64(n); err != nil && !errors.Is(err, io.EOF) {
		return n, c.fail(err)
	}
	return n, err
}

func (c *content) fail(err error) error {
	c.failure.Store(&err)
	return err
}

// heldResponse keeps the status and header back until the first byte of the body,
// so that a failure before then can still be answered as one.
type heldResponse struct {
	to      http.ResponseWriter
	content *content
	header  http.Header
	status  int
	sent    bool
}

// serve returns an error only if it has sent nothing.
func (h *heldResponse) serve(r *http.Request) error {
	// No date: one with whole seconds would pass for a validator of two versions.
	http.ServeContent(h, r, "", time.Time{}, h.content)
	switch err := h.content.failure.Load(); {
	case err == nil:
		h.sendHeader()
		return nil
	case h.sent:
		panic(http.ErrAbortHandler) // breaks the connection, so that nobody takes a part for the whole
	default:
		return *err
	}
}

func (h *heldResponse) Header() http.Header { return h.header }

func (h *heldResponse) WriteHeader(status int) {
	h.status = status
	if length, err := strconv.ParseInt(h.header.Get("Content-Length"), 10, 64); err == nil {
		h.content.wanted.Store(length)
	}
}

func (h *heldResponse) Write(p []byte) (int, error) {
	if err := h.content.failure.Load(); err != nil {
		return 0, *err
	}
	h.sendHeader()
	return h.to.Write(p)
}

func (h *heldResponse) sendHeader() {
	if !h.sent {
		h.sent = true
		maps.Copy(h.to.Header(), h.header)
		h.to.Header().Set("Cache-Control", "no-cache")
		h.to.WriteHeader(h.status)
	}
}
