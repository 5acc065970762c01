package nfdmgmt

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestRepliesHoldExactlyTheFieldsThatClientsExpect(t *testing.T) {
	type P = Parameters
	a, zero, one := name("/a"), number(0), number(1)
	full := P{Name: a, FaceID: number(2), Origin: number(65), Cost: number(9), Flags: number(2), ExpirationPeriod: number(500)}
	multicast := name("/localhost/nfd/strategy/multicast/v=5")
	for _, c := range []struct {
		command    string
		sent, want P
	}{
		{"rib/register", P{Name: a}, P{Name: a, FaceID: one, Origin: zero, Cost: zero, Flags: one}},
		{"rib/register", P{Name: ndn.Name{}}, P{Name: ndn.Name{}, FaceID: one, Origin: zero, Cost: zero, Flags: one}},
		{"rib/register", full, full},
		{"rib/unregister", P{Name: a, FaceID: zero}, P{Name: a, FaceID: one, Origin: zero}},
		{"rib/unregister", P{Name: a, FaceID: number(9)}, P{Name: a, FaceID: number(9), Origin: zero}},
		{"faces/destroy", P{FaceID: number(9)}, P{FaceID: number(9)}},
		{"cs/config", P{}, P{Capacity: number(5000), Flags: number(3)}},
		{"cs/config", P{Capacity: one, Flags: zero, Mask: one}, P{Capacity: one, Flags: number(2)}},
		{"cs/erase", P{Name: a}, P{Name: a, Count: zero}},
		{"strategy-choice/set", P{Name: a, Strategy: name("/localhost/nfd/strategy/multicast")}, P{Name: a, Strategy: multicast}},
		{"strategy-choice/set", P{Name: a, Strategy: name("/localhost/nfd/strategy/multicast/v=4")}, P{Name: a, Strategy: multicast}},
		{"strategy-choice/unset", P{Name: a}, P{Name: a}},
	} {
		if got := newFixture(t, Access{}).command(app, c.command, c.sent); !reflect.DeepEqual(got, success(c.want)) {
			t.Errorf("%s %x: got %x, want %x", c.command, c.sent.Append(nil), got.Append(nil), success(c.want).Append(nil))
		}
	}
}

func TestRefusedParameters(t *testing.T) {
	type P = Parameters
	a, deep, uri := name("/a"), name(strings.Repeat("/a", 33)), new("tcp4://127.0.0.1:1")
	for i, c := range []struct {
		command string
		sent    P
		want    uint64
	}{
		{"rib/register", P{}, 400},
		{"rib/register", P{Name: a, FaceID: number(9)}, 410},
		{"rib/register", P{Name: a, FaceID: number(1<<32 + 1)}, 410},
		{"rib/register", P{Name: deep}, 414},
		{"faces/create", P{}, 400},
		{"faces/create", P{URI: new("nonsense")}, 400},
		{"faces/create", P{URI: new("tcp://127.0.0.1:1")}, 400},
		{"faces/create", P{URI: new("tcp4://localhost:1")}, 400},
		{"faces/create", P{URI: new("unix:///s")}, 406},
		{"faces/create", P{URI: new("udp4://224.0.0.1:1")}, 406},
		{"faces/create", P{URI: uri, Persistency: number(1)}, 406},
		{"faces/create", P{URI: uri, Flags: number(2), Mask: number(2)}, 406},
		{"faces/create", P{URI: uri, Flags: number(2)}, 400},
		{"faces/create", P{URI: uri, MTU: number(1400)}, 406},
		{"faces/create", P{URI: new("udp4://127.0.0.1:3"), MTU: number(MinMTU - 1)}, 406},
		{"faces/create", P{URI: new("udp4://127.0.0.1:1")}, 409},
		{"faces/destroy", P{FaceID: number(0)}, 400},
		{"cs/config", P{Flags: number(0)}, 400},
		{"cs/config", P{Capacity: number(1 << 63)}, 400},
		{"cs/erase", P{}, 400},
		{"cs/erase", P{Name: a, Count: number(0)}, 400},
		{"strategy-choice/set", P{Name: a}, 400},
		{"strategy-choice/set", P{Name: a, Strategy: name("/localhost/nfd/strategy/asf")}, 404},
		{"strategy-choice/set", P{Name: a, Strategy: name("/localhost/nfd/strategy/multicast/v=6")}, 404},
		{"strategy-choice/set", P{Name: deep, Strategy: name("/localhost/nfd/strategy/multicast")}, 414},
		{"strategy-choice/unset", P{Name: ndn.Name{}}, 400},
		{"fib/add-nexthop", P{Name: a}, 501},
	} {
		f := newFixture(t, Access{})
		if got := f.command(app, c.command, c.sent); got.Status != c.want || f.routes() != "[]" {
			t.Errorf("case %d, %s: %d %s and routes %s, want %d", i, c.command, got.Status, got.Text, f.routes(), c.want)
		}
	}
}

