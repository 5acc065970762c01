package daemon

import (
	"bufio"
	"bytes"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = 20 * time.Second

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// socketPath is shorter than one under t.TempDir, which can pass the limit.
func socketPath(t testing.TB) string {
	folder, err := os.MkdirTemp("", "freshet")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(folder)) })
	return filepath.Join(folder, "s")
}

func freeEndpoint(t testing.TB, scheme string) Endpoint {
	if scheme == "unix" {
		return Endpoint{URI: "unix://" + socketPath(t)}
	}
	return Endpoint{URI: scheme + "://127.0.0.1:0"}
}

func forEachTransport(t *testing.T, test func(t *testing.T, scheme string)) {
	for _, scheme := range []string{"unix", "tcp", "udp"} {
		t.Run(scheme, func(t *testing.T) { test(t, scheme) })
	}
}

// startRouter adds a Unix socket for applications, which is the last of Bound.
func startRouter(t testing.TB, config RouterConfig) *Router {
	t.Helper()
	config.Listen = append(config.Listen, freeEndpoint(t, "unix"))
	r, err := StartRouter(config)
	must(t, err)
	t.Cleanup(r.Close)
	return r
}

func appSocket(r *Router) string { return r.Bound[len(r.Bound)-1] }

func routeTo(endpoint Endpoint) []Neighbour {
	return []Neighbour{{endpoint, []Route{{Prefix: ndn.MustParseName("/p")}}}}
}

func contentOf(name ndn.Name, size int) []byte {
	return bytes.Repeat(name, size/len(name)+1)[:size]
}

// producer is a Node that answers every Interest.
type producer struct {
	pool       ndn.Pool
	size       int
	registered chan error
	faces      []ndn.FaceID
	wire       []byte
}

func (p *producer) FaceUp(_ time.Duration, face ndn.FaceID, _ bool, _ *ndn.Outbox) {
	p.faces = append(p.faces, face)
}
func (*producer) FaceDown(time.Duration, ndn.FaceID, *ndn.Outbox) {}
func (*producer) Tick(time.Duration, *ndn.Outbox)                 {}
func (*producer) Deadline() time.Duration                         { return ndn.Never }

func (p *producer) Receive(_ time.Duration, face ndn.FaceID, in *ndn.Packet, out *ndn.Outbox) {
	if in.Kind == ndn.Data {
		p.registered <- nfdmgmt.CheckReply(in.Content)
		return
	}
	p.wire = ndn.AppendData(p.wire[:0], ndn.DataFields{Name: in.Name, Content: contentOf(in.Name, p.size)}, ndn.DigestSigner{})
	var data ndn.Packet
	if err := p.pool.Decode(p.wire, &data); err != nil {
		panic(err)
	}
	out.Add(face, data.Message).Token = in.Token
	data.Release()
}

// startProducer serves /p through a router.
func startProducer(t testing.TB, r *Router, size int) {
	t.Helper()
	p := &producer{size: size, registered: make(chan error, 100)}
	d := New(p, &p.pool, Options{})
	t.Cleanup(d.Close)
	must(t, d.Connect(Endpoint{URI: appSocket(r)}, func(_ time.Duration, face ndn.FaceID, out *ndn.Outbox) {
		var command ndn.Packet
		if err := nfdmgmt.Register(&p.pool, ndn.MustParseName("/p"), &command); err != nil {
			panic(err)
		}
		*out.Add(face, command.Message) = command
		command.Release()
	}))
	select {
	case err := <-p.registered:
		must(t, err)
	case <-time.After(patience):
		t.Fatal("no reply to the registration")
	}
}

// client is an application on a bare socket. It allocates nothing once warm.
type client struct {
	net.Conn
	t      testing.TB
	reader *bufio.Reader
	pool   ndn.Pool
	packet ndn.Packet
	wire   []byte
}

func dial(t testing.TB, uri string) *client {
	t.Helper()
	a, err := parseAddress(uri)
	must(t, err)
	conn, err := net.Dial(a.network, a.name)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	must(t, conn.SetDeadline(time.Now().Add(patience)))
	return newClient(t, conn)
}

func newClient(t testing.TB, conn net.Conn) *client {
	return &client{Conn: conn, t: t, reader: bufio.NewReaderSize(conn, bufferSize)}
}

func (c *client) check(err error) {
	if err != nil {
		c.t.Helper()
		c.t.Fatal(err)
	}
}

func (c *client) write(b []byte) {
	_, err := c.Write(b)
	c.check(err)
}

func (c *client) encode(p *ndn.Packet) []byte {
	var err error
	c.wire, err = ndn.AppendPacket(c.wire[:0], p)
	c.check(err)
	return c.wire
}

func (c *client) interest(name ndn.Name) []byte {
	p := ndn.Packet{Message: c.pool.NewInterest(name, ndn.InterestOptions{}), Nonce: rand.Uint32(), HasNonce: true}
	defer p.Release()
	return c.encode(&p)
}

// next returns a packet that lasts until the next call.
func (c *client) next() *ndn.Packet {
	if c.packet.Message != nil {
		c.packet.Release()
	}
	size := 0
	for want := 2; size == 0; want++ {
		head, err := c.reader.Peek(want)
		c.check(err)
		size, err = ndn.FrameSize(head)
		c.check(err)
	}
	frame, err := c.reader.Peek(size)
	c.check(err)
	c.check(c.pool.Decode(frame, &c.packet))
	_, err = c.reader.Discard(size)
	c.check(err)
	return &c.packet
}

// expect reads what a producer answers for a name.
func (c *client) expect(name ndn.Name, size int) {
	c.t.Helper()
	if p := c.next(); p.Kind != ndn.Data || !p.Name.Equal(name) || !bytes.Equal(p.Content, contentOf(name, size)) {
		c.t.Fatalf("asked for %v, got %v with %d bytes and Nack %d", name, p.Name, p.Size, p.Nack)
	}
}

func (c *client) fetch(name ndn.Name, size int) {
	c.t.Helper()
	c.write(c.interest(name))
	c.expect(name, size)
}

// command returns the status of an rib command.
func (c *client) command(verb string, parameters nfdmgmt.Parameters) uint64 {
	var p ndn.Packet
	c.check(nfdmgmt.Sender{}.Command(&c.pool, "rib", verb, parameters, &p))
	c.write(c.encode(&p))
	response, err := nfdmgmt.DecodeResponse(c.next().Content)
	c.check(err)
	return response.Status
}

var objects = ndn.MustParseName("/p")

func object(i int) ndn.Name {
	return objects[:len(objects):len(objects)].AppendNumber(ndn.ComponentSequence, uint64(i))
}
