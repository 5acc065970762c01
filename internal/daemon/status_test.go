package daemon

import (
	"log/slog"
	"strings"
	"testing"
)

func TestTheLastLogLineSpellsCountersAsTheStatusDoes(t *testing.T) {
	var log strings.Builder
	r, err := StartRouter(RouterConfig{Listen: []Endpoint{freeEndpoint(t, "unix")}, Options: Options{Logger: slog.New(slog.NewTextHandler(&log, nil))}})
	must(t, err)
	dial(t, r.Bound[0]).write([]byte{5, 0})
	eventually(t, "the drop", func() bool { return r.Counters().Malformed == 1 })
	r.Close()
	if got := log.String(); !strings.Contains(got, " totals.link_faces_opened=1 ") || !strings.HasSuffix(got, " drops.malformed=1\n") {
		t.Errorf("the log is:\n%s", got)
	}
}
