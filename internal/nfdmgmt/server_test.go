package nfdmgmt

import (
	"bytes"
	"encoding/hex"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

type nextHop struct {
	prefix string
	face   ndn.FaceID
}

type fib map[nextHop]uint64

func (f fib) AddRoute(prefix ndn.Name, face ndn.FaceID, cost uint64) error {
	f[nextHop{string(prefix), face}] = cost
	return nil
}

func (f fib) RemoveRoute(prefix ndn.Name, face ndn.FaceID) { delete(f, nextHop{string(prefix), face}) }

const (
	app ndn.FaceID = iota + 1
	otherApp
	remote
)

type fixture struct {
	*Server
	t   rapid.TB
	fib fib
	now time.Duration
}

func newFixture(t rapid.TB) *fixture {
	f := &fixture{t: t, fib: fib{}, now: time.Hour}
	f.Server = NewServer(f.fib, new(ndn.Pool))
	f.FaceUp(app, true)
	f.FaceUp(otherApp, true)
	f.FaceUp(remote, false)
	return f
}

// send returns the reply to a packet, with status 0 for silence.
func (f *fixture) send(face ndn.FaceID, p *ndn.Packet) (response Response) {
	f.t.Helper()
	if !IsCommand(p) {
		f.t.Fatalf("%v is not taken for a command", p.Name)
	}
	p.Token = ndn.NumberedToken(7)
	var out ndn.Outbox
	f.Receive(f.now, face, p, &out)
	for _, reply := range out.Sends {
		if reply.Face != face || !reply.Name.Equal(p.Name) || reply.Token != p.Token {
			f.t.Fatalf("the reply %v does not match its command", reply.Name)
		}
		var err error
		if response, err = DecodeResponse(bytes.Clone(reply.Content)); err != nil {
			f.t.Fatal(err)
		}
	}
	out.Reset()
	if p.Release(); f.pool.Live() != 0 {
		f.t.Fatalf("%d messages leaked", f.pool.Live())
	}
	return response
}

func (f *fixture) command(face ndn.FaceID, verb string, parameters Parameters) Response {
	f.t.Helper()
	var p ndn.Packet
	if err := Command(f.pool, "rib", verb, parameters, &p); err != nil {
		f.t.Fatal(err)
	}
	return f.send(face, &p)
}

func number(n uint64) *uint64 { return &n }

func TestRepliesHoldExactlyTheFieldsThatClientsExpect(t *testing.T) {
	name := ndn.MustParseName("/a")
	for _, c := range []struct {
		verb       string
		sent, want Parameters
	}{
		{"register", Parameters{Name: name}, Parameters{name, number(1), number(0), number(0), number(1), nil}},
		{"register", Parameters{Name: ndn.Name{}}, Parameters{ndn.Name{}, number(1), number(0), number(0), number(1), nil}},
		{"register", Parameters{name, number(2), number(65), number(9), number(2), number(500)},
			Parameters{name, number(2), number(65), number(9), number(2), number(500)}},
		{"unregister", Parameters{Name: name, FaceID: number(0)}, Parameters{Name: name, FaceID: number(1), Origin: number(0)}},
	} {
		got := newFixture(t).command(app, c.verb, c.sent)
		if !reflect.DeepEqual(got, success(c.want)) {
			t.Errorf("%s %x: got %x, want %x", c.verb, c.sent.Append(nil), got.Append(nil), success(c.want).Append(nil))
		}
	}
}

func TestRefusals(t *testing.T) {
	command := func(prefix string, p Parameters) ndn.Name {
		return ndn.MustParseName(prefix).Append(ndn.ComponentGeneric, p.Append(nil))
	}
	const register = "/localhost/nfd/rib/register"
	good := Parameters{Name: ndn.MustParseName("/a")}
	for what, c := range map[string]struct {
		face ndn.FaceID
		name ndn.Name
		want uint64
	}{
		"localhop from an application": {app, command("/localhop/nfd/rib/register", good), StatusOK},
		"localhop from afar":           {remote, command("/localhop/nfd/rib/register", good), StatusUnauthorized},
		"localhost from afar":          {remote, command(register, good), 0},
		"another command":              {app, command("/localhost/nfd/cs/erase", good), StatusUnsupported},
		"no command":                   {app, ndn.MustParseName("/localhost/nfd"), StatusUnsupported},
		"no parameters":                {app, ndn.MustParseName(register), StatusMalformed},
		"bad parameters":               {app, ndn.MustParseName(register + "/junk"), StatusMalformed},
		"no name":                      {app, command(register, Parameters{}), StatusMalformed},
		"no such face":                 {app, command(register, Parameters{Name: good.Name, FaceID: number(9)}), StatusNoSuchFace},
		"a face id that wraps":         {app, command(register, Parameters{Name: good.Name, FaceID: number(1<<32 + 1)}), StatusNoSuchFace},
		"a deep prefix":                {app, command(register, Parameters{Name: ndn.MustParseName(strings.Repeat("/a", 33))}), StatusPrefixTooLong},
	} {
		f := newFixture(t)
		got := f.send(c.face, &ndn.Packet{Message: f.pool.NewInterest(c.name, ndn.InterestOptions{})})
		if got.Status != c.want || (len(f.fib) > 0) != (c.want == StatusOK) {
			t.Errorf("%s: status %d and %d routes, want status %d", what, got.Status, len(f.fib), c.want)
		}
	}
}

func TestOneFaceCannotFillTheTable(t *testing.T) {
	f := newFixture(t)
	prefix := func(i uint64) Parameters { return Parameters{Name: ndn.Name{}.AppendNumber(ndn.ComponentSequence, i)} }
	for i := range uint64(MaxRoutesPerFace) {
		f.command(app, "register", prefix(i))
	}
	extra := prefix(MaxRoutesPerFace)
	got := []uint64{f.command(app, "register", extra).Status, f.command(app, "register", prefix(0)).Status, f.command(otherApp, "register", extra).Status}
	if want := []uint64{StatusNoRoom, StatusOK, StatusOK}; !reflect.DeepEqual(got, want) {
		t.Errorf("a new route, a renewal and another face's route got %v, want %v", got, want)
	}
}

func TestRoutesMatchAPlainList(t *testing.T) {
	type key struct {
		nextHop
		origin uint64
	}
	type entry struct {
		cost    uint64
		expires time.Duration
	}
	rapid.Check(t, func(t *rapid.T) {
		f, list := newFixture(t), map[key]entry{}
		draw := func(t *rapid.T) (key, Parameters) {
			name := ndn.MustParseName(rapid.SampledFrom([]string{"/a", "/a/b"}).Draw(t, "prefix"))
			k := key{nextHop{string(name), rapid.SampledFrom([]ndn.FaceID{app, otherApp}).Draw(t, "face")}, rapid.Uint64Max(2).Draw(t, "origin")}
			return k, Parameters{Name: name, Origin: &k.origin}
		}
		t.Repeat(map[string]func(*rapid.T){
			"register": func(t *rapid.T) {
				k, p := draw(t)
				e := entry{rapid.Uint64Max(5).Draw(t, "cost"), ndn.Never}
				p.Cost, p.ExpirationPeriod = &e.cost, rapid.SampledFrom([]*uint64{nil, number(1), number(7), number(math.MaxUint64)}).Draw(t, "ms")
				if ms := valueOr(p.ExpirationPeriod, 100); ms < 100 {
					e.expires = f.now + time.Duration(ms)*time.Millisecond
				}
				f.command(k.face, "register", p)
				list[k] = e
			},
			"unregister": func(t *rapid.T) {
				k, p := draw(t)
				f.command(k.face, "unregister", p)
				delete(list, k)
			},
			"wait": func(t *rapid.T) {
				f.now += time.Duration(rapid.IntRange(1, 5).Draw(t, "ms")) * time.Millisecond
				f.Tick(f.now)
				maps.DeleteFunc(list, func(_ key, e entry) bool { return e.expires <= f.now })
			},
			"close a face": func(*rapid.T) {
				f.FaceDown(app)
				f.FaceUp(app, true)
				maps.DeleteFunc(f.fib, func(hop nextHop, _ uint64) bool { return hop.face == app })
				maps.DeleteFunc(list, func(k key, _ entry) bool { return k.face == app })
			},
			"": func(t *rapid.T) {
				want, deadline := fib{}, ndn.Never
				for k, e := range list {
					if cost, ok := want[k.nextHop]; !ok || e.cost < cost {
						want[k.nextHop] = e.cost
					}
					deadline = min(deadline, e.expires)
				}
				if !maps.Equal(f.fib, want) || f.Deadline() != deadline {
					t.Fatalf("got %v until %v, want %v until %v", f.fib, f.Deadline(), want, deadline)
				}
			},
		})
	})
}

func TestClientRegistersAndReadsTheVerdict(t *testing.T) {
	f := newFixture(t)
	var p ndn.Packet
	if err := Register(f.pool, nil, &p); err != nil {
		t.Fatal(err)
	}
	if err := CheckReply(f.send(app, &p).Append(nil)); err != nil || !maps.Equal(f.fib, fib{{"", app}: 0}) {
		t.Errorf("registering / gave %v and routes %v", err, f.fib)
	}
	if err := CheckReply(Response{Status: 403, Text: "no"}.Append(nil)); err == nil || !strings.Contains(err.Error(), `403 "no"`) {
		t.Errorf("a refusal gave %v", err)
	}
}

var fullResponse = success(Parameters{ndn.MustParseName("/a"), number(300), number(65), number(9), number(2), number(500)})

func TestResponseWireFormat(t *testing.T) {
	const want = "651f" + "6601c8" + "67024f4b" + "6816" + "0703080161" + "6902012c" + "6f0141" + "6a0109" + "6c0102" + "6d0201f4"
	if got := hex.EncodeToString(fullResponse.Append(nil)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzResponse(f *testing.F) {
	f.Add(fullResponse.Append(nil))
	f.Fuzz(func(t *testing.T, content []byte) {
		if response, err := DecodeResponse(content); err == nil {
			if again, err := DecodeResponse(response.Append(nil)); err != nil || !reflect.DeepEqual(again, response) {
				t.Errorf("%+v came back as %+v, %v", response, again, err)
			}
		}
	})
}

func FuzzCommand(f *testing.F) {
	f.Add(fullResponse.Parameters.Append(nil))
	f.Add(Parameters{Name: ndn.MustParseName("/a"), ExpirationPeriod: number(1 << 62)}.Append(nil))
	f.Fuzz(func(t *testing.T, parameters []byte) {
		s := newFixture(t)
		name := ndn.MustParseName("/localhost/nfd/rib/register").Append(ndn.ComponentGeneric, parameters[:min(len(parameters), 4000)])
		response := s.send(app, &ndn.Packet{Message: s.pool.NewInterest(name, ndn.InterestOptions{})})
		if response.Status == 0 || (response.Status == StatusOK) != (len(s.fib) == 1) || s.Deadline() < s.now {
			t.Errorf("status %d with %d routes until %v", response.Status, len(s.fib), s.Deadline())
		}
	})
}
