package daemon

import (
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestLocalRouterObeysTheEnvironment(t *testing.T) {
	t.Setenv("NDN_CLIENT_TRANSPORT", "tcp://127.0.0.1:7000")
	if got, err := LocalRouter(); got != (Endpoint{URI: "tcp://127.0.0.1:7000"}) || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	t.Setenv("NDN_CLIENT_TRANSPORT", "nonsense")
	if _, err := LocalRouter(); err == nil || !strings.Contains(err.Error(), "NDN_CLIENT_TRANSPORT") {
		t.Errorf("got %v", err)
	}
}

func TestARouterThatStartsLaterIsFoundAndKept(t *testing.T) {
	first, second := filepath.Dir(socketPath(t)), filepath.Dir(socketPath(t))
	uri := func(folder string) string { return "unix://" + filepath.Join(folder, socketName) }
	killed, err := net.ListenUnix("unix", &net.UnixAddr{Name: filepath.Join(first, socketName), Net: "unix"})
	must(t, err)
	killed.SetUnlinkOnClose(false)
	must(t, killed.Close())

	node := new(producer)
	d := New(node, &node.pool, Options{MaxBackoff: minBackoff})
	defer d.Close()
	var link *Outgoing
	d.Do(func(time.Duration, *ndn.Outbox) {
		link, err = d.Dial(socketPlaces{user: []string{first, second}}.endpoint(), nil)
	})
	must(t, err)
	await := func(what string, holds func() bool) {
		t.Helper()
		eventually(t, what, func() (done bool) {
			d.Do(func(time.Duration, *ndn.Outbox) { done = holds() })
			return done
		})
	}
	await("a failure that names the places", func() bool { return link.Err() != nil && strings.Contains(link.Err().Error(), second) })

	router := startRouter(t, RouterConfig{Listen: []Endpoint{{URI: uri(second)}}})
	await("the live socket", func() bool { return link.Face() == 1 && link.URI() == uri(second) })
	other := startRouter(t, RouterConfig{Listen: []Endpoint{{URI: uri(first)}}})
	router.Close()
	startRouter(t, RouterConfig{Listen: []Endpoint{{URI: uri(second)}}})
	await("the same socket again", func() bool { return link.Face() == 2 })
	if other.Counters().FacesOpened != 0 {
		t.Error("the face went over to another router")
	}
}
