package daemon

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func startDriver(t *testing.T, options Options) (*Driver, *producer) {
	p := &producer{size: 10}
	d := New(p, &p.pool, options)
	t.Cleanup(d.Close)
	return d, p
}

func listen(t *testing.T, d *Driver, endpoint Endpoint) string {
	t.Helper()
	uri, err := d.Listen(endpoint)
	must(t, err)
	return uri
}

func TestFacesAreCappedAndTheirIDsNeverReused(t *testing.T) {
	d, p := startDriver(t, Options{MaxFaces: 1})
	uri := listen(t, d, freeEndpoint(t, "unix"))
	first := dial(t, uri)
	first.fetch(object(1), 10)
	if _, err := dial(t, uri).reader.ReadByte(); !errors.Is(err, io.EOF) || d.Counters().FacesRefused != 1 {
		t.Fatalf("one face too many read %v, with %+v", err, d.Counters())
	}
	must(t, first.Close())
	eventually(t, "the face to close", func() bool { return d.Counters().FacesClosed == 1 })
	dial(t, uri).fetch(object(1), 10)
	d.Close()
	if !slices.Equal(p.faces, []ndn.FaceID{1, 2}) || p.pool.Live() != 0 {
		t.Errorf("faces %v, and %d messages leaked", p.faces, p.pool.Live())
	}
}

func TestUDPFacesAreCappedAndJunkOpensNone(t *testing.T) {
	d, _ := startDriver(t, Options{MaxUDPFaces: 1})
	uri := listen(t, d, freeEndpoint(t, "udp"))
	dial(t, uri).write([]byte("junk"))
	dial(t, uri).fetch(object(1), 10)
	dial(t, uri).write([]byte(idlePacket))
	eventually(t, "a refusal", func() bool { return d.Counters().FacesRefused == 1 })
	if got := d.Counters(); got.FacesOpened != 1 || got.Malformed != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestAQuietUDPFaceExpiresAndKeepAlivesHoldOne(t *testing.T) {
	d, _ := startDriver(t, Options{UDPIdle: time.Second})
	uri := listen(t, d, freeEndpoint(t, "udp"))
	neighbour, _ := startDriver(t, Options{UDPIdle: 40 * time.Millisecond})
	must(t, neighbour.Connect(Endpoint{URI: uri}, nil))
	eventually(t, "the first keep-alive", func() bool { return d.Counters().FacesOpened == 1 })
	dial(t, uri).fetch(object(1), 10)
	eventually(t, "the quiet face to close", func() bool { return d.Counters().FacesClosed > 0 })
	d.Do(func(time.Duration, *ndn.Outbox) {
		if len(d.faces) != 1 || d.faces[1] == nil {
			t.Errorf("faces %v are open, want the neighbour's", d.faces)
		}
	})
}

func TestWaitConnectedWaitsForALatePeer(t *testing.T) {
	d, _ := startDriver(t, Options{})
	endpoint := freeEndpoint(t, "unix")
	must(t, d.Connect(endpoint, nil))
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if err := d.WaitConnected(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("with nobody there: %v", err)
	}
	peer, _ := startDriver(t, Options{})
	listen(t, peer, endpoint)
	waitConnected(t, d)
}

func TestAnEmulatedLinkDelaysAndLoses(t *testing.T) {
	const delay = 30 * time.Millisecond
	observed := 0
	d, _ := startDriver(t, Options{OnSend: func(time.Duration, ndn.FaceID, *ndn.Packet, int) { observed++ }})
	c := dial(t, listen(t, d, Endpoint{URI: "tcp://127.0.0.1:0", Link: Link{Delay: delay}}))
	start := Now()
	c.fetch(object(1), 10)
	if took := Now() - start; took < delay {
		t.Errorf("the answer came after %v", took)
	}
	c = dial(t, listen(t, d, Endpoint{URI: "tcp://127.0.0.1:0", Link: Link{Loss: 1}}))
	c.write(c.interest(object(1)))
	eventually(t, "the loss", func() bool { return d.Counters().LinkDrops == 1 })
	d.Close()
	if _, err := c.reader.ReadByte(); !errors.Is(err, io.EOF) || observed != 2 {
		t.Errorf("the lossy link gave %v, and %d sends were observed", err, observed)
	}
}

func TestOnlyADeadSocketIsReplaced(t *testing.T) {
	d, _ := startDriver(t, Options{})
	path := socketPath(t)
	endpoint := Endpoint{URI: "unix://" + path}
	refused := func(cause string) {
		t.Helper()
		if _, err := d.Listen(endpoint); err == nil || !strings.Contains(err.Error(), cause) {
			t.Fatalf("got %v, want %q", err, cause)
		}
		if _, err := os.Lstat(path); err != nil {
			t.Fatal(err)
		}
	}
	must(t, os.WriteFile(path, []byte("precious"), 0o600))
	refused("not a socket")
	must(t, os.Remove(path))

	other, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	must(t, err)
	refused("another program is listening")
	other.SetUnlinkOnClose(false)
	must(t, other.Close())
	dial(t, listen(t, d, endpoint)).fetch(object(1), 10)

	must(t, os.Remove(path))
	successor, _ := startDriver(t, Options{})
	listen(t, successor, endpoint)
	d.Close()
	dial(t, endpoint.URI).fetch(object(1), 10)
}

func TestTheDefaultSocketFallsBack(t *testing.T) {
	file, usable := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "freshet")
	must(t, os.WriteFile(file, nil, 0o600))
	unusable := filepath.Join(file, "nfd")
	if uri, err := (socketPlaces{user: []string{unusable, usable}}).choose(); uri != "unix://"+filepath.Join(usable, "nfd.sock") {
		t.Errorf("got %q, %v", uri, err)
	}
	if uri, err := (socketPlaces{user: []string{unusable}}).choose(); err == nil {
		t.Errorf("got %q with no usable folder", uri)
	}
}

func TestParseAddress(t *testing.T) {
	for uri, want := range map[string]string{
		"unix:///a/b.sock":       "unix:///a/b.sock",
		"tcp://router.example":   "tcp://router.example:6363",
		"UDP4://192.0.2.1:7000/": "udp4://192.0.2.1:7000",
		"udp://[::1]":            "udp://[::1]:6363",
	} {
		if got, err := parseAddress(uri); err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v", uri, got, err)
		}
	}
	for uri, want := range map[string]string{
		"/a/b.sock":                           "want unix:///path",
		"http://a":                            "want unix:///path",
		"unix://":                             "path is missing",
		"unix:///" + strings.Repeat("a", 200): "at most 103 bytes",
		"tcp://:6363":                         "host is missing",
		"tcp://::1":                           "in brackets",
		"tcp://a/b":                           "want host:port",
		"udp://a:65536":                       "up to 65535",
	} {
		if _, err := parseAddress(uri); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", uri, err, want)
		}
	}
}
