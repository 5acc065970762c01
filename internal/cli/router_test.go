package cli

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
)

func TestRouterFlagsLieOverTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "router.yaml")
	text := "format: 1\nlisten: unix:///a\nconnect: {uri: 'udp://b', mtu: 900}\ncache: {size: 5, replacement: fifo}\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	flags := routerFlags{
		config: path, cacheSize: 7, replacement: "lru",
		listen: []string{"tcp://c"},
		routes: []string{"/n/v=1=unix:///x=y", "/n/v=1=udp://b"},
	}
	got, err := flags.settings(func(flag string) bool { return flag == "config" || flag == "cache-size" })

	prefix := ndn.MustParseName("/n/v=1")
	var want daemon.Settings
	want.Core.CacheSize, want.Core.Replacement = 7, "fifo"
	want.Core.Placement.Settings = placement.Defaults()
	want.Listen = []daemon.Endpoint{{URI: "unix:///a"}, {URI: "tcp://c"}}
	want.Connect = []daemon.Neighbour{
		{Endpoint: daemon.Endpoint{URI: "udp://b", MTU: 900}, Routes: []daemon.Route{{Prefix: prefix, Cost: 1}}},
		{Endpoint: daemon.Endpoint{URI: "unix:///x=y"}, Routes: []daemon.Route{{Prefix: prefix}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}
