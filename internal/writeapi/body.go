package writeapi

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
)

// smallBody is the most that is sent without asking first whether the origin will take it.
const smallBody = 32 << 10

// body feeds a request from a reader that may be slow or may fail.
type body struct {
	source  io.Reader
	readErr atomic.Pointer[error]
	stop    func()
}

func (b *body) Read(p []byte) (int, error) {
	n, err := b.source.Read(p)
	if err != nil && err != io.EOF {
		b.readErr.Store(&err)
	}
	return n, err
}

// failure is the reader's own error, if it had one.
func (b *body) failure() error {
	if err := b.readErr.Load(); err != nil {
		return *err
	}
	return nil
}

// attachBody makes content the request's body, without taking over its Close.
func attachBody(request *http.Request, content io.Reader) (*body, error) {
	b := &body{source: content, stop: func() {}}
	size := sizeOf(content)
	if size >= 0 && size <= smallBody {
		whole := make([]byte, size)
		if _, err := io.ReadFull(content, whole); err != nil {
			return nil, fmt.Errorf("reading the content: %w", err)
		}
		// GetBody lets the transport start again if an idle connection proves dead before it sends a byte.
		request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(whole)), nil }
		request.Body, request.ContentLength = io.NopCloser(bytes.NewReader(whole)), size
		return b, nil
	}
	// The transport waits for its body's Read. Through a pipe, cancelling need not wait for a blocked source.
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, b)
		w.CloseWithError(err)
	}()
	unwatch := context.AfterFunc(request.Context(), func() { _ = r.Close() })
	b.stop = func() {
		unwatch()
		_ = r.Close()
	}
	request.Body, request.ContentLength = r, size
	request.Header.Set("Expect", "100-continue")
	return b, nil
}

// sizeOf is how much is left to read, or -1 if that is not known.
func sizeOf(content io.Reader) int64 {
	switch r := content.(type) {
	case *bytes.Reader:
		return int64(r.Len())
	case *bytes.Buffer:
		return int64(r.Len())
	case *strings.Reader:
		return int64(r.Len())
	case *os.File:
		// Files that the kernel makes up, as in /proc and /sys, state a small size that is not theirs.
		if file, err := r.Stat(); err == nil && file.Mode().IsRegular() && file.Size() > smallBody {
			if at, err := r.Seek(0, io.SeekCurrent); err == nil {
				return max(file.Size()-at, 0)
			}
		}
	}
	return -1
}
