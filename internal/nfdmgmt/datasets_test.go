package nfdmgmt

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// spell writes elements as type=value, with those of the nested types in braces.
func spell(b []byte, nested ...uint64) string {
	var words []string
	for len(b) > 0 {
		typ, value, rest, err := ndn.ReadElement(b)
		n, isNumber := ndn.ParseInteger(value)
		switch b = rest; {
		case err != nil:
			return err.Error()
		case slices.Contains(nested, typ):
			words = append(words, fmt.Sprintf("%d{%s}", typ, spell(value, nested...)))
		case typ == ndn.TypeName:
			words = append(words, ndn.Name(value).String())
		case isNumber:
			words = append(words, fmt.Sprint(typ, "=", n))
		default:
			words = append(words, fmt.Sprintf("%d=%s", typ, value))
		}
	}
	return strings.Join(words, " ")
}

func TestDatasetsHaveNFDsFieldsInItsOrder(t *testing.T) {
	f := newFixture(t, Access{})
	f.command(app, "rib/register", Parameters{Name: name("/a"), Cost: number(7), ExpirationPeriod: number(900)})
	f.command(app, "strategy-choice/set", Parameters{Name: name("/a"), Strategy: name("/localhost/nfd/strategy/multicast")})
	f.command(app, "strategy-choice/set", Parameters{Name: name("/b"), Strategy: name("/localhost/nfd/strategy/multicast")})
	f.command(app, "strategy-choice/unset", Parameters{Name: name("/b")})
	const udp = "128{105=3 114=udp4://127.0.0.1:1 129=udp4://127.0.0.1:2 132=0 133=0 134=0 137=1400 144=1 145=2 151=3 146=5 147=6 152=7 148=4 149=8 108=0}"
	query := func(filter record) string {
		return name("/faces/query").Append(ndn.ComponentGeneric, ndn.AppendElement(nil, typeFilter, filter)).String()
	}
	for _, c := range []struct {
		request, want string
		nested        []uint64
	}{
		{"/status/general", `128=\d+ 129=\d{13} 130=\d{13} 131=0 132=1 133=0 134=0 135=0 144=0 145=0 151=0 146=0 147=0 152=0 153=0 154=0`, nil},
		{"/faces/list", "128{105=1 .*} 128{105=2 .*} " + udp, []uint64{128}},
		{query(record(nil).number(typeFaceID, 3)), udp, []uint64{128}},
		{query(record(nil).text(typeURIScheme, "udp4").number(typeScope, 0)), udp, []uint64{128}},
		{query(record(nil).text(typeURI, "fd://1").number(typePersistency, 0)), "", nil},
		{"/faces/channels", "130{129=unix:///s}", []uint64{130}},
		{"/fib/list", "128{/a 129{105=1 106=7}}", []uint64{128, 129}},
		{"/rib/list", "128{/a 129{105=1 111=0 106=7 108=1 109=900}}", []uint64{128, 129}},
		{"/cs/info", "128{131=5000 108=3 135=0 129=0 130=0}", []uint64{128}},
		{"/strategy-choice/list", "128{/ 107{/localhost/nfd/strategy/best-route/v=5}} 128{/a 107{/localhost/nfd/strategy/multicast/v=5}}", []uint64{128, 107}},
	} {
		reply := f.exchange(app, f.interest(name("/localhost/nfd"+c.request)))
		_, final := reply.FinalBlock()
		if got := spell(reply.Content, c.nested...); !regexp.MustCompile("^"+c.want+"$").MatchString(got) || !final || !reply.NoCache || !reply.IsVersioned() {
			t.Errorf("%v:\n got %s\nwant %s", reply.Name, got, c.want)
		}
	}
	if reply := f.exchange(app, f.interest(name("/localhost/nfd/faces/query/junk"))); reply.ContentType != ndn.ContentNack {
		t.Errorf("a bad filter got %v", reply.Name)
	}
}

func TestALongDatasetIsOneSnapshotInSegments(t *testing.T) {
	f := newFixture(t, Access{})
	for i := range uint64(1000) {
		f.check(f.AddStaticRoute(name("/a").AppendNumber(ndn.ComponentSequence, i), remote, 0))
	}
	first := f.exchange(app, f.interest(name("/localhost/nfd/rib/list")))
	f.FaceDown(remote)
	version, _ := first.Name.Last()
	fetch := func(segment uint64) *ndn.Packet {
		return f.exchange(app, f.interest(slices.Clone(version).AppendNumber(ndn.ComponentSegment, segment)))
	}
	final, _ := first.FinalBlock()
	last, _ := ndn.ParseInteger(final.Value)
	var content []byte
	for segment := range last + 1 {
		content = append(content, fetch(segment).Content...)
	}
	if routes := strings.Count(spell(content, 128, 129), "111=255"); routes != 1000 || last == 0 || fetch(last+1) != nil {
		t.Errorf("%d routes in %d segments", routes, last+1)
	}
	if f.Tick(f.Deadline()); fetch(0) != nil || f.published.bytes != 0 {
		t.Error("the dataset is kept for ever")
	}
}
