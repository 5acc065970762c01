package mobility_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
	"github.com/freshet-ndn/freshet/internal/topology"
)

var seeds = flag.Int("seeds", 40, "random graphs for each scheme and weather")

// storm is a random graph on which producers move faster than their announcements travel.
type storm struct {
	*rig.Rig
	random    *rand.Rand
	config    mobility.Config
	routers   []*rig.Router
	clients   []*rig.Client
	producers []*rig.Origin
}

func newStorm(scheme string, seed uint64) *storm {
	s := &storm{Rig: rig.New(seed), random: rand.New(rand.NewPCG(seed, 0)), config: mobility.Config{Scheme: scheme, Refresh: 10 * time.Second}}
	graph := new(topology.Graph)
	for node := range 2 + s.random.IntN(12) {
		name := fmt.Sprint("r", node)
		graph.Nodes = append(graph.Nodes, topology.Node{Name: name})
		s.routers = append(s.routers, s.AddRouter(name, router.Config{CacheSize: s.random.IntN(3), Mobility: s.config, Trust: rig.Trust(), SyntheticData: true}))
		s.clients = append(s.clients, s.AddClient("c"))
		s.Link(s.clients[node], s.routers[node], 0)
		for _, other := range s.random.Perm(node)[:min(node, 1+s.random.IntN(2))] {
			link := topology.Link{A: node, B: other, Delay: ms + s.within(9*ms)}
			graph.Links = append(graph.Links, link)
			s.Join(s.routers[node], s.routers[other], link.Delay)
		}
	}
	for i := range 2 {
		label, home := fmt.Sprint(i), s.random.IntN(len(s.routers))
		p := s.AddOriginWith("P"+label, origin.Config{Prefix: rig.Name(label), Scheme: "none", Mobility: rig.Moving(s.config, label+"/0", label+"/1")})
		s.routers[home].Route(sim.Route{Prefix: rig.Name(label), Via: s.Join(s.routers[home], p, ms)})
		for node, hops := range graph.RoutesTo(home) {
			for cost, hop := range hops {
				s.routers[node].Route(sim.Route{Prefix: rig.Name(label), Via: s.Port(s.routers[node], s.routers[hop.Neighbour]), Cost: uint64(cost)})
			}
		}
		p.AttachTo(s.routers[home])
		s.producers = append(s.producers, p)
	}
	return s
}

func (s *storm) within(span time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(span)))
}

func (s *storm) anyRouter() *rig.Router { return s.routers[s.random.IntN(len(s.routers))] }

func (s *storm) pause() {
	s.RunFor(s.within([]time.Duration{3 * ms, 30 * ms, 300 * ms}[s.random.IntN(3)]))
}

// blow moves the producers about under readers, and loses a share of the control packets.
func (s *storm) blow(loss float64, restarts bool) {
	s.Filter = func(_, _ *sim.Host, p *ndn.Packet) bool { return !mobility.IsControl(p) || s.random.Float64() >= loss }
	for range 10 {
		i := s.random.IntN(len(s.producers))
		if s.random.IntN(2) == 0 {
			s.producers[i].Leave(s.anyRouter(), s.anyRouter())
			s.RunFor(s.config.Notice())
		}
		s.clients[s.random.IntN(len(s.clients))].Get(fmt.Sprint(i, "/", s.random.IntN(4)))
		s.producers[i].Detach()
		s.pause()
		s.producers[i].AttachTo(s.anyRouter())
		if s.pause(); restarts && s.random.IntN(3) == 0 {
			s.anyRouter().Restart()
		}
	}
	s.Filter = nil
}

// probe has each router's client read, with one Interest, an object that only its producer has, and
// then those that were pushed. It reports a read that fails, or an Interest that comes to a router twice.
func (s *storm) probe() error {
	defer func() { s.OnSend = nil }()
	for i := range s.producers {
		for node, c := range s.clients {
			for _, object := range []string{fmt.Sprint(i, "/new", node), fmt.Sprint(i, "/0"), fmt.Sprint(i, "/1")} {
				visited, looped := map[*sim.Host]bool{}, false
				s.OnSend = func(_, to *sim.Host, p *ndn.Packet) {
					if p.Kind == ndn.Interest && p.Nack == 0 && p.Name.Equal(rig.Name(fmt.Sprint(i, "/new", node))) {
						looped, visited[to] = looped || visited[to], true
					}
				}
				read := c.Get(object)
				for limit := s.Now() + time.Second; read.Version == 0 && s.Step(limit); {
				}
				if read.Version == 0 || looped {
					return fmt.Errorf("r%d read %s: version %d, looped %v", node, object, read.Version, looped)
				}
			}
		}
	}
	return nil
}

// leftovers reports the state that outlives the producers, whether they close their links or fall silent.
func (s *storm) leftovers(restarts bool) error {
	s.producers[0].Detach()
	s.Crash(s.producers[1].Host)
	s.RunFor(s.config.Lifetime() + time.Second)
	cached := 0
	for _, r := range s.routers {
		got := r.Counters()
		if m := got.Mobility; m.Moved+m.Copies+m.Waiting+got.Pending != 0 || m.Forged != 0 {
			return fmt.Errorf("%s is left with %+v", r.Host.Name, got)
		}
		cached += got.Cached
	}
	// A router that restarts releases nothing.
	if !restarts && s.Pool.Live() > cached {
		return fmt.Errorf("%d messages are retained, and %d cached", s.Pool.Live(), cached)
	}
	return nil
}

func TestRoutesConvergeOnRandomGraphs(t *testing.T) {
	for _, weather := range []struct {
		name     string
		loss     float64
		restarts bool
		// settle is shorter than a refresh, unless it takes one to repair the harm.
		settle time.Duration
	}{
		{"no loss", 0, false, 2 * time.Second},
		{"loss", 0.25, false, 2 * time.Second},
		{"heavy loss and restarts", 0.7, true, 40 * time.Second},
	} {
		for _, scheme := range mobility.Names() {
			t.Run(scheme+"/"+weather.name, func(t *testing.T) {
				for seed := range uint64(*seeds) {
					s := newStorm(scheme, seed)
					s.blow(weather.loss, weather.restarts)
					s.RunFor(weather.settle)
					if err := s.probe(); err != nil {
						t.Fatalf("seed %d: %v", seed, err)
					}
					if err := s.leftovers(weather.restarts); err != nil {
						t.Fatalf("seed %d: %v", seed, err)
					}
				}
			})
		}
	}
}
