package live

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// order is what the parent asks of a router's process. Each is answered, once
// it is carried out, with the router's counts. The zero value asks only for those.
type order struct {
	// Listen comes first: start the router, and open the ports that it listens on.
	Listen *routerPlan
	// Join follows when all routers listen: dial, wait for every face, and add the routes.
	Join bool
}

// counts are the totals that only routers can see.
type counts struct {
	Router metrics.RouterCounts
	Copies int
	// Links holds what was sent on each, by its index in the topology.
	Links                        map[int]metrics.Load
	ControlPackets, ControlBytes uint64
	// Turns holds those since the last answer.
	Turns []turn
}

// add leaves out Links, in which two routers' entries are opposite directions.
func (c *counts) add(more counts) {
	c.Router = c.Router.Plus(more.Router)
	c.Copies += more.Copies
	c.ControlPackets += more.ControlPackets
	c.ControlBytes += more.ControlBytes
	c.Turns = append(c.Turns, more.Turns...)
}

var errParentGone = errors.New("the parent has gone")

// ServeRouter is the main function of a router's process. It carries out orders
// until they end, which is how it learns of the parent's death, too.
func ServeRouter(ctx context.Context, orders io.Reader, answers io.Writer) error {
	// A dying parent can cause either signal, and there are sockets to remove.
	signal.Ignore(syscall.SIGPIPE, syscall.SIGHUP)
	// One lock guards a router, so more threads would only spin on cores that other routers need.
	runtime.GOMAXPROCS(1)

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	received := make(chan order)
	go func() { cancel(readOrders(ctx, orders, received)) }()

	var c child
	err := c.serve(ctx, received, gob.NewEncoder(answers))
	if errors.Is(err, errParentGone) {
		err = nil
	}
	return errors.Join(err, c.close())
}

func readOrders(ctx context.Context, from io.Reader, to chan<- order) error {
	for decoder := gob.NewDecoder(from); ; {
		var o order
		if err := decoder.Decode(&o); errors.Is(err, io.EOF) {
			return errParentGone
		} else if err != nil {
			return fmt.Errorf("reading orders from freshet live: %w", err)
		}
		select {
		case to <- o:
		case <-ctx.Done():
			return nil
		}
	}
}

// child is a router under its parent's orders.
type child struct {
	plan   *routerPlan // nil until its folder is made
	router *daemon.Router
	// whole is closed when the last face that the plan expects is up.
	whole chan struct{}

	// The rest is used inside the router's loop.
	missing int
	faces   map[string]ndn.FaceID // one of each port, by URI
	links   map[ndn.FaceID]int
	routes  routeWatch
	sent    counts
}

func (c *child) serve(ctx context.Context, orders <-chan order, answers *gob.Encoder) error {
	for {
		var err error
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case o := <-orders:
			switch {
			case (o.Listen != nil) != (c.router == nil):
				err = errors.New("a router's plan must come first, and once")
			case o.Listen != nil:
				err = c.listen(o.Listen)
			case o.Join:
				err = c.join(ctx)
			}
		}
		if err == nil {
			err = answers.Encode(c.counts())
		}
		if err != nil {
			return err
		}
	}
}

func (c *child) listen(plan *routerPlan) (err error) {
	if err := os.Mkdir(plan.Folder, 0o700); err != nil {
		return fmt.Errorf("cannot make a folder for sockets: %w", err)
	}
	*c = child{plan: plan, whole: make(chan struct{}), faces: map[string]ndn.FaceID{}, links: map[ndn.FaceID]int{}}
	c.sent.Links = map[int]metrics.Load{}
	c.routes = routeWatch{router: plan.Node, prefixes: plan.Producers, faces: make([]ndn.FaceID, len(plan.Producers)), peers: map[ndn.FaceID]int{}}
	config := daemon.RouterConfig{
		Core: plan.Core, Multicast: plan.multicastPrefixes(), OnRoutes: c.routes.look,
		Options: daemon.Options{OnFace: c.onFace, OnSend: c.onSend},
	}
	for _, p := range plan.Ports {
		if c.missing += p.Faces; !p.Dial {
			config.Listen = append(config.Listen, p.Endpoint)
		}
	}
	if c.missing == 0 {
		close(c.whole)
	}
	c.router, err = daemon.StartRouter(config)
	return err
}

func (c *child) onFace(face ndn.FaceID, endpoint daemon.Endpoint) {
	if c.missing == 0 {
		return // a node that has moved here, or a visitor to a network that was kept
	}
	c.faces[endpoint.URI] = face
	for _, p := range c.plan.Ports {
		if p.IsLink && p.Endpoint.URI == endpoint.URI {
			c.routes.peers[face], c.links[face] = p.Peer, p.Link
		}
	}
	if c.missing--; c.missing == 0 {
		close(c.whole)
	}
}

func (c *child) onSend(_ time.Duration, face ndn.FaceID, p *ndn.Packet, _ int) {
	if link, isLink := c.links[face]; isLink {
		load := c.sent.Links[link]
		load.Add(p)
		c.sent.Links[link] = load
	}
	if mobility.IsControl(p) {
		c.sent.ControlPackets++
		c.sent.ControlBytes += uint64(metrics.WireCost(p))
	}
}

func (c *child) join(ctx context.Context) error {
	for _, p := range c.plan.Ports {
		if p.Dial {
			if err := c.router.Connect(p.Endpoint, nil); err != nil {
				return err
			}
		}
	}
	select {
	case <-c.whole:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	for _, p := range c.plan.Ports {
		for _, route := range p.Routes {
			if err := c.router.AddRoute(c.faces[p.Endpoint.URI], route); err != nil {
				return fmt.Errorf("route to %v: %w", route.Prefix, err)
			}
		}
	}
	return nil
}

func (c *child) counts() counts {
	core := c.router.CoreCounters()
	total := counts{Router: actors.CountsOf(core), Copies: core.Cached}
	c.router.Do(func(time.Duration, *ndn.Outbox) {
		total.add(c.sent)
		total.Links = maps.Clone(c.sent.Links)
		total.Turns, c.routes.turns = c.routes.turns, nil
	})
	return total
}

func (c *child) close() error {
	if c.router != nil {
		c.router.Close()
	}
	if c.plan == nil {
		return nil
	}
	return os.RemoveAll(c.plan.Folder)
}
