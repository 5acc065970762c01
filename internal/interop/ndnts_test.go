//go:build unix

package interop

import (
	"bufio"
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

func nodeWithNDNts(t *testing.T) string {
	t.Helper()
	node := testenv.Program(t, "node")
	if _, err := os.Stat("ndnts/node_modules/@ndn/ws-transport"); err != nil {
		testenv.Missing(t, `"npm ci" in internal/interop/ndnts`)
	}
	return node
}

func TestNDNtsProducesAndConsumes(t *testing.T) {
	node := nodeWithNDNts(t)
	object := make([]byte, 300_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(object) // never fails
	file := filepath.Join(t.TempDir(), "object")
	must(t, os.WriteFile(file, object, 0o600))

	for _, direction := range []string{"unix to tcp", "tcp to unix"} {
		t.Run(direction, func(t *testing.T) {
			r := startRouter(t)
			from, to := r.unix, r.tcp
			if direction == "tcp to unix" {
				from, to = to, from
			}
			producer := command(t, node, "ndnts/produce.js", from, "/interop/object", file)
			producer.Stderr = os.Stderr
			stdout, err := producer.StdoutPipe()
			must(t, err)
			must(t, producer.Start())
			versioned, _, err := bufio.NewReader(stdout).ReadLine()
			must(t, err)

			if got := output(t, node, "ndnts/consume.js", to, "/interop/object"); !bytes.Equal(got, object) {
				t.Fatalf("read %d bytes that are not the object", len(got))
			}

			must(t, producer.Process.Kill())
			_ = producer.Wait() // reports the kill
			if got := output(t, node, "ndnts/consume.js", to, string(versioned)); !bytes.Equal(got, object) {
				t.Fatalf("with the producer gone, the cache gave %d bytes that are not the object", len(got))
			}
			r.stop(t, os.Interrupt)
		})
	}
}
