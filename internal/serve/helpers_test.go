package serve

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

const patience = 20 * time.Second

var (
	prefix = ndn.MustParseName("/news")
	today  = ndn.MustParseName("/news/today")
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// newSocket names a socket that nothing listens on yet.
func newSocket(t testing.TB) daemon.Endpoint {
	dir, err := os.MkdirTemp("", "serve") // TempDir's paths are too long for a socket
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return daemon.Endpoint{URI: "unix://" + filepath.Join(dir, "s")}
}

func startRouter(t testing.TB, at daemon.Endpoint) *daemon.Router {
	r, err := daemon.StartRouter(daemon.RouterConfig{Core: router.Config{CacheSize: 1000}, Listen: []daemon.Endpoint{at}})
	check(t, err)
	t.Cleanup(r.Close)
	return r
}

// running is an origin in this process, with a writer.
type running struct {
	*Origin
	t      testing.TB
	writer *writeapi.Client
}

func start(t testing.TB, config Config) *running {
	t.Helper()
	if config.Prefix = prefix; config.Dir == "" {
		config.Dir = t.TempDir()
	}
	if config.Router.URI == "" {
		config.Router = newSocket(t)
	}
	o, err := Start(config)
	check(t, err)
	r := &running{o, t, newWriter(t, config.Dir)}
	t.Cleanup(r.stop)
	return r
}

func newWriter(t testing.TB, dir string) *writeapi.Client {
	writer, err := writeapi.NewClient(dir)
	check(t, err)
	t.Cleanup(writer.Close)
	return writer
}

func (r *running) stop() {
	r.writer.Close()
	select {
	case <-r.stopping:
	default:
		check(r.t, r.Close())
	}
}

func (r *running) waitRegistered() {
	r.t.Helper()
	select {
	case <-r.Registered():
	case <-time.After(patience):
		r.t.Fatal("the prefix was not registered")
	}
}

func (r *running) put(name ndn.Name, content []byte) uint64 {
	r.t.Helper()
	result, err := r.writer.Put(r.t.Context(), name, bytes.NewReader(content))
	check(r.t, err)
	return result.Version
}

// ask returns the catalogue's answer to an Interest, or nil.
func (r *running) ask(name ndn.Name, options ndn.InterestOptions) (answer *ndn.Message) {
	r.driver.Do(func(now time.Duration, _ *ndn.Outbox) {
		interest := r.catalog.pool.NewInterest(name, options)
		defer interest.Release()
		if interest.AsksForHead() {
			answer = r.catalog.Head(now, name)
		} else {
			answer = r.catalog.Data(now, interest)
		}
	})
	return answer
}

func (r *running) head(name ndn.Name) *ndn.Message {
	return r.ask(name, ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
}

func (r *running) segment(name ndn.Name, version, segment uint64) *ndn.Message {
	return r.ask(subject{object: name}.name().AppendNumber(ndn.ComponentVersion, version).AppendNumber(ndn.ComponentSegment, segment), ndn.InterestOptions{})
}

func (r *running) unfinished() (n int) {
	r.driver.Do(func(time.Duration, *ndn.Outbox) { n = r.catalog.progress.unfinished.Len() })
	return n
}

func pattern(size int) []byte {
	content := make([]byte, size)
	for i := range content {
		content[i] = byte((i + size) % 251)
	}
	return content
}
