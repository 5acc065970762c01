package daemon

import (
	"crypto/ed25519"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

func TestReloadKeepsFaces(t *testing.T) {
	const size = 1000
	core := startRouter(t, RouterConfig{})
	startProducer(t, core, size)
	first, second := socketPath(t), socketPath(t)
	config := RouterConfig{
		Core:    router.Config{CacheSize: 100, WholePackets: true},
		Listen:  []Endpoint{{URI: "unix://" + first}},
		Connect: routeTo(Endpoint{URI: appSocket(core)}),
	}
	edge, err := StartRouter(config)
	must(t, err)
	defer edge.Close()
	waitConnected(t, edge.Driver)
	reader := dial(t, edge.Bound[0])
	for i := range 10 {
		reader.fetch(object(i), size)
	}
	reload := func() Status {
		t.Helper()
		must(t, edge.Reload(config))
		return edge.Status()
	}

	config.Core.CacheBytes = 4 * size // three packets, though the content of four
	config.Listen = []Endpoint{{URI: "unix://" + second}}
	config.Connect = []Neighbour{{config.Connect[0].Endpoint, []Route{{objects, 5}, {ndn.MustParseName("/more"), 0}}}}
	if s := reload(); s.Cache.Packets != 3 || len(s.Routes) != 2 || s.Totals["link_faces_closed"] != 0 {
		t.Errorf("after a reload: %+v", s)
	}
	if _, err := os.Stat(first); err == nil {
		t.Error("the dropped listener is still there")
	}
	reader.fetch(object(10), size)
	dial(t, "unix://"+second).fetch(object(11), size)

	faulty := RouterConfig{Listen: []Endpoint{{URI: "unix://" + first}, {URI: appSocket(core)}}}
	if err := edge.Reload(faulty); err == nil || !strings.Contains(err.Error(), "another program is listening") {
		t.Errorf("a socket in use gave %v", err)
	}
	if _, err := os.Stat(first); err == nil || len(edge.Status().Routes) != 2 || edge.Status().Cache.Packets != 3 {
		t.Errorf("a failed reload left its mark: %+v", edge.Status())
	}

	config.Core.Trust = ndn.Trust{{Prefix: objects, Key: make(ed25519.PublicKey, ed25519.PublicKeySize)}}
	config.Connect = []Neighbour{{config.Connect[0].Endpoint, []Route{{objects, 7}}}}
	if s := reload(); s.Cache.Packets != 0 || len(s.Routes) != 1 || s.Routes[0].Cost != 7 {
		t.Errorf("with a new owner and one route: %+v", s)
	}

	config.Connect = nil
	if s := reload(); len(s.Routes) != 0 || s.Totals["link_faces_closed"] != 1 {
		t.Errorf("without the neighbour: %+v", s)
	}
}

func TestReloadChangesStrategies(t *testing.T) {
	old, next := ndn.MustParseName("/old"), ndn.MustParseName("/next")
	r := startRouter(t, RouterConfig{Multicast: []ndn.Name{old}})
	must(t, r.Reload(RouterConfig{Multicast: []ndn.Name{next}}))
	r.Close()
	if got := r.node.core.StrategyChoices(); len(got) != 2 || !got[1].Prefix.Equal(next) || got[1].Strategy != router.Multicast {
		t.Errorf("got %v", got)
	}
}

func TestNeedRestartNamesKeys(t *testing.T) {
	next, err := parseSettings("format: 1\nhttp: 80\nlog-level: warn\nmulticast: /a\ncache: {size: 1, replacement: fifo}\nlimits: {udp-faces: 3}")
	must(t, err)
	if got, want := NeedRestart(DefaultSettings(), next), []string{"cache.replacement", "limits.udp-faces", "http"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
