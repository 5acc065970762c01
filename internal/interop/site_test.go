//go:build unix

package interop

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

const loopback = "127.0.0.1:0"

// siteLease is long enough that a busy machine does not let one lapse.
const siteLease = 2 * time.Second

// innerRouter runs in the test's own process, which can therefore see what it sends.
type innerRouter struct {
	*daemon.Router
	config daemon.RouterConfig
	// uris has a listener for each scheme.
	uris map[string]string
}

func shortTempDir(t *testing.T) string {
	t.Helper()
	folder, err := os.MkdirTemp(scratch, "")
	must(t, err)
	return folder
}

// startInnerRouter routes the prefix to upstream, unless that is empty.
func startInnerRouter(t *testing.T, upstream string, options daemon.Options) *innerRouter {
	t.Helper()
	config := daemon.DefaultSettings().RouterConfig
	config.Options = options
	config.Listen = []daemon.Endpoint{{URI: "unix://" + filepath.Join(shortTempDir(t), "s")}}
	schemes := []string{"unix", "tcp", "udp", "ws"}
	for _, scheme := range schemes[1:] {
		config.Listen = append(config.Listen, daemon.Endpoint{URI: scheme + "://" + loopback})
	}
	if upstream != "" {
		must(t, config.AddRoute(upstream, daemon.Route{Prefix: ndn.MustParseName(prefix)}))
	}
	running, err := daemon.StartRouter(config)
	must(t, err)
	t.Cleanup(running.Close)
	must(t, running.WaitConnected(t.Context()))
	r := &innerRouter{running, config, map[string]string{}}
	for i, scheme := range schemes {
		r.uris[scheme] = running.Bound[i]
	}
	return r
}

// site is a strict origin's process, and what writes to it.
type site struct {
	publisher *freshet.Publisher
	random    *rand.ChaCha8
}

// startSite returns once the forwarder at uri routes the prefix to the origin.
func startSite(t *testing.T, uri string) *site {
	t.Helper()
	c := newCluster(t)
	c.start(t, "origin", "origin", prefix, "--dir", c.dir, "--connect", uri, "--consistency", "strict", "--lease", siteLease.String())
	publisher, err := freshet.NewPublisher(c.dir)
	must(t, err)
	t.Cleanup(func() { publisher.Close() })
	reader, name := dial(t, uri, time.Second), ndn.MustParseName(prefix+"/ready")
	retry(t, func() error {
		_, err := reader.Head(t.Context(), name)
		return err
	})
	retry(t, func() error {
		_, err := publisher.Put(t.Context(), name.String(), bytes.NewReader(nil))
		return err
	})
	return &site{publisher, rand.NewChaCha8([32]byte{})}
}

// write gives an object new content.
func (s *site) write(t *testing.T, name string, size int) (version uint64, content []byte) {
	t.Helper()
	content = make([]byte, size)
	_, _ = s.random.Read(content) // never fails
	version, err := s.publisher.Put(t.Context(), name, bytes.NewReader(content))
	must(t, err)
	return version, content
}

// retry waits for something that is still starting.
func retry(t *testing.T, attempt func() error) {
	t.Helper()
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		err := attempt()
		if err == nil {
			return
		}
		if time.Since(start) > patience/4 {
			t.Fatal(err)
		}
	}
}
