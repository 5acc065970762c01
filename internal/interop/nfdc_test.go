//go:build unix

package interop

import (
	"encoding/xml"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// operator runs nfdc against one router.
type operator struct {
	stockHost
	t *testing.T
}

func newOperator(t *testing.T) (operator, *innerRouter) {
	r := startInnerRouter(t, "", daemon.Options{})
	return operator{newStockHost(t, r.uris["unix"], "nfdc"), t}, r
}

// does checks that a command succeeds with output that matches, and returns the last group.
func (o operator) does(command, pattern string) string {
	o.t.Helper()
	out, err := o.run(o.t, strings.Fields("nfdc "+command)...)
	match := regexp.MustCompile("(?s)" + pattern).FindSubmatch(out)
	if must(o.t, err); match == nil {
		o.t.Fatalf("nfdc %s does not say %q:\n%.3000s", command, pattern, out)
	}
	return string(match[len(match)-1])
}

func (o operator) fails(command, complaint string) {
	o.t.Helper()
	if _, err := o.run(o.t, strings.Fields("nfdc "+command)...); err == nil || !strings.Contains(err.Error(), complaint) {
		o.t.Fatalf("nfdc %s gave %v, want %q", command, err, complaint)
	}
}

func TestNfdcReportsStatus(t *testing.T) {
	o, r := newOperator(t)
	far := startInnerRouter(t, "", daemon.Options{})
	o.does("face create "+far.uris["tcp"], "face-created id=2 ")
	const routes = 1000 // several segments' worth
	for i := range uint64(routes) {
		must(t, r.AddRoute(2, daemon.Route{Prefix: ndn.MustParseName("/r").AppendNumber(ndn.ComponentSequence, i)}))
	}
	o.does("status report", `version=freshet.*nFibEntries=1000.*Channels:.*udp4://127.0.0.1.*Faces:.*faceid=2 remote=tcp4://.*`+
		`FIB:.*/r/seq=999 nexthops=\{faceid=2 \(cost=0\)\}.*RIB:.*origin=static.*CS information:.*capacity=65536.*Strategy choices:.*best-route/v=5`)
	var report struct {
		FIB []string `xml:"fib>fibEntry>prefix"`
		RIB []string `xml:"rib>ribEntry>prefix"`
	}
	if must(t, xml.Unmarshal([]byte(o.does("status report xml", ".*")), &report)); len(report.FIB) != routes || len(report.RIB) != routes {
		t.Errorf("the report has %d FIB entries and %d RIB entries", len(report.FIB), len(report.RIB))
	}
}

func TestNfdcManagesFacesAndRoutes(t *testing.T) {
	o, _ := newOperator(t)
	far := startInnerRouter(t, "", daemon.Options{})
	tcp := o.does("face create "+far.uris["tcp"]+" persistency permanent", `face-created id=(\d+) .*persistency=permanent`)
	o.does("face create "+far.uris["tcp"], "face-exists id="+tcp+" ")
	udp := o.does("route add /a "+far.uris["udp"]+" cost 5", `face-created.*route-add-accepted prefix=/a nexthop=(\d+) origin=static cost=5 flags=child-inherit`)
	o.does("face list scheme udp4", "^faceid="+udp+" remote=udp4://127.0.0.1:[^\n]* mtu=1400 [^\n]*non-local persistent point-to-point}\n$")
	o.does("face show "+tcp, "local permanent point-to-point")

	o.does("route add /a/b "+tcp+" cost 9 expires 600000", "expires=600000ms")
	o.does("fib list", `/a/b nexthops=\{faceid=`+udp+` \(cost=5\), faceid=`+tcp+` \(cost=9\)\}`)
	o.does("route add /a/b "+tcp+" capture", `flags=child-inherit\|capture expires=never`)
	o.does("fib list", `/a/b nexthops=\{faceid=`+tcp+` \(cost=0\)\}`)
	o.does("route remove /a/b "+tcp, "route-removed prefix=/a/b")
	o.does("route list", "^prefix=/a nexthop="+udp+" [^\n]*\n$")

	o.does("face destroy "+far.uris["udp"], "face-destroyed id="+udp+" ")
	o.fails("route list", "Route not found")
	o.does("face destroy "+tcp, "face-destroyed")
	o.does("face list", "^faceid=\\d+ remote=fd://[^\n]*\n$")
	far.Close()
	o.fails("face create "+far.uris["tcp"], "Error 504")
}

func TestNfdcManagesStrategies(t *testing.T) {
	o, _ := newOperator(t)
	o.does("strategy set /a /localhost/nfd/strategy/multicast", "strategy-set prefix=/a strategy=/localhost/nfd/strategy/multicast/v=5")
	o.does("strategy list", "prefix=/ .*best-route/v=5\nprefix=/a .*multicast/v=5\n$")
	o.fails("strategy set /a /localhost/nfd/strategy/asf", "Unknown strategy")
	o.does("strategy unset /a", "strategy-unset prefix=/a")
	o.does("strategy show /a/b", "best-route/v=5")
}

func TestNfdcManagesTheCache(t *testing.T) {
	o, r := newOperator(t)
	startSite(t, r.uris["unix"]).write(t, prefix+"/big", 5*ndn.MaxContentSize)
	reader := dial(t, r.uris["unix"], 10*time.Second)
	head, err := reader.Head(t.Context(), ndn.MustParseName(prefix+"/big"))
	must(t, err)
	body, err := reader.Open(t.Context(), head, 0, client.ToEnd)
	must(t, err)
	defer body.Close()
	_, err = io.Copy(io.Discard, body)
	must(t, err)
	o.does("cs info", "nEntries=[5-9]\n")
	o.does("cs config capacity 3 admit off", "cs-config-updated capacity=3 admit=off serve=on")
	o.does("cs erase "+prefix+" count 1", "cs-erased prefix="+prefix+" count=1\n")
	o.does("cs info", "capacity=3\n.*admit=off\n.*nEntries=2\n")
	o.does("cs erase /", "count=2\n")
}
