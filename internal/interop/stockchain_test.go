//go:build unix

package interop

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// NFD and ndnd can listen only on every interface. So here they listen on a Unix
// socket alone, and dial both their neighbours.
const nfdConfig = `face_system {
  unix {
    path %s
  }
  tcp {
    listen no
    port 0
    enable_v6 no
  }
  udp {
    listen no
    port 0
    enable_v6 no
    mcast no
    unicast_mtu 1400
  }
}
authorizations {
  authorize {
    certfile any
    privileges {
      faces
    }
  }
}
rib {
  localhost_security {
    trust-anchor {
      type any
    }
  }
}
`

// On Linux, ndnd listens for UDP even when that is disabled, unless the port is 0.
const ndndConfig = `faces:
  unix: {enabled: true, socket_path: %s}
  udp: {enabled_unicast: false, enabled_multicast: false, port_unicast: 0}
  tcp: {enabled: false, port_unicast: 0}
  websocket: {enabled: false}
  http3: {enabled: false}
fw: {threads: 2}
`

type stockForwarder struct {
	config string
	// run is followed by the configuration's path.
	run []string
}

var stockForwarders = []stockForwarder{
	{nfdConfig, []string{"nfd", "--config"}},
	{ndndConfig, []string{"ndnd", "fw", "run"}},
}

// start returns a host whose forwarder this is. Both take routes from "ndnd fw".
func (f stockForwarder) start(t *testing.T) stockHost {
	t.Helper()
	socket := filepath.Join(shortTempDir(t), "s")
	h := newStockHost(t, "unix://"+socket, f.run[0], "ndnd", "ndnget")
	config := filepath.Join(h.home, "config")
	must(t, os.WriteFile(config, fmt.Appendf(nil, f.config, socket), 0o600))
	h.start(t, nil, append(f.run, config)...)
	return h
}

func (h stockHost) route(t *testing.T, prefix, uri string) {
	t.Helper()
	h.await(t, "ndnd", "fw", "route-add", "prefix="+prefix, "face="+strings.Replace(uri, ":", "4:", 1))
}

// border is a router's face to a stock forwarder, which is all that dials its TCP or UDP port.
type border struct {
	face atomic.Uint32
	// nacks counts those sent to it.
	nacks atomic.Int64
}

// options fail the test if the router sends what a stock forwarder could take amiss.
func (b *border) options(t *testing.T) daemon.Options {
	return daemon.Options{
		OnFace: func(face ndn.FaceID, endpoint daemon.Endpoint) {
			if !strings.HasPrefix(endpoint.URI, "unix:") {
				b.face.Store(uint32(face))
			}
		},
		OnSend: func(_ time.Duration, face ndn.FaceID, p *ndn.Packet, _ int) {
			if uint32(face) != b.face.Load() {
				return
			}
			if p.Nack != 0 {
				b.nacks.Add(1)
			}
			if _, sixBytes := p.Token.Number(); p.Op != ndn.OpNone || p.Kind == ndn.Signal || !sixBytes && !p.Token.IsZero() {
				t.Errorf("sent %v as kind %d with Op %d and the token %v", p.Name, p.Kind, p.Op, p.Token)
			}
		},
	}
}

// stockChain is an origin, a core router, a stock forwarder and an edge router.
type stockChain struct {
	*site
	core, edge     *innerRouter
	atCore, atEdge border
	middle         stockHost
}

func startStockChain(t *testing.T, forwarder stockForwarder, scheme string) *stockChain {
	t.Helper()
	c := &stockChain{middle: forwarder.start(t)}
	c.core, c.edge = startInnerRouter(t, "", c.atCore.options(t)), startInnerRouter(t, "", c.atEdge.options(t))
	c.site = startSite(t, c.core.uris["unix"])
	c.middle.route(t, "/", c.core.uris[scheme])
	c.middle.route(t, "/edge", c.edge.uris[scheme])
	// The edge has no UDP face until something comes by it.
	caller := dial(t, c.middle.forwarder, 50*time.Millisecond)
	retry(t, func() error {
		_, _ = caller.Head(t.Context(), ndn.MustParseName("/edge")) // nothing serves it
		return c.edge.AddRoute(ndn.FaceID(c.atEdge.face.Load()), daemon.Route{Prefix: ndn.Name{}})
	})
	return c
}

func TestReadsCrossAStockForwarder(t *testing.T) {
	for _, forwarder := range stockForwarders {
		for _, scheme := range []string{"tcp", "udp"} {
			t.Run(forwarder.run[0]+"/"+scheme, func(t *testing.T) {
				c := startStockChain(t, forwarder, scheme)
				c.checkReads(t)
				c.checkNacks(t)
				for _, r := range []*innerRouter{c.core, c.edge} {
					if counters := r.Counters(); counters.Malformed+counters.Oversized != 0 {
						t.Errorf("a router could not read all that it was sent: %+v", counters)
					}
				}
			})
		}
	}
}

func (c *stockChain) checkReads(t *testing.T) {
	const name = prefix + "/page"
	// outlived is more than the heads' FreshnessPeriod in every cache on the way.
	const outlived = 5 * time.Millisecond
	readers := []*client.Client{dial(t, c.edge.uris["unix"], patience/4), dial(t, c.middle.forwarder, patience/4)}
	edgeHost := newStockHost(t, c.edge.uris["unix"])
	for i := range 20 {
		version, content := c.write(t, name, []int{100, 50_000}[i%2])
		time.Sleep(outlived)
		for _, reader := range readers {
			body, err := reader.Get(t.Context(), ndn.MustParseName(name))
			must(t, err)
			got, err := io.ReadAll(body)
			if must(t, errors.Join(err, body.Close())); !bytes.Equal(got, content) {
				t.Fatalf("read %d bytes that are not version %d", len(got), version)
			}
		}
		if i%5 == 0 {
			edgeHost.expect(t, content, "ndnget", name)
			edgeHost.expect(t, content, "ndnd", "cat", name)
		}
	}
}

// checkNacks makes sure that ndnd, which takes a Nack for an Interest, does not send it back for ever.
func (c *stockChain) checkNacks(t *testing.T) {
	before := c.atCore.nacks.Load()
	_, err := newStockHost(t, c.edge.uris["unix"]).run(t, "ndnget", "--retries", "0", "--lifetime", "300", "/nowhere")
	if nacks := c.atCore.nacks.Load() - before; err == nil || nacks != 1 {
		t.Errorf("one Interest with no route drew %d Nacks, and the error %v", nacks, err)
	}
}

func TestAnOriginServesThroughAStockForwarder(t *testing.T) {
	for _, forwarder := range stockForwarders {
		t.Run(forwarder.run[0], func(t *testing.T) {
			h := forwarder.start(t)
			site := startSite(t, h.forwarder)
			for range 3 {
				_, content := site.write(t, prefix+"/page", 50_000)
				h.expect(t, content, "ndnget", prefix+"/page")
			}
		})
	}
}
