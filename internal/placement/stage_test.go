package placement_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
	"github.com/freshet-ndn/freshet/internal/topology"
)

const (
	hop = time.Millisecond
	// settle is long enough for any packet to cross a stage and come back several times.
	settle = 40 * hop
)

// stage is a network with the origin at router 0, and a client at every router.
type stage struct {
	*rig.Rig
	t       *testing.T
	origin  *rig.Origin
	routers []*rig.Router
	clients []*rig.Client
	// asked counts the reads that have reached the origin.
	asked int
}

// line is the links of so many routers in a row.
func line(routers int) (links [][2]int) {
	for i := 1; i < routers; i++ {
		links = append(links, [2]int{i - 1, i})
	}
	return links
}

// variants is every strategy, and the hedged one.
func variants() map[string]placement.Config {
	all := map[string]placement.Config{"hedged": configOf("prob-ch", func(s *placement.Settings) { s.Hedge = true })}
	for _, name := range placement.Names() {
		all[name] = configOf(name)
	}
	return all
}

func configOf(name string, changes ...func(*placement.Settings)) placement.Config {
	c := placement.Config{Name: name, Settings: placement.Defaults()}
	for _, change := range changes {
		change(&c.Settings)
	}
	return c
}

// newStage gives every router a large cache, except those listed as bare.
func newStage(t *testing.T, config placement.Config, scheme string, links [][2]int, bare ...int) *stage {
	s, graph := &stage{Rig: rig.New(1), t: t}, new(topology.Graph)
	var configs []router.Config
	for _, l := range links {
		graph.Links = append(graph.Links, topology.Link{A: l[0], B: l[1], Delay: hop})
		for len(configs) <= max(l[0], l[1]) {
			graph.Nodes = append(graph.Nodes, topology.Node{Name: fmt.Sprint("r", len(configs))})
			configs = append(configs, router.Config{CacheSize: 10_000, Placement: config})
		}
	}
	for _, node := range bare {
		configs[node].CacheSize = 0
	}
	found, err := consistency.Find(scheme)
	if err != nil {
		t.Fatal(err)
	}
	if err := actors.Place(graph, configs); err != nil {
		t.Fatal(err)
	}
	for node, c := range configs {
		r, client := s.AddRouter(graph.Nodes[node].Name, c), s.AddClient(fmt.Sprint("c", node))
		s.Link(client, r, 0)
		client.Asks, s.routers, s.clients = found.Asks, append(s.routers, r), append(s.clients, client)
	}
	s.origin = s.AddOrigin("origin", scheme, consistency.Settings{
		TTL: time.Hour, TableSize: 1 << 16, TableExpiry: time.Hour, Popular: func(ndn.Name) bool { return true },
	})
	s.Link(s.routers[0], s.origin, hop)
	s.route(graph, configs)
	s.OnSend = func(_, to *sim.Host, p *ndn.Packet) {
		if to == s.origin.Host && p.Kind == ndn.Interest && p.Op == ndn.OpNone {
			s.asked++
		}
	}
	return s
}

func (s *stage) route(graph *topology.Graph, configs []router.Config) {
	for _, l := range graph.Links {
		s.Join(s.routers[l.A], s.routers[l.B], l.Delay)
	}
	add := func(r actors.Route) bool {
		l, from := graph.Links[r.Link], s.routers[r.Node]
		from.Route(sim.Route{Prefix: r.Prefix, Via: s.Port(from, s.routers[l.A+l.B-r.Node]), Cost: r.Cost})
		return true
	}
	actors.RoutesTo(graph.NewRouting(), 0, rig.Prefix)(add)
	actors.RingRoutes(graph, configs)(add)
}

func (s *stage) wait(span time.Duration) {
	until := s.Now() + span
	s.At(until, func() {})
	for s.Step(until) {
	}
}

// get reads an object at a router, and waits until the network is quiet.
func (s *stage) get(node int, object string) *rig.Read {
	s.t.Helper()
	return s.await(s.clients[node].Get(object))
}

func (s *stage) await(read *rig.Read) *rig.Read {
	s.t.Helper()
	for s.wait(settle); read.Version == 0; s.wait(settle) {
		if s.Now()-read.Begun > time.Second {
			s.t.Fatalf("no answer for %v", read.Name)
		}
	}
	return read
}

// cached is how many copies each router holds.
func (s *stage) cached() (counts []int) {
	for _, r := range s.routers {
		counts = append(counts, r.Counters().Cached)
	}
	return counts
}
