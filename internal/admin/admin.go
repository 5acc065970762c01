// Package admin is a router's HTTP port: monitoring at three paths, and objects at all others.
package admin

import (
	"encoding/json"
	"io"
	"net/http"
	"net/netip"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

// maxScrapes bounds the scrapes under way, as each takes a turn of the router's loop.
const maxScrapes = 4

// Handler serves /metrics, /healthz and /status, and leaves the rest to objects.
func Handler(router *daemon.Router, objects http.Handler) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{router}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	pages := map[string]http.HandlerFunc{
		"/metrics": promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes}).ServeHTTP,
		"/healthz": func(w http.ResponseWriter, _ *http.Request) {
			router.Counters() // waits for the loop
			_, _ = io.WriteString(w, "ok\n")
		},
		"/status": func(w http.ResponseWriter, r *http.Request) {
			if peer, err := netip.ParseAddrPort(r.RemoteAddr); err != nil || !peer.Addr().IsLoopback() {
				http.Error(w, "the status is shown only on the router's own host", http.StatusForbidden)
				return
			}
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(router.Status()) // the client has gone
		},
	}
	// No ServeMux: it would clean the paths of objects, and match escaped spellings of these.
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page := pages[r.URL.EscapedPath()]
		if page == nil || r.Method != http.MethodGet && r.Method != http.MethodHead {
			objects.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		page(w, r)
	})
}
