package check

import (
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
	"github.com/freshet-ndn/freshet/internal/topology"
)

const (
	// fastestClock is the rate of the fastest clock that the guarantee allows beside a true one.
	fastestClock = 1.01
	// leastHop stands in for a delay of zero as a unit of time.
	leastHop = 10 * time.Microsecond
)

// link is two members that are joined, down being the farther from the origin if either is.
type link struct{ down, up rig.Member }

// layout is a topology and who stands where on it.
type layout struct {
	graph           *topology.Graph
	origin          int
	readers, caches []int
}

func (t *trial) drawLayout() layout {
	if f := t.fixed; slices.ContainsFunc(networkKeys, f.states) {
		return layout{f.Graph, f.OriginNodes[0], f.ConsumerNodes, f.CacheNodes}
	}
	routers := t.count(1, 7)
	parent, shortcuts := t.IntN, 0
	switch shape := t.IntN(20); {
	case shape == 0:
		routers = t.count(10, 30)
		fallthrough
	case shape < 5:
		parent = func(node int) int { return node - 1 }
	case shape < 12:
		shortcuts = t.count(1, routers)
	}
	l := layout{graph: new(topology.Graph)}
	hop, uneven := t.magnitude(time.Millisecond, 0.02, 11), t.chance(0.5)
	join := func(a, b int) {
		delay := hop
		if uneven {
			delay = t.magnitude(hop, 0.125, 8)
		}
		if a != b && !slices.ContainsFunc(l.graph.Links, func(l topology.Link) bool { return l.A == max(a, b) && l.B == min(a, b) }) {
			delay = or(t.fixed, "topology.delay", t.fixed.Topology.Delay, delay)
			l.graph.Links = append(l.graph.Links, topology.Link{A: max(a, b), B: min(a, b), Delay: delay})
		}
	}
	for node := range routers {
		l.graph.Nodes, l.caches = append(l.graph.Nodes, topology.Node{Name: fmt.Sprint("r", node)}), append(l.caches, node)
		if node > 0 {
			join(node, parent(node))
		}
	}
	for range shortcuts {
		join(t.IntN(routers), t.IntN(routers))
	}
	l.readers = l.caches
	return l
}

// build lays out the network, and draws the units of time that all else is measured in.
func (t *trial) build() {
	l := t.drawLayout()
	routes := l.graph.RoutesTo(l.origin)
	var farthest time.Duration
	for _, hops := range routes {
		if len(hops) > 0 {
			farthest = max(farthest, hops[0].Cost.Delay)
		}
	}
	hop := max(farthest/time.Duration(len(routes)), leastHop)
	t.roundTrip = 2 * (farthest + 2*hop)
	// Only under a lease of hundreds of round trips does drift outweigh delay.
	t.lease = or(t.fixed, "consistency.lease", t.fixed.Consistency.Lease, validLease(t.magnitude(t.roundTrip, 4, 4096)))
	t.term = max(t.lease, 4*t.roundTrip)

	t.addRouters(l)
	t.addOrigin()
	t.Link(t.routers[l.origin], t.origin, t.times(hop, 0, 1))
	t.links = append(t.links, link{t.routers[l.origin], t.origin})
	for _, edge := range l.graph.Links {
		t.Join(t.routers[edge.A], t.routers[edge.B], edge.Delay)
		t.links = append(t.links, link{t.routers[edge.A], t.routers[edge.B]})
	}
	for node, hops := range routes {
		for rank, next := range hops {
			edge := l.graph.Links[next.Link]
			via := t.Port(t.routers[node], t.routers[edge.A+edge.B-node])
			t.routers[node].Route(sim.Route{Prefix: rig.Prefix, Via: via, Cost: uint64(rank)})
		}
	}
	t.addClients(l.readers, hop)
	t.setClocks()
}

func validLease(lease time.Duration) time.Duration {
	return min(max(lease, consistency.MinLease), consistency.MaxLease)
}

