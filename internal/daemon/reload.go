package daemon

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

// dialled is a configured neighbour. It is used inside the loop.
type dialled struct {
	Neighbour
	outgoing *Outgoing
}

// Reload applies the settings that can change while a router runs, and keeps every face that they leave
// in place. If a listener cannot open, it changes nothing. It must not overlap with itself.
func (r *Router) Reload(next RouterConfig) error {
	next.Options.TLS = r.options.TLS
	if err := next.CheckCredentials(); err != nil {
		return fmt.Errorf("%w, which a router reads only at its start", err)
	}
	for _, n := range next.Connect {
		if err := n.Validate(); err != nil {
			return err
		}
	}
	if err := r.setListeners(next.Listen); err != nil {
		return err
	}
	var err error
	r.Do(func(now time.Duration, out *ndn.Outbox) {
		r.node.core.SetTrust(now, next.Core.Trust, out)
		r.node.management.SetAccess(managementConfig(next).Access)
		err = cmp.Or(r.setCacheCaps(next.Core), r.setMulticast(next.Multicast), r.setNeighbours(next.Connect))
		r.applied = next
	})
	return err
}

// setListeners opens the new ones before it closes any, so that a failure can be undone.
func (r *Router) setListeners(wanted []Endpoint) error {
	var next, opened []*listener
	dropped := slices.Clone(r.listening)
	for _, endpoint := range wanted {
		if i := slices.IndexFunc(dropped, func(l *listener) bool { return samePlace(l.endpoint, endpoint) }); i >= 0 {
			if dropped[i].endpoint != endpoint {
				r.log.Warn("a listener's own keys change only with a restart", "uri", endpoint.URI)
			}
			next, dropped = append(next, dropped[i]), slices.Delete(dropped, i, i+1)
			continue
		}
		l, err := r.listen(endpoint)
		if err != nil {
			r.closeListeners(opened)
			return err
		}
		next, opened = append(next, l), append(opened, l)
	}
	r.closeListeners(dropped)
	r.listening, r.Bound = next, nil
	for _, l := range next {
		r.Bound = append(r.Bound, l.bound.String())
	}
	return nil
}

func samePlace(a, b Endpoint) bool {
	first, _ := a.address()
	second, err := b.address()
	return err == nil && first == second
}

// setCacheCaps leaves a cache alone unless its caps have changed, as resizing costs a policy what it has learned.
func (r *Router) setCacheCaps(next router.Config) error {
	if old := r.applied.Core; old.CacheSize == next.CacheSize && old.CacheBytes == next.CacheBytes {
		return nil
	}
	return r.node.host.resizeCache(next.CacheSize, next.CacheBytes)
}

func (r *Router) setMulticast(prefixes []ndn.Name) error {
	for _, prefix := range r.applied.Multicast {
		r.node.core.UnsetStrategy(prefix)
	}
	for _, prefix := range prefixes {
		if err := r.node.core.SetStrategy(prefix, router.Multicast); err != nil {
			return err
		}
	}
	return nil
}

func (r *Router) setNeighbours(wanted []Neighbour) (err error) {
	dropped := r.neighbours
	r.neighbours = nil
	for _, n := range wanted {
		i := slices.IndexFunc(dropped, func(d *dialled) bool {
			respelt := n.Endpoint
			respelt.URI = d.URI
			return samePlace(d.Endpoint, n.Endpoint) && d.Endpoint == respelt
		})
		if i < 0 {
			err = cmp.Or(err, r.dialNeighbour(n))
			continue
		}
		r.setRoutes(dropped[i], n.Routes)
		r.neighbours, dropped = append(r.neighbours, dropped[i]), slices.Delete(dropped, i, i+1)
	}
	for _, d := range dropped {
		d.outgoing.HangUp()
	}
	return err
}

func (r *Router) dialNeighbour(n Neighbour) (err error) {
	d := &dialled{Neighbour: n}
	d.outgoing, err = r.Dial(n.Endpoint, func(_ time.Duration, face ndn.FaceID, _ *ndn.Outbox) {
		r.node.core.MarkNeighbour(face)
		r.addRoutes(d, face)
	})
	if err == nil {
		r.neighbours = append(r.neighbours, d)
	}
	return err
}

func (r *Router) setRoutes(d *dialled, routes []Route) {
	old, face := d.Routes, d.outgoing.Face()
	if d.Routes = routes; face == 0 {
		return
	}
	for _, route := range old {
		if !slices.ContainsFunc(routes, func(kept Route) bool { return kept.Prefix.Equal(route.Prefix) }) {
			r.node.management.RemoveStaticRoute(route.Prefix, face)
		}
	}
	r.addRoutes(d, face)
}

func (r *Router) addRoutes(d *dialled, face ndn.FaceID) {
	for _, route := range d.Routes {
		if err := r.node.management.AddStaticRoute(route.Prefix, face, route.Cost); err != nil {
			r.log.Error("cannot add a route", "prefix", route.Prefix, "uri", d.URI, "error", err)
		}
	}
}

// NeedRestart names the settings of next that a reload leaves as they were when the router started.
func NeedRestart(started, next Settings) []string {
	return changedKeys(reflect.ValueOf(started), reflect.ValueOf(next))
}

// reloadable lists the fields that a reload applies, and the logger, which is no setting.
var reloadable = []string{"Listen", "Connect", "Multicast", "RemoteRegistration", "Trust", "CacheSize", "CacheBytes", "LogLevel", "Logger"}

// keyOfField has the keys that are not their field's name in lower case.
var keyOfField = map[string]string{
	"Replacement": "cache.replacement", "Placement": "cache.placement", "PendingLimit": "limits.pending", "MaxFaces": "limits.faces",
	"MaxUDPFaces": "limits.udp-faces", "UDPIdle": "limits.udp-idle", "QueueBytes": "limits.queue-bytes", "TLS": "tls",
}

// changedKeys walks the fields, so that no new setting can be passed over in silence.
func changedKeys(old, next reflect.Value) (keys []string) {
	for field, value := range old.Fields() {
		other := next.FieldByIndex(field.Index)
		switch {
		case !field.IsExported() || slices.Contains(reloadable, field.Name):
		case field.Anonymous || field.Name == "Core" || field.Name == "Options":
			keys = append(keys, changedKeys(value, other)...)
		case !reflect.DeepEqual(value.Interface(), other.Interface()):
			keys = append(keys, cmp.Or(keyOfField[field.Name], splitWords(field.Name, "-")))
		}
	}
	return keys
}
