package daemon

import (
	"bytes"
	"net"
	"testing"
	"time"
)

func loopbackUDP(t *testing.T, host string, drops *uint64) (*udpSocket, *net.UDPConn) {
	t.Helper()
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(host)})
	if err != nil && host == "::1" {
		t.Skip("no IPv6 loopback:", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	if err := conn.SetDeadline(time.Now().Add(10 * time.Second)); err != nil {
		t.Fatal(err)
	}
	socket, err := newUDPSocket(conn, drops)
	if err != nil {
		t.Fatal(err)
	}
	return socket, conn
}

func readDatagrams(t *testing.T, socket *udpSocket, count int) (all []datagram) {
	t.Helper()
	for len(all) < count {
		batch, err := socket.read()
		if err != nil {
			t.Fatalf("after %d of %d datagrams: %v", len(all), count, err)
		}
		for _, in := range batch {
			all = append(all, datagram{bytes.Clone(in.bytes), in.from})
		}
	}
	return all
}

func TestUDPBatchesKeepEachPeersDatagramsWholeAndInOrder(t *testing.T) {
	for _, host := range []string{"127.0.0.1", "::1"} {
		t.Run(host, func(t *testing.T) {
			const each = 45
			var drops uint64
			payload := func(peer, i int) []byte { return bytes.Repeat([]byte{byte(peer), byte(i)}, 1+i) }
			server, serverConn := loopbackUDP(t, host, &drops)
			var peers [2]*udpSocket
			var conns [2]*net.UDPConn
			for p := range peers {
				peers[p], conns[p] = loopbackUDP(t, host, &drops)
			}
			for i := range 2 * each {
				if _, err := conns[i%2].WriteTo(payload(i%2, i/2), serverConn.LocalAddr()); err != nil {
					t.Fatal(err)
				}
			}
			for _, in := range readDatagrams(t, server, 2*each) {
				if want := conns[in.bytes[0]].LocalAddr().String(); in.from.String() != want {
					t.Fatalf("from %v, want %s", in.from, want)
				}
				server.send(in.bytes, in.from, true)
			}
			server.flush()
			for p, peer := range peers {
				for i, in := range readDatagrams(t, peer, each) {
					if !bytes.Equal(in.bytes, payload(p, i)) {
						t.Fatalf("peer %d's datagram %d is %x", p, i, in.bytes)
					}
				}
			}
			if drops != 0 {
				t.Errorf("%d drops", drops)
			}
		})
	}
}

func TestAFailedDatagramLosesOnlyTheRestOfItsPacket(t *testing.T) {
	var drops uint64
	socket, conn := loopbackUDP(t, "127.0.0.1", &drops)
	if _, err := conn.WriteTo([]byte("hello"), conn.LocalAddr()); err != nil {
		t.Fatal(err)
	}
	self := readDatagrams(t, socket, 1)[0].from
	socket.send([]byte("before"), self, true)
	socket.send(make([]byte, 1<<16), self, true) // more than UDP can carry
	socket.send([]byte("rest"), self, false)
	socket.send([]byte("after"), self, true)
	socket.flush()
	got := readDatagrams(t, socket, 2)
	if string(got[0].bytes) != "before" || string(got[1].bytes) != "after" || drops != 1 {
		t.Errorf("got %q and %q, with %d drops", got[0].bytes, got[1].bytes, drops)
	}
}
