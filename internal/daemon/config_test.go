package daemon

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

func readFormat1(t testing.TB) string {
	text, err := os.ReadFile("testdata/format1.yaml")
	must(t, err)
	return string(text)
}

func loadText(t *testing.T, text string) (Settings, error) {
	path := filepath.Join(t.TempDir(), "router.yaml")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return LoadSettings(path)
}

func TestFormat1(t *testing.T) {
	want := Settings{LogLevel: slog.LevelWarn, RouterConfig: RouterConfig{
		Core:    router.Config{CacheSize: 1000, Replacement: "fifo", Placement: placement.Config{Name: "everywhere", Settings: placement.Defaults()}, PendingLimit: 500},
		Options: Options{MaxFaces: 20, MaxUDPFaces: 10, UDPIdle: 2 * time.Minute, QueueBytes: 1e6},
		Listen:  []Endpoint{{URI: "unix:///tmp/freshet.sock"}, {URI: "udp://127.0.0.1:6363", MTU: 1200}},
		Connect: []Neighbour{{
			Endpoint{URI: "tcp://127.0.0.1:7000", NonLocal: true, Link: Link{2 * time.Millisecond, 1.5e6, 100, 0.01, 7}},
			[]Route{{ndn.MustParseName("/news"), 0}, {ndn.MustParseName("/"), 10}},
		}},
		Multicast: []ndn.Name{ndn.MustParseName("/chat")},
	}}
	clean := readFormat1(t)
	for _, text := range []string{clean, "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n")} {
		if got, err := loadText(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, want)
		}
	}
	if got, err := loadText(t, "format: 1"); err != nil || got.Core.CacheSize != 65536 {
		t.Errorf("the least file gave %+v, %v", got, err)
	}
}

func TestRingIsReadFromAFile(t *testing.T) {
	got, err := loadText(t, "format: 1\ncache: {placement: prob-ch, hedge: true, betweenness: 0.25, ring: {self: b, members: [b, a], points: 8}}")
	must(t, err)
	want := placement.Config{Name: "prob-ch", Settings: placement.Defaults(), Betweenness: 0.25, Router: "b"}
	want.Settings.Hedge, want.Settings.Ring.Points = true, 8
	want.Ring, err = placement.NewRing([]string{"a", "b"}, 8)
	must(t, err)
	if !reflect.DeepEqual(got.Core.Placement, want) {
		t.Errorf("got %+v\nwant %+v", got.Core.Placement, want)
	}
	if written := ndn.MustParseName("/32=router/b"); !written.Equal(placement.RouterPrefix("b")) {
		t.Errorf("routes to b are under %v, not %v", placement.RouterPrefix("b"), written)
	}
}

func TestFaultsInAFileArePlaced(t *testing.T) {
	const head = "format: 1\n"
	for text, want := range map[string]string{
		"":                                                 `router.yaml: the line "format: 1" is missing`,
		"novelty: 1\nformat: 2":                            `router.yaml:2:1: this version of Freshet reads format 1, not "2"`,
		head + "cache:\n  sise: 5":                         `router.yaml:3:3: unknown key "sise"; the nearest is "size"`,
		head + "cache: 5":                                  ":2:8: expected keys and values",
		head + "cache: {size: -1}":                         `:2:15: "-1": expected a whole number from 0`,
		head + "cache: {size: [1]}":                        ":2:15: expected a single value",
		head + "cache: {replacement: x}":                   `:2:22: "x": choose from`,
		head + "cache: {placement: hash}":                  ":2:8: the placement hash needs a ring",
		head + "cache: {ring: {members: [a, b]}}":          ":2:8: ring.self is missing",
		head + "cache: {ring: {self: a, members: [a, a]}}": `:2:8: the router "a" is on the ring twice`,
		head + "cache: {weights: {popularity: 0, betweenness: 0, distance: 0}}": "are all 0",
		head + "listen:":                          ":2:1: listen has no value",
		head + "listen: [localhost]":              `:2:10: "localhost": want unix:///path`,
		head + "listen: {mtu: 900}":               ":2:9: uri is missing",
		head + "listen: {routes: /a}":             `:2:10: unknown key "routes"`,
		head + "listen: {delay: 2}":               "with a unit",
		head + "listen: {loss: nan}":              "from 0 to 1",
		head + "listen: {bandwidth: 1MBps}":       "bits a second",
		head + "connect: {routes: {cost: 1}}":     ":2:19: prefix is missing",
		head + head:                               ":2:1: invalid YAML",
		head + "---\n" + head:                     ":3:7: a second YAML document",
		head + "cache: *a":                        `:2:8: YAML's "*" has no use`,
		strings.Repeat("[", 100_000):              "nested more than",
		strings.Repeat("- ", 100_000):             "nested more than",
		strings.Repeat("a: 1\n", 20_000):          "more than 10000 keys",
		head + strings.Repeat("#", maxConfigSize): "too large",
	} {
		if _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", text, err, want)
		}
	}
}

func TestRoutesByOneURIShareAFace(t *testing.T) {
	var config RouterConfig
	for _, uri := range []string{"tcp://127.0.0.1", "udp://127.0.0.1", "tcp://127.0.0.1:6363"} {
		must(t, config.AddRoute(uri, Route{Prefix: objects}))
	}
	if len(config.Connect) != 2 || len(config.Connect[0].Routes) != 2 {
		t.Errorf("got %+v", config.Connect)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add(readFormat1(f))
	f.Fuzz(func(t *testing.T, text string) {
		settings, err := parseSettings(text)
		if err != nil {
			if _, placed := errors.AsType[*yamlfile.Error](err); !placed {
				t.Errorf("%v has no place", err)
			}
			return
		}
		for _, endpoint := range settings.Listen {
			must(t, endpoint.Validate())
		}
		for _, neighbour := range settings.Connect {
			must(t, neighbour.Validate())
		}
	})
}
