//go:build unix

package interop

import (
	"net"
	"net/netip"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// startRemoteOrigin returns the folder of an origin that dials uri.
func startRemoteOrigin(t *testing.T, uri string) string {
	c := newCluster(t)
	c.start(t, "origin", "origin", prefix, "--dir", c.dir, "--connect", uri)
	return c.dir
}

// awaitOrigin waits until reads through a forwarder reach the origin.
func awaitOrigin(t *testing.T, uri string) {
	t.Helper()
	reader := dial(t, uri, time.Second)
	retry(t, func() error {
		_, err := reader.Head(t.Context(), ndn.MustParseName(prefix+"/ready"))
		return err
	})
}

func TestAnOriginRegistersOverUDPOnceItsKeyIsTrusted(t *testing.T) {
	r := startInnerRouter(t, "", daemon.Options{})
	dir := startRemoteOrigin(t, r.uris["udp"])
	for deadline := time.Now().Add(patience); r.Status().Drops["management_unauthorized"] == 0; time.Sleep(time.Millisecond) {
		if len(r.Routes()) > 0 || time.Now().After(deadline) {
			t.Fatalf("an unknown origin was not refused: routes %v", r.Routes())
		}
	}
	key, err := daemon.LoadPublicKey(filepath.Join(dir, "public.pem"))
	must(t, err)
	r.config.Core.Trust = ndn.Trust{{Prefix: ndn.MustParseName(prefix), Key: key}}
	must(t, r.Reload(r.config))
	awaitOrigin(t, r.uris["unix"])
}

func TestAnOriginRegistersOverUDPWithAStockForwarder(t *testing.T) {
	for _, forwarder := range stockForwarders {
		t.Run(forwarder.run[0], func(t *testing.T) {
			if forwarder.run[0] == "nfd" {
				forwarder.config = strings.Replace(forwarder.config, "rib {", "rib {\nlocalhop_security {\ntrust-anchor {\ntype any\n}\n}", 1)
			} else {
				forwarder.config += "mgmt: {allow_localhop: true}\n"
			}
			h, meeting := forwarder.start(t), startMeetingPoint(t)
			// The meeting point learns the forwarder's address from any Interest, answered or not.
			h.route(t, "/hello", meeting)
			h.start(t, nil, "ndnget", "/hello")
			startRemoteOrigin(t, meeting)
			awaitOrigin(t, h.forwarder)
		})
	}
}

// startMeetingPoint passes datagrams between the first two peers that send to its URI. It lets
// the origin dial a stock forwarder, whose own listener could not be kept to loopback.
func startMeetingPoint(t *testing.T) string {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.MustParseAddrPort(loopback)))
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	go func() {
		peers, buffer := map[netip.AddrPort]bool{}, make([]byte, ndn.MaxPacketSize)
		for {
			n, from, err := conn.ReadFromUDPAddrPort(buffer)
			if err != nil {
				return
			}
			if len(peers) < 2 {
				peers[from] = true
			}
			for peer := range peers {
				if peer != from && peers[from] {
					_, _ = conn.WriteToUDPAddrPort(buffer[:n], peer) // a lost datagram is sent again
				}
			}
		}
	}()
	return "udp://" + conn.LocalAddr().String()
}
