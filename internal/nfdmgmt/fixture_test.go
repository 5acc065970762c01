package nfdmgmt

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

const (
	app ndn.FaceID = iota + 1
	otherApp
	remote
)

// fixture is a server, its router, and a host that can dial nothing.
type fixture struct {
	*Server
	t    rapid.TB
	now  time.Duration
	skew time.Duration
}

func newFixture(t rapid.TB, access Access) *fixture {
	f, pool := &fixture{t: t, now: time.Hour}, new(ndn.Pool)
	core, err := router.New(router.Config{CacheSize: 5000}, pool)
	f.check(err)
	f.Server = NewServer(Config{access, "test", func() time.Time { return time.Now().Add(f.skew) }}, core, f, pool)
	for _, face := range f.Faces() {
		f.FaceUp(face.ID, face.Local)
	}
	return f
}

func (*fixture) Faces() []Face {
	return []Face{
		{ID: app, URI: "fd://1", LocalURI: "unix:///s", Local: true, Persistency: OnDemand},
		{ID: otherApp, URI: "fd://2", LocalURI: "unix:///s", Local: true, Persistency: OnDemand},
		{ID: remote, URI: "udp4://127.0.0.1:1", LocalURI: "udp4://127.0.0.1:2", MTU: 1400, Traffic: Traffic{Flow{1, 2, 3, 4}, Flow{5, 6, 7, 8}}},
	}
}

func (*fixture) Channels() []string     { return []string{"unix:///s"} }
func (*fixture) Report() []byte         { return nil }
func (*fixture) Totals() Traffic        { return Traffic{} }
func (*fixture) DestroyFace(ndn.FaceID) {}

func (*fixture) CreateFace(Face, func(Face, error, *ndn.Outbox)) {}

func (f *fixture) SetCacheSize(packets int) error {
	return f.core.ResizeCache(f.now, router.Config{CacheSize: packets}, new(ndn.Outbox))
}

func (f *fixture) check(err error) {
	if f.t.Helper(); err != nil {
		f.t.Fatal(err)
	}
}

// exchange takes p's message, and returns the reply if there is one.
func (f *fixture) exchange(face ndn.FaceID, p *ndn.Packet) (reply *ndn.Packet) {
	f.t.Helper()
	if !IsCommand(p) {
		f.t.Fatalf("%v is not taken for a command", p.Name)
	}
	p.Token = ndn.NumberedToken(7)
	var out ndn.Outbox
	f.Receive(f.now, face, p, &out)
	for _, sent := range out.Sends {
		if reply != nil || sent.Face != face || !sent.Name.HasPrefix(p.Name) || sent.Token != p.Token {
			f.t.Fatalf("the reply %v does not match its command", sent.Name)
		}
		wire, err := ndn.AppendPacket(nil, &sent.Packet)
		reply = new(ndn.Packet)
		f.check(errors.Join(err, new(ndn.Pool).Decode(wire, reply)))
	}
	out.Reset()
	if p.Release(); f.pool.Live() != f.core.Counters().Cached {
		f.t.Fatalf("%d messages are live", f.pool.Live())
	}
	return reply
}

// send returns the response to a command, with status 0 for silence.
func (f *fixture) send(face ndn.FaceID, p *ndn.Packet) (response Response) {
	f.t.Helper()
	if reply := f.exchange(face, p); reply != nil {
		var err error
		response, err = DecodeResponse(bytes.Clone(reply.Content))
		f.check(err)
	}
	return response
}

func (f *fixture) interest(name ndn.Name) *ndn.Packet {
	return &ndn.Packet{Message: f.pool.NewInterest(name, ndn.InterestOptions{})}
}

// command sends one such as "rib/register", under /localhop unless the face is local.
func (f *fixture) command(face ndn.FaceID, name string, parameters Parameters) Response {
	f.t.Helper()
	return f.signed(face, nil, name, parameters)
}

func (f *fixture) signed(face ndn.FaceID, signer ndn.Signer, name string, parameters Parameters) Response {
	f.t.Helper()
	var p ndn.Packet
	module, verb, _ := strings.Cut(name, "/")
	f.check(Sender{!f.faces[face].local, signer}.Command(f.pool, module, verb, parameters, &p))
	return f.send(face, &p)
}

func (f *fixture) routes() string { return fmt.Sprint(f.core.Routes()) }

func number(n uint64) *uint64 { return &n }

var name = ndn.MustParseName
