//go:build unix

package interop

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet"
	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	objects    = 3
	writers    = 2
	readPause  = 3 * time.Millisecond
	writePause = 40 * time.Millisecond
)

// traffic is readers at every router of a cluster and writers at its origin.
type traffic struct {
	t       *testing.T
	start   time.Time
	cancel  context.CancelFunc
	workers sync.WaitGroup
	// lastValue numbers the puts.
	lastValue atomic.Uint64

	mu      sync.Mutex
	history []operation
}

func objectName(object int) string { return fmt.Sprint(prefix, "/", object) }

// contentOf makes every fourth value three segments long.
func contentOf(value uint64) []byte {
	content := binary.BigEndian.AppendUint64(nil, value)
	if value%4 == 0 {
		return bytes.Repeat(content, 2000)
	}
	return content
}

func startTraffic(t *testing.T, c *cluster) *traffic {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	tr := &traffic{t: t, start: time.Now(), cancel: cancel}
	t.Cleanup(func() { tr.stop() })
	for router, uri := range c.uris {
		// Two readers share a connection, and the third has its own.
		shared, own := dial(t, uri, c.readTimeout), dial(t, uri, c.readTimeout)
		for _, reader := range []*client.Client{shared, shared, own} {
			tr.workers.Go(func() { tr.keepReading(ctx, reader, router) })
		}
	}
	publisher, err := freshet.NewPublisher(c.dir)
	must(t, err)
	t.Cleanup(func() { publisher.Close() })
	for range writers {
		tr.workers.Go(func() { tr.keepWriting(ctx, publisher) })
	}
	return tr
}

// dial waits for a router that is still starting.
func dial(t *testing.T, uri string, timeout time.Duration) *client.Client {
	t.Helper()
	for start := time.Now(); ; {
		reader, err := client.Dial(t.Context(), daemon.Endpoint{URI: uri}, client.Options{Timeout: timeout})
		if err == nil {
			t.Cleanup(reader.Close)
			return reader
		}
		if !client.IsOutage(err) || time.Since(start) > patience {
			t.Fatal(err)
		}
	}
}

func (tr *traffic) stop() []operation {
	tr.cancel()
	tr.workers.Wait()
	return tr.history
}

func (tr *traffic) now() time.Duration { return time.Since(tr.start) }

func (tr *traffic) record(op operation) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.history = append(tr.history, op)
}

func (tr *traffic) keepReading(ctx context.Context, reader *client.Client, router int) {
	for ; ctx.Err() == nil; time.Sleep(rand.N(2 * readPause)) {
		op := operation{object: rand.N(objects), router: router, begin: tr.now()}
		head, err := reader.Head(ctx, ndn.MustParseName(objectName(op.object)))
		// The head alone decides the version, so the read is held to that shorter time.
		if op.end = tr.now(); err == nil && !head.Missing {
			op.value, err = readValue(ctx, reader, head)
		}
		if op.failed = err != nil; op.failed {
			op.end = tr.now()
		} else {
			op.cached = head.Cached
		}
		if op.failed && ctx.Err() == nil && !client.IsOutage(err) && !errors.Is(err, client.ErrGone) {
			tr.t.Errorf("reading at router %d: %v", router, err)
		}
		tr.record(op)
	}
}

func readValue(ctx context.Context, reader *client.Client, head *client.Head) (uint64, error) {
	body, err := reader.Open(ctx, head, 0, client.ToEnd)
	if err != nil {
		return 0, err
	}
	defer body.Close()
	content, err := io.ReadAll(body)
	if err != nil {
		return 0, err
	}
	if len(content) < 8 || !bytes.Equal(content, contentOf(binary.BigEndian.Uint64(content))) {
		return 0, fmt.Errorf("nobody wrote the %d bytes of %v, version %d", len(content), head.Name, head.Version)
	}
	return binary.BigEndian.Uint64(content), nil
}

// keepWriting deletes only while the origin seems well: deletions all have one
// value, and each of unknown outcome doubles the search.
func (tr *traffic) keepWriting(ctx context.Context, publisher *freshet.Publisher) {
	for failed := true; ctx.Err() == nil; time.Sleep(rand.N(2 * writePause)) {
		op := operation{object: rand.N(objects), isWrite: true, begin: tr.now()}
		var err error
		if !failed && rand.N(5) == 0 {
			_, err = publisher.Delete(ctx, objectName(op.object))
		} else {
			op.value = tr.lastValue.Add(1)
			_, err = publisher.Put(ctx, objectName(op.object), bytes.NewReader(contentOf(op.value)))
		}
		failed = err != nil
		op.end, op.failed = tr.now(), failed
		tr.record(op)
	}
}

// awaitHealth returns once several writes, and many cache hits at every router,
// have begun and succeeded since it was called.
func (tr *traffic) awaitHealth(after string) {
	tr.t.Helper()
	for since := tr.now(); ; time.Sleep(20 * time.Millisecond) {
		var writes int
		var hits [len(cluster{}.routers)]int
		tr.mu.Lock()
		for _, op := range tr.history {
			switch {
			case op.failed || op.begin < since:
			case op.isWrite:
				writes++
			case op.cached:
				hits[op.router]++
			}
		}
		tr.mu.Unlock()
		if writes >= 10 && slices.Min(hits[:]) >= 50 {
			return
		}
		if tr.now()-since > patience/4 {
			tr.t.Fatalf("no recovery after %s: %d writes, and %v cache hits at the routers", after, writes, hits)
		}
	}
}