func (t *trial) addRouters(l layout) {
	f := t.fixed
	if or(f, "forwarding", f.Forwarding == scenario.Multicast, t.chance(0.25)) {
		t.Strategy = router.Multicast
	}
	tinyTables := t.chance(0.2)
	for node, named := range l.graph.Nodes {
		config := router.Config{
			CacheSize:   or(f, "cache.size", min(f.Cache.Size, router.MaxCacheSize), pick(t.dice, 0, 1, 2, 3, 4, 8, 8, 8)),
			Replacement: or(f, "cache.replacement", f.Cache.Replacement, pick(t.dice, replacement.Names()...)),
			Placement:   or(f, "cache.placement", f.Cache.Placement, pick(t.dice, placement.Names()...)),
		}
		if !slices.Contains(l.caches, node) {
			config.CacheSize = 0
		}
		if tinyTables && t.chance(0.5) {
			config.HolderLimit = t.count(1, 3)
		}
		t.routers = append(t.routers, t.AddRouter(named.Name, config))
	}
}

func (t *trial) addOrigin() {
	f := t.fixed
	config := origin.Config{Scheme: f.Scheme(), Settings: consistency.Settings{
		Lease:       t.lease,
		TTL:         or(f, "consistency.ttl", f.Consistency.TTL, max(t.term, time.Millisecond)),
		TableSize:   or(f, "consistency.table_size", f.Consistency.TableSize, pick(t.dice, 1, 2, 100, 100, 100, 100, 100, 100)),
		TableExpiry: f.Consistency.TableExpiry,
	}}
	pushed := min(or(f, "consistency.renew", f.Consistency.Renew, t.count(0, len(t.objects))), len(t.objects))
	if or(f, "consistency.popularity", f.Consistency.Popularity == scenario.Learned, t.chance(0.3)) || pushed == consistency.Auto {
		config.Learn = pushed
	} else {
		config.Settings.Popular = func(subject ndn.Name) bool {
			return slices.ContainsFunc(t.objects[:pushed], func(o *object) bool { return o.name.Equal(subject) })
		}
	}
	t.origin = t.AddOriginWith("origin", config)
	t.origin.OnDone = t.onWriteDone
}

// addClients puts one client at the last of the readers' routers, which in a line is the farthest.
func (t *trial) addClients(readers []int, hop time.Duration) {
	scheme, err := consistency.Find(t.fixed.Scheme())
	if err != nil {
		panic(err)
	}
	for i := range t.count(2, 5) {
		home := t.routers[pick(t.dice, readers...)]
		if i == 0 {
			home = t.routers[readers[len(readers)-1]]
		}
		c := t.AddClient(fmt.Sprint("c", i))
		c.OnAnswer, c.Asks, c.Lifetime = t.onAnswer, pick(t.dice, ndn.Plain, scheme.Asks), pick(t.dice, 0, t.term)
		t.Link(c, home, t.times(pick(t.dice, 0, hop), 0, 1))
		t.clients, t.clientLinks = append(t.clients, c), append(t.clientLinks, link{c, home})
	}
}

// setClocks favours the worst case, in which the origin's runs fast and its holders' slow.
func (t *trial) setClocks() {
	worst := t.chance(0.4)
	t.setClock(t.origin.Host)
	for _, r := range t.routers {
		t.setClock(r.Host)
		if worst {
			t.SetClock(r.Host, t.Clock(r.Host), 1)
		}
	}
	if worst {
		t.SetClock(t.origin.Host, t.Clock(t.origin.Host), fastestClock)
	}
}

func (t *trial) setClock(h *sim.Host) {
	rate := pick(t.dice, 1, fastestClock, 1+t.Float64()*(fastestClock-1))
	t.SetClock(h, t.times(pick(t.dice, 0, t.term, 1000*time.Hour), 0, 1), rate)
}