func TestCommandNames(t *testing.T) {
	with := func(prefix string) ndn.Name {
		return name(prefix).Append(ndn.ComponentGeneric, Parameters{Name: name("/a")}.Append(nil))
	}
	const register = "/localhost/nfd/rib/register"
	for what, c := range map[string]struct {
		face ndn.FaceID
		name ndn.Name
		want uint64
	}{
		"a legacy signature":           {app, append(with(register), name("/time/nonce/info/value")...), 200},
		"localhop from an application": {app, with("/localhop/nfd/rib/register"), 200},
		"localhop from afar":           {remote, with("/localhop/nfd/rib/register"), 403},
		"localhost from afar":          {remote, with(register), 0},
		"no command":                   {app, name("/localhost/nfd"), 501},
		"no parameters":                {app, name(register), 400},
		"bad parameters":               {app, name(register + "/junk"), 400},
	} {
		f := newFixture(t, Access{})
		if got := f.send(c.face, f.interest(c.name)); got.Status != c.want || (f.routes() != "[]") != (c.want == 200) {
			t.Errorf("%s: status %d and routes %s, want status %d", what, got.Status, f.routes(), c.want)
		}
	}
}

func TestAnEraseThatHitsTheLimitSaysSo(t *testing.T) {
	f := newFixture(t, Access{})
	f.check(f.AddStaticRoute(nil, remote, 0))
	var out ndn.Outbox
	for i := range uint64(maxErased + 3) {
		object := name("/a").AppendNumber(ndn.ComponentSequence, i)
		interest, data := f.interest(object), &ndn.Packet{Message: f.pool.NewData(object, ndn.DataOptions{})}
		f.core.Receive(f.now, app, interest, &out)
		f.core.Receive(f.now, remote, data, &out)
		interest.Release()
		data.Release()
		out.Reset()
	}
	for _, c := range []struct{ count, erased, capacity *uint64 }{{number(1), number(1), nil}, {nil, number(maxErased), number(maxErased)}, {nil, number(2), nil}} {
		got := f.command(app, "cs/erase", Parameters{Name: name("/a"), Count: c.count})
		if want := success(Parameters{Name: name("/a"), Count: c.erased, Capacity: c.capacity}); !reflect.DeepEqual(got, want) {
			t.Errorf("got %x, want %x", got.Append(nil), want.Append(nil))
		}
	}
}

func TestClientRegistersAndReadsTheVerdict(t *testing.T) {
	f := newFixture(t, Access{})
	var p ndn.Packet
	f.check(Register(f.pool, nil, &p))
	if err := CheckReply(f.send(app, &p).Append(nil)); err != nil || f.routes() != "[{/ [{1 0}] false}]" {
		t.Errorf("registering / gave %v and routes %v", err, f.routes())
	}
	if err := CheckReply(Response{Status: 403, Text: "no"}.Append(nil)); err == nil || !strings.Contains(err.Error(), `403 "no"`) {
		t.Errorf("a refusal gave %v", err)
	}
}

var fullResponse = success(Parameters{Name: name("/a"), FaceID: number(300), Origin: number(65), Cost: number(9), Flags: number(2), ExpirationPeriod: number(500)})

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
	for verb := range commands {
		f.Add(verb, Parameters{Name: name("/a"), URI: new("tcp4://127.0.0.1:1"), Strategy: strategyNames[0], ExpirationPeriod: number(1 << 62)}.Append(nil))
	}
	f.Add("faces/query", ndn.AppendElement(nil, typeFilter, record(nil).number(typeFaceID, 1)))
	f.Fuzz(func(t *testing.T, command string, argument []byte) {
		s := newFixture(t, Access{})
		module, verb, _ := strings.Cut(command[:min(len(command), 100)], "/")
		request := name("/localhost/nfd").Append(ndn.ComponentGeneric, []byte(module)).Append(ndn.ComponentGeneric, []byte(verb)).
			Append(ndn.ComponentGeneric, argument[:min(len(argument), 4000)])
		reply := s.exchange(app, s.interest(request))
		registered := command == "rib/register" && CheckReply(reply.Content) == nil
		if registered != (s.routes() != "[]") || s.Deadline() < s.now {
			t.Errorf("routes %s until %v", s.routes(), s.Deadline())
		}
	})
}
