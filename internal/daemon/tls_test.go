package daemon

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// newCredentials makes a certificate for 127.0.0.1 that is its own CA.
func newCredentials(t *testing.T) Credentials {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	certificate := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	return Credentials{certificate, certificate, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))}
}

func startTLSRouter(t *testing.T, c Credentials) *Router {
	return startRouter(t, RouterConfig{Options: Options{TLS: c, QueueBytes: bufferSize}, Listen: []Endpoint{freeEndpoint(t, "tls"), freeEndpoint(t, "tcp")}})
}

func dialAs(t *testing.T, uri string, config *tls.Config) *tls.Conn {
	config.ServerName = "127.0.0.1"
	return tls.Client(dial(t, strings.Replace(uri, "tls", "tcp", 1)).Conn, config)
}

func TestOnlyATLSLinkIsBelieved(t *testing.T) {
	credentials := newCredentials(t)
	core := startTLSRouter(t, credentials)
	startProducer(t, core, ndn.MaxContentSize)
	for link, unauthenticated := range map[string]uint64{core.Bound[0]: 0, core.Bound[1]: 1} {
		edge := startRouter(t, RouterConfig{Options: Options{TLS: credentials}, Connect: routeTo(Endpoint{URI: link, NonLocal: true})})
		must(t, edge.WaitConnected(t.Context()))
		dial(t, appSocket(edge)).fetch(object(1), ndn.MaxContentSize)

		core.Do(func(_ time.Duration, out *ndn.Outbox) {
			signal := core.pool.NewSignal(objects)
			out.Add(core.lastFace, signal).Header = ndn.Header{Promise: ndn.Leased, Op: ndn.OpGrant}
			signal.Release()
		})
		eventually(t, "the grant", func() bool { return edge.CoreCounters().Control == 1 })
		if got := edge.CoreCounters().Unauthenticated; got != unauthenticated {
			t.Errorf("over %s, %d grants were unauthenticated", link, got)
		}
	}
}

func TestStrangersGetNoTLSFace(t *testing.T) {
	own, other := newCredentials(t), newCredentials(t)
	r := startTLSRouter(t, own)
	for i, alter := range []func(*tls.Config){
		func(c *tls.Config) { c.Certificates = nil },
		func(c *tls.Config) { c.MinVersion, c.MaxVersion = tls.VersionTLS12, tls.VersionTLS12 },
		func(c *tls.Config) {
			foreign, err := other.config()
			must(t, err)
			c.Certificates = foreign.Certificates
		},
	} {
		config, err := own.config()
		must(t, err)
		alter(config)
		if _, err := dialAs(t, r.Bound[0], config).Read(make([]byte, 1)); err == nil {
			t.Errorf("stranger %d was sent something", i)
		}
		eventually(t, "the refusal", func() bool { return r.Counters().HandshakesFailed == uint64(i+1) })
	}
	// Nor does a router take a listener from another CA.
	dialler := startRouter(t, RouterConfig{Options: Options{TLS: Credentials{other.ca, own.certificate, own.key}}, Connect: routeTo(Endpoint{URI: r.Bound[0]})})
	eventually(t, "the dialler's refusal", func() bool { return dialler.Counters().HandshakesFailed > 0 })
	if opened := r.Counters().FacesOpened + dialler.Counters().FacesOpened; opened != 0 {
		t.Errorf("%d faces opened", opened)
	}
}

func TestSilentAndStalledTLSPeersHoldNobodyUp(t *testing.T) {
	credentials := newCredentials(t)
	r := startTLSRouter(t, credentials)
	startProducer(t, r, ndn.MaxContentSize)
	config, err := credentials.config()
	must(t, err)
	dialAs(t, r.Bound[0], config.Clone()) // it never begins its handshake
	stalled, reader := dialAs(t, r.Bound[0], config), dial(t, appSocket(r))
	for i := 0; r.Counters().QueueDrops == 0; i++ {
		_, err := stalled.Write(reader.interest(object(2 * i)))
		must(t, err)
		reader.fetch(object(2*i+1), ndn.MaxContentSize)
	}
	reader.fetch(object(1), ndn.MaxContentSize)
}

func TestCredentialsAreReadFromAFile(t *testing.T) {
	c, folder := newCredentials(t), t.TempDir()
	for name, text := range map[string]string{"c.pem": "\ufeff" + strings.ReplaceAll(c.ca, "\n", "\r\n"), "k.pem": c.key, "other.pem": newCredentials(t).key} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	for section, fault := range map[string]string{
		"ca: c.pem, certificate: c.pem, key: k.pem":     "",
		"ca: c.pem, certificate: c.pem":                 "needs a CA, a certificate and a key",
		"ca: k.pem, certificate: c.pem, key: k.pem":     "expected a certificate",
		"ca: c.pem, certificate: c.pem, key: other.pem": "does not match",
	} {
		path := filepath.Join(folder, "router.yaml")
		must(t, os.WriteFile(path, []byte("format: 1\nlisten: tls://127.0.0.1:0\ntls: {"+section+"}"), 0o600))
		s, err := LoadSettings(path)
		if fault == "" {
			must(t, err)
			must(t, s.CheckCredentials())
		} else if err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("%s: got %v, want %q", section, err, fault)
		}
	}
}
