package live

import (
	"crypto/rand"
	"errors"
	"fmt"
	"iter"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// Limits on a live run. Each router is a process, and each consumer a socket.
const (
	MaxRouters   = 128
	MaxConsumers = 2000
	// MaxRequestRate is for all consumers together, in requests a second.
	MaxRequestRate = 200_000
)

const (
	lossStream = 0x6c6f7373
	// maxTempDir leaves room for a router's folder and socket in the shortest limit on a socket's path.
	maxTempDir   = 60
	shortTempDir = "/tmp"
)

// Check reports why a scenario cannot be run live, if it cannot.
func Check(s *scenario.Scenario) error {
	if s.Faults.Any() {
		return errors.New("the scenario has faults, which live does not inject; run it with freshet sim")
	}
	const instead = "freshet sim has no such limit"
	switch routers, consumers := len(s.Graph.Nodes), len(s.ConsumerNodes)*s.Consumers.Each; {
	case routers > MaxRouters:
		return fmt.Errorf("the topology has %d routers, and live runs at most %d; %s", routers, MaxRouters, instead)
	case consumers > MaxConsumers:
		return fmt.Errorf("there are %d consumers in all, and live runs at most %d; %s", consumers, MaxConsumers, instead)
	case s.RequestRate() > MaxRequestRate:
		return fmt.Errorf("the consumers make %.0f requests a second in all, and live runs at most %d; %s",
			s.RequestRate(), MaxRequestRate, instead)
	}
	for _, l := range s.Graph.Links {
		if err := emulation(l, 0).Validate(); err != nil {
			return fmt.Errorf("live cannot emulate the link from %q to %q: %w; %s",
				s.Graph.Nodes[l.A].Name, s.Graph.Nodes[l.B].Name, err, instead)
		}
	}
	if err := actors.CheckFitsPackets(s); err != nil {
		return fmt.Errorf("%w; %s", err, instead)
	}
	return nil
}

// routerPlan is all that a router's process is told.
type routerPlan struct {
	Core      router.Config
	Node      int
	Multicast bool
	// Producers holds the prefixes that may move.
	Producers []ndn.Name
	// Folder holds the router's sockets. The process makes it, and removes it.
	Folder string
	Ports  []port
}

// port is a socket that a router listens on or dials. Every link and origin has
// its own, so that the socket tells who is at the far end.
type port struct {
	Endpoint daemon.Endpoint
	Dial     bool
	// IsLink is set if the router Peer is at the far end.
	IsLink bool
	Peer   int
	// Link is its index among the topology's.
	Link int
	// Faces is how many the port has once the network is whole.
	Faces  int
	Routes []daemon.Route
}

func (p *routerPlan) socket(name string) string {
	return "unix://" + filepath.Join(p.Folder, name+".sock")
}

func (p *routerPlan) applicationSocket() string { return p.socket("router") }

// radioSocket is where a producer or a consumer that moves attaches.
func (p *routerPlan) radioSocket() string { return p.socket("radio") }

func (p *routerPlan) consumerSocket() string {
	if p.Producers != nil {
		return p.radioSocket()
	}
	return p.applicationSocket()
}

func (p *routerPlan) originSocket(i int) string { return p.socket(fmt.Sprint("origin", i)) }

// planRouters lays a scenario out as the simulator does, in node order.
func planRouters(s *scenario.Scenario) ([]routerPlan, error) {
	folderPrefix, err := newFolderPrefix()
	if err != nil {
		return nil, err
	}
	configs, err := actors.RouterConfigs(s)
	if err != nil {
		return nil, err
	}
	var producers []ndn.Name
	for i := 0; s.Mobility != nil && i < len(s.OriginNodes); i++ {
		producers = append(producers, actors.Prefix(i))
	}
	plans := make([]routerPlan, len(s.Graph.Nodes))
	for node, config := range configs {
		p := &plans[node]
		*p = routerPlan{Core: config, Node: node, Producers: producers, Multicast: s.Forwarding == scenario.Multicast, Folder: fmt.Sprint(folderPrefix, node)}
		p.Ports = []port{{Endpoint: daemon.Endpoint{URI: p.applicationSocket()}}}
		if s.Mobility != nil {
			p.Ports = append(p.Ports, port{Endpoint: daemon.Endpoint{URI: p.radioSocket(), Link: radioLink(s)}})
		}
	}
	for _, node := range s.ConsumerNodes {
		ports := plans[node].Ports
		ports[len(ports)-1].Faces += s.Consumers.Each
	}
	planLinks(s, plans, configs)
	return plans, nil
}

// planLinks adds the ports that have routes: those of the origins and of the links between routers.
func planLinks(s *scenario.Scenario, plans []routerPlan, configs []router.Config) {
	type linkEnd struct{ link, node int }
	routes := map[linkEnd][]daemon.Route{}
	add := func(more iter.Seq[actors.Route]) {
		for r := range more {
			end := linkEnd{r.Link, r.Node}
			routes[end] = append(routes[end], daemon.Route{Prefix: r.Prefix, Cost: r.Cost})
		}
	}
	add(actors.RingRoutes(s.Graph, configs))
	for i, home := range s.OriginNodes {
		prefix, p := actors.Prefix(i), &plans[home]
		p.Ports = append(p.Ports, port{
			Endpoint: daemon.Endpoint{URI: p.originSocket(i), Link: radioLink(s)}, Faces: 1, Routes: []daemon.Route{{Prefix: prefix}},
		})
		add(actors.RoutesTo(s.Graph.NewRouting(), home, prefix))
	}

	seeds := mathrand.NewPCG(s.Seed, lossStream)
	for i, l := range s.Graph.Links {
		uri := plans[l.A].socket(fmt.Sprint("link", i))
		for _, node := range []int{l.A, l.B} {
			plans[node].Ports = append(plans[node].Ports, port{
				Endpoint: daemon.Endpoint{URI: uri, NonLocal: true, Link: emulation(l, seeds.Uint64())},
				Dial:     node == l.B, IsLink: true, Link: i, Peer: l.A + l.B - node, Faces: 1, Routes: routes[linkEnd{i, node}],
			})
		}
	}
}

// radioLink is that of every origin and consumer.
func radioLink(s *scenario.Scenario) daemon.Link {
	if s.Mobility == nil {
		return daemon.Link{}
	}
	return daemon.Link{Delay: s.Mobility.Delay}
}

func (p *routerPlan) multicastPrefixes() []ndn.Name {
	if p.Multicast {
		return []ndn.Name{nil}
	}
	return nil
}

func emulation(l topology.Link, seed uint64) daemon.Link {
	return daemon.Link{Delay: l.Delay, Bandwidth: l.Bandwidth, Queue: daemon.QueueOf(l.Queue), Loss: l.Loss, Seed: seed}
}

// newFolderPrefix returns an unguessable path, which a router's number completes.
// Routers share no folder, since after a SIGKILL none would know that it is the last.
func newFolderPrefix() (string, error) {
	base, err := filepath.Abs(os.TempDir())
	if len(base) > maxTempDir {
		base, err = filepath.Abs(shortTempDir)
	}
	return filepath.Join(base, "freshet-"+strings.ToLower(rand.Text()[:10])+"-"), err
}
