package daemon

import (
	"encoding/json"
	"log/slog"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// StatusName is the dataset that holds a router's Status, as JSON.
const StatusName = "/localhost/nfd/status/freshet"

// Status is a snapshot of a router.
type Status struct {
	Name    string        `json:"name"`
	UptimeS int64         `json:"uptime_s"`
	Cache   CacheStatus   `json:"cache"`
	Pending int           `json:"pending"`
	Faces   []FaceStatus  `json:"faces"`
	Routes  []RouteStatus `json:"routes"`
	Leases  []LeaseStatus `json:"leases"`
	// Unreached lists the neighbours whose faces are down.
	Unreached []string `json:"unreached"`
	// Every counter is in one of these: Drops if its field has the tag metric:"drop",
	// Totals if it is unsigned, and Levels if it is signed and so may fall.
	Drops  map[string]uint64 `json:"drops"`
	Totals map[string]uint64 `json:"totals"`
	Levels map[string]int64  `json:"levels"`
}

// CacheStatus describes the content store. MaxBytes is zero if there is no such cap.
type CacheStatus struct {
	Packets    int    `json:"packets"`
	MaxPackets int    `json:"max_packets"`
	Bytes      int64  `json:"bytes"`
	MaxBytes   int64  `json:"max_bytes"`
	Lookups    uint64 `json:"lookups"`
	Hits       uint64 `json:"hits"`
}

// FaceStatus describes an open face.
type FaceStatus struct {
	ID       ndn.FaceID `json:"id"`
	Remote   string     `json:"remote"`
	Scope    string     `json:"scope"`
	BytesIn  uint64     `json:"bytes_in"`
	BytesOut uint64     `json:"bytes_out"`
}

// RouteStatus is one next hop of a prefix.
type RouteStatus struct {
	Prefix string     `json:"prefix"`
	Face   ndn.FaceID `json:"face"`
	Cost   uint64     `json:"cost"`
}

// LeaseStatus is a consistency.Lease.
type LeaseStatus struct {
	Prefix  string     `json:"prefix"`
	Face    ndn.FaceID `json:"face"`
	LeftMS  int64      `json:"left_ms"`
	TermMS  int64      `json:"term_ms"`
	Holders int        `json:"holders"`
}

// Status describes the router at one instant.
func (r *Router) Status() (status Status) {
	r.Do(func(time.Duration, *ndn.Outbox) { status = r.status() })
	return status
}

func (r *Router) statusJSON() []byte {
	encoded, _ := json.Marshal(r.status()) // it holds only text and whole numbers
	return encoded
}

// status runs inside the loop.
func (r *Router) status() Status {
	core, config := r.node.core, &r.node.host.core
	counters := core.Counters()
	s := Status{
		Name: config.Name, UptimeS: int64((r.now - r.started) / time.Second), Pending: counters.Pending,
		Cache: CacheStatus{counters.Cached, core.Cache().Capacity, counters.CachedBytes, config.CacheBytes, counters.Lookups, counters.Hits},
		Faces: []FaceStatus{}, Routes: []RouteStatus{}, Leases: []LeaseStatus{}, Unreached: []string{},
		Drops: map[string]uint64{}, Totals: map[string]uint64{}, Levels: map[string]int64{},
	}
	for _, f := range r.faceStatuses() {
		scope := "remote"
		if f.Local {
			scope = "local"
		}
		s.Faces = append(s.Faces, FaceStatus{f.ID, f.URI, scope, f.In.Bytes, f.Out.Bytes})
	}
	for _, route := range core.Routes() {
		for _, hop := range route.Hops {
			s.Routes = append(s.Routes, RouteStatus{route.Prefix.String(), hop.Face, hop.Cost})
		}
	}
	for _, l := range core.Leases(r.now) {
		s.Leases = append(s.Leases, LeaseStatus{l.Prefix.String(), l.Face, l.Left.Milliseconds(), l.Term.Milliseconds(), l.Holders})
	}
	for _, n := range r.neighbours {
		if n.outgoing.Face() == 0 {
			s.Unreached = append(s.Unreached, n.URI)
		}
	}
	slices.Sort(s.Unreached)
	s.addCounters("router_", "", reflect.ValueOf(counters))
	s.addCounters("link_", "", reflect.ValueOf(r.counters))
	s.addCounters("management_", "management_", reflect.ValueOf(r.node.management.Counters()))
	return s
}

func (s *Status) addCounters(prefix, dropPrefix string, counters reflect.Value) {
	for field, value := range counters.Fields() {
		switch name := splitWords(field.Name, "_"); {
		case value.Kind() == reflect.Struct:
			s.addCounters(prefix+name+"_", dropPrefix+name+"_", value)
		case field.Tag.Get("metric") == "drop":
			s.Drops[dropPrefix+name] += value.Uint()
		case value.CanUint():
			s.Totals[prefix+name] = value.Uint()
		default:
			s.Levels[prefix+name] = value.Int()
		}
	}
}

// logGroup lists the counters that are not zero.
func logGroup(name string, counters map[string]uint64) slog.Attr {
	var attrs []slog.Attr
	for _, key := range slices.Sorted(maps.Keys(counters)) {
		if counters[key] > 0 {
			attrs = append(attrs, slog.Uint64(key, counters[key]))
		}
	}
	return slog.GroupAttrs(name, attrs...)
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])`)

func splitWords(camelCase, separator string) string {
	return strings.ToLower(wordStart.ReplaceAllString(camelCase, "${1}"+separator+"${2}"))
}
