//go:build unix

package interop

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// follower is NDNts, reading when it is told to.
type follower struct {
	orders  io.Writer
	results *bufio.Reader
}

func startFollower(t *testing.T, node, uri string) follower {
	t.Helper()
	cmd := command(t, node, "ndnts/follow.js", uri)
	cmd.Stderr = os.Stderr
	stdin, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	return follower{stdin, bufio.NewReader(stdout)}
}

func (f follower) expect(t *testing.T, way, name string, version uint64, content []byte) {
	t.Helper()
	_, err := fmt.Fprintln(f.orders, way, name)
	must(t, err)
	got, err := f.results.ReadString('\n')
	if want := fmt.Sprintf("%d %x\n", version, sha256.Sum256(content)); got != want {
		t.Fatalf("%s by %s: got %q and %v, want %q", name, way, got, err, want)
	}
}

func TestNDNtsReadsEachWriteAtOnceFromTheEdge(t *testing.T) {
	const writes = 100
	node := nodeWithNDNts(t)
	core := startInnerRouter(t, "", daemon.Options{})
	site := startSite(t, core.uris["unix"])
	// A read of a head that the edge does not pass upstream was answered by its cache.
	var passedOn atomic.Int64
	edge := startInnerRouter(t, core.uris["tcp"], daemon.Options{OnSend: func(_ time.Duration, _ ndn.FaceID, p *ndn.Packet, _ int) {
		if p.Kind == ndn.Interest && p.Op == ndn.OpNone && p.AsksForHead() {
			passedOn.Add(1)
		}
	}})

	for _, scheme := range []string{"unix", "tcp", "ws"} {
		t.Run(scheme, func(t *testing.T) {
			reader := startFollower(t, node, edge.uris[scheme])
			for _, way := range []string{"rdr", "prefix"} {
				// An object for each reader, so that none gains by another's miss.
				name := prefix + "/" + scheme + "/" + way
				version, content := site.write(t, name, 300_000)
				reader.expect(t, way, name, version, content)

				passedOn.Store(0)
				for range writes {
					version, content = site.write(t, name, 8000) // two segments
					reader.expect(t, way, name, version, content)
				}
				hits := writes - passedOn.Load()
				if t.Logf("by %s, the edge had %d of %d new versions", way, hits, writes); hits <= writes/2 {
					t.Error("want most of them")
				}
			}
		})
	}
}
