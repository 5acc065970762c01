package admin

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/router"
)

func TestPages(t *testing.T) {
	r, err := daemon.StartRouter(daemon.RouterConfig{Core: router.Config{Name: "edge"}})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	handler := Handler(r, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "an object") }))
	get := func(path, from string) string {
		request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		request.RemoteAddr = from
		handler.ServeHTTP(response, request)
		return response.Body.String()
	}
	const here, away = "127.0.0.1:1", "192.0.2.1:1"
	for _, c := range []struct{ path, from, want string }{
		{"/healthz", away, "ok\n"},
		{"/status", here, `"name":"edge"`},
		{"/status", away, "only on the router's own host"},
		{"/metrics/today", here, "an object"},
		{"/%6Detrics", here, "an object"},
		{"/metrics", away, "# TYPE freshet_router_hits_total counter\n"},
		{"/metrics", away, "# TYPE freshet_router_pending gauge\n"},
		{"/metrics", away, "\nfreshet_router_mobility_moved 0\n"},
		{"/metrics", away, "\nfreshet_link_bytes_in_total 0\n"},
		{"/metrics", away, `freshet_drops_total{cause="no_route"} 0`},
		{"/metrics", away, `freshet_drops_total{cause="malformed"} 0`},
		{"/metrics", away, `freshet_leases{state="held"} 0`},
	} {
		if got := get(c.path, c.from); !strings.Contains(got, c.want) {
			t.Errorf("%s from %s lacks %q: %.200s", c.path, c.from, c.want, got)
		}
	}
	if problems, err := promlint.New(strings.NewReader(get("/metrics", here))).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("%v, %v", problems, err)
	}
}
