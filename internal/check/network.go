package check

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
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

	t.mobility = t.drawMobility()
	configs := t.addRouters(l)
	t.addOrigin()
	t.Link(t.routers[l.origin], t.origin, t.times(hop, 0, 1))
	t.links = append(t.links, link{t.routers[l.origin], t.origin})
	for _, edge := range l.graph.Links {
		t.Join(t.routers[edge.A], t.routers[edge.B], edge.Delay)
		t.links = append(t.links, link{t.routers[edge.A], t.routers[edge.B]})
	}
	t.addRoutes(l.graph, actors.RoutesTo(l.graph.NewRouting(), l.origin, rig.Prefix))
	t.addRoutes(l.graph, actors.RingRoutes(l.graph, configs))
	t.addClients(l.readers, hop)
	t.setClocks()
	if t.moves() {
		t.origin.AttachTo(t.routers[l.origin])
	}
}

func (t *trial) addRoutes(graph *topology.Graph, routes iter.Seq[actors.Route]) {
	for r := range routes {
		edge := graph.Links[r.Link]
		via := t.Port(t.routers[r.Node], t.routers[edge.A+edge.B-r.Node])
		t.routers[r.Node].Route(sim.Route{Prefix: r.Prefix, Via: via, Cost: r.Cost})
	}
}

func validLease(lease time.Duration) time.Duration {
	return min(max(lease, consistency.MinLease), consistency.MaxLease)
}

func (t *trial) addRouters(l layout) []router.Config {
	f := t.fixed
	if or(f, "forwarding", f.Forwarding == scenario.Multicast, t.chance(0.25)) {
		t.Strategy = router.Multicast
	}
	tinyTables := t.chance(0.2)
	configs, placed, mixed := make([]router.Config, len(l.graph.Nodes)), t.drawPlacement(), t.chance(0.15)
	for node := range configs {
		if mixed {
			placed = t.drawPlacement()
		}
		config := router.Config{
			CacheSize:     or(f, "cache.size", min(f.Cache.Size, router.MaxCacheSize), pick(t.dice, 0, 1, 2, 3, 4, 8, 8, 8)),
			Replacement:   or(f, "cache.replacement", f.Cache.Replacement, pick(t.dice, replacement.Names()...)),
			Placement:     placed,
			Mobility:      t.mobility,
			Trust:         rig.Trust(),
			SyntheticData: true,
		}
		if !slices.Contains(l.caches, node) {
			config.CacheSize = 0
		}
		if tinyTables && t.chance(0.5) {
			config.HolderLimit = t.count(1, 3)
		}
		configs[node] = config
	}
	if err := actors.Place(l.graph, configs); err != nil {
		panic(err)
	}
	for node, config := range configs {
		t.routers = append(t.routers, t.AddRouter(l.graph.Nodes[node].Name, config))
	}
	return configs
}

// drawPlacement favours those with a ring, whose Interests take the most unusual ways, and times them to the trial.
func (t *trial) drawPlacement() placement.Config {
	name := pick(t.dice, placement.Names()...)
	if !placement.NeedsOf(name).Ring {
		name = pick(t.dice, placement.Names()...)
	}
	f, s := t.fixed, placement.Defaults()
	s.Probability, s.TimeWindow = 0.5, 1
	s.Hedge, s.HedgeDeviations = or(f, "cache.hedge", f.Cache.Tuning.Hedge, t.chance(0.5)), pick(t.dice, 0.0, 4)
	s.Ring = placement.RingSettings{Points: 4, Timeout: t.times(t.roundTrip, 0.5, 4), Retry: t.times(t.term, 0.1, 1)}
	return placement.Config{Name: or(f, "cache.placement", f.Cache.Placement, name), Settings: s}
}

func (t *trial) addOrigin() {
	f := t.fixed
	config := origin.Config{Scheme: f.Scheme(), Mobility: t.producer(), Settings: consistency.Settings{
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
