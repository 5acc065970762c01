//go:build unix

package interop

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

// stockHost runs other projects' programs in a home of their own, with one forwarder.
type stockHost struct {
	home, forwarder string
}

// newStockHost skips the test, in CI too, unless the programs are on the PATH.
func newStockHost(t *testing.T, forwarder string, programs ...string) stockHost {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("needs %s", program)
		}
	}
	return stockHost{shortTempDir(t), forwarder}
}

func (h stockHost) command(t *testing.T, args ...string) *exec.Cmd {
	cmd := command(t, args[0], args[1:]...)
	cmd.Dir = h.home
	cmd.Env = append(os.Environ(), "HOME="+h.home, "NDN_CLIENT_TRANSPORT="+h.forwarder,
		"NDN_CLIENT_PIB=pib-memory:", "NDN_CLIENT_TPM=tpm-memory:")
	return cmd
}

func (h stockHost) run(t *testing.T, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := h.command(t, args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%.500s%s", cmd, err, stdout, &stderr)
	}
	return stdout, err
}

func (h stockHost) expect(t *testing.T, want []byte, args ...string) {
	t.Helper()
	got, err := h.run(t, args...)
	if must(t, err); !bytes.Equal(got, want) {
		t.Fatalf("%s gave %d bytes that are not the %d wanted", args, len(got), len(want))
	}
}

// start leaves a program running.
func (h stockHost) start(t *testing.T, input []byte, args ...string) {
	t.Helper()
	log, err := os.Create(filepath.Join(h.home, args[0]+".log"))
	must(t, err)
	t.Cleanup(func() {
		if text, _ := os.ReadFile(log.Name()); t.Failed() {
			t.Logf("%s said:\n%s", args[0], text)
		}
		log.Close()
	})
	cmd := h.command(t, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input), log, log
	must(t, cmd.Start())
}

// await repeats a consumer until its producer has registered.
func (h stockHost) await(t *testing.T, args ...string) {
	t.Helper()
	retry(t, func() error {
		_, err := h.run(t, args...)
		return err
	})
}

func forEachClientTransport(t *testing.T, test func(t *testing.T, forwarder string)) {
	for _, scheme := range []string{"unix", "tcp"} {
		t.Run(scheme, func(t *testing.T) { test(t, startInnerRouter(t, "", daemon.Options{}).uris[scheme]) })
	}
}

func TestNdnpingReachesItsServer(t *testing.T) {
	forEachClientTransport(t, func(t *testing.T, forwarder string) {
		h := newStockHost(t, forwarder, "ndnping", "ndnpingserver")
		h.start(t, nil, "ndnpingserver", "/host")
		h.await(t, "ndnping", "-c", "1", "-i", "1", "/host")
		report, err := h.run(t, "ndnping", "-c", "20", "-i", "1", "/host")
		if must(t, err); !bytes.Contains(report, []byte("20 packets transmitted, 20 received")) {
			t.Errorf("ndnping said:\n%s", report)
		}
	})
}

func TestNdnpeekReadsWhatNdnpokeOffers(t *testing.T) {
	forEachClientTransport(t, func(t *testing.T, forwarder string) {
		h := newStockHost(t, forwarder, "ndnpeek", "ndnpoke")
		if _, err := h.run(t, "ndnpeek", "-v", "/note"); err == nil || !strings.Contains(err.Error(), "NoRoute") {
			t.Errorf("with no producer, want a Nack, got %v", err)
		}
		note := []byte("a note")
		h.start(t, note, "ndnpoke", "/note")
		h.await(t, "ndnpeek", "/note")
		h.expect(t, note, "ndnpeek", "-p", "/note") // ndnpoke answers only once
	})
}

func TestStockProducersServeEveryConsumer(t *testing.T) {
	const name = "/files/report"
	content := make([]byte, 300_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content) // never fails
	binary, err := freshetBinary()
	must(t, err)
	for _, producer := range [][]string{{"ndnserve", name}, {"ndnd", "put", name}} {
		t.Run(producer[0], func(t *testing.T) {
			forEachClientTransport(t, func(t *testing.T, forwarder string) {
				h := newStockHost(t, forwarder, "ndnserve", "ndnget", "ndnd")
				h.start(t, content, producer...)
				h.await(t, "ndnget", "--retries", "0", name)
				h.expect(t, content, "ndnget", name)
				h.expect(t, content, "ndnd", "cat", name)
				h.expect(t, content, binary, "get", name, "--connect", forwarder)
			})
		})
	}
}

func TestStockConsumersReadEachWriteAtOnce(t *testing.T) {
	const name = prefix + "/page"
	core := startInnerRouter(t, "", daemon.Options{})
	edge := startInnerRouter(t, core.uris["tcp"], daemon.Options{})
	h := newStockHost(t, edge.uris["unix"], "ndnget", "ndnpeek", "ndnd")
	site := startSite(t, core.uris["unix"])
	for range 5 {
		for _, consumer := range [][]string{{"ndnget", name}, {"ndnget", "--fresh", name}, {"ndnd", "cat", name}} {
			_, content := site.write(t, name, 100_000)
			h.expect(t, content, consumer...)
		}
		_, content := site.write(t, name, 100)
		h.expect(t, content, "ndnpeek", "--prefix", "--fresh", "--payload", name)
	}
}
