// Package live plays a scenario in real time, with one process a router.
//
// The routers are the daemon, joined by Unix sockets that emulate the scenario's
// links. The origins and consumers are the simulator's own actors. They stay in
// the parent, which can thus judge reads by one clock, each on its own socket.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// pollInterval is how often a run reports progress and looks for its end.
const pollInterval = 25 * time.Millisecond

// Network is a scenario's routers, origins and consumers, up and joined.
type Network struct {
	scenario *scenario.Scenario
	routers  []*process // in node order
	stage    *stage
	driver   *daemon.Driver
	// turns holds all that the routers have reported.
	turns []turn
	// broken ends when a router exits, with that as its cause.
	broken context.Context
	onExit context.CancelCauseFunc
}

// Start brings a scenario's network up, for the caller to Close. The command
// must run ServeRouter on its standard input and output.
func Start(ctx context.Context, s *scenario.Scenario, command []string) (*Network, error) {
	if err := Check(s); err != nil {
		return nil, err
	}
	plans, err := planRouters(s)
	if err != nil {
		return nil, err
	}
	pool := new(ndn.Pool)
	cast, err := actors.NewCast(s, pool)
	if err != nil {
		return nil, err
	}
	cast.KeepDetails(s)
	n := &Network{scenario: s, stage: newStage(cast)}
	n.broken, n.onExit = context.WithCancelCause(context.Background())
	n.stage.air = newAir(s, n.stage, plans)
	n.driver = daemon.New(n.stage, pool, daemon.Options{OnSend: func(_ time.Duration, _ ndn.FaceID, p *ndn.Packet, _ int) {
		if cast.IsCounting() && mobility.IsControl(p) {
			cast.Tally.ControlCarried(p)
		}
	}})
	n.stage.air.driver = n.driver
	if err = n.spawn(command, plans); err == nil {
		err = n.join(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return n, nil
}

func (n *Network) spawn(command []string, plans []routerPlan) error {
	for node, router := range n.scenario.Graph.Nodes {
		p, err := startProcess(command, router.Name, &plans[node], n.onExit)
		if err != nil {
			return fmt.Errorf("cannot start the router %q: %w", router.Name, err)
		}
		n.routers = append(n.routers, p)
	}
	return nil
}

// join returns when every face is up and every route is in place.
func (n *Network) join(ctx context.Context) error {
	ctx, stop := n.whileWhole(ctx)
	defer stop()
	if _, err := n.askAll(ctx, func(p *process) order { return order{Listen: p.plan} }); err != nil {
		return err
	}
	var err error
	n.driver.Do(func(time.Duration, *ndn.Outbox) {
		n.stage.air.plugIn()
		err = n.stage.air.err
	})
	if err != nil {
		return err
	}
	if _, err := n.askAll(ctx, func(*process) order { return order{Join: true} }); err != nil {
		return err
	}
	if err := n.driver.WaitConnected(ctx); err != nil {
		return context.Cause(ctx)
	}
	return nil
}

// whileWhole returns a context that also ends if a router exits.
func (n *Network) whileWhole(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(n.broken, func() { cancel(context.Cause(n.broken)) })
	return ctx, func() { stop(); cancel(nil) }
}

// askAll gives every router an order at once, and returns their counts.
func (n *Network) askAll(ctx context.Context, orderFor func(*process) order) ([]counts, error) {
	answers := make([]counts, len(n.routers))
	group, ctx := errgroup.WithContext(ctx)
	for i, p := range n.routers {
		group.Go(func() (err error) {
			answers[i], err = p.ask(ctx, orderFor(p))
			return err
		})
	}
	err := group.Wait()
	n.turns = append(n.turns, sum(answers).Turns...)
	return answers, err
}

func sum(each []counts) (total counts) {
	for _, c := range each {
		total.add(c)
	}
	return total
}

func (n *Network) count(ctx context.Context) ([]counts, error) {
	return n.askAll(ctx, func(*process) order { return order{} })
}

// Play starts the actors' clock, once, and returns when the last read has ended.
// The origins go on serving, but stop moving. Progress hears how many requests have begun.
func (n *Network) Play(ctx context.Context, progress func(requestsDone int)) (Result, error) {
	ctx, stop := n.whileWhole(ctx)
	defer stop()
	cast, warm := n.stage.cast, make(chan struct{}, 1)
	n.driver.Do(func(now time.Duration, out *ndn.Outbox) {
		n.stage.start = now
		n.stage.air.begin(out)
		if n.scenario.Warmup > 0 {
			cast.OnCount = func() { warm <- struct{}{} }
		}
	})

	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	warmup := make([]counts, len(n.routers))
	for done := false; !done || len(warm) > 0; {
		var err error
		select {
		case <-ctx.Done():
			err = context.Cause(ctx)
		case <-warm:
			warmup, err = n.count(ctx)
		case <-poll.C:
			var begun int64
			n.driver.Do(func(time.Duration, *ndn.Outbox) {
				begun, done, err = cast.Consumers.Begun(), cast.Consumers.IsDone(), cmp.Or(cast.Err(), n.stage.air.err)
			})
			progress(int(begun))
		}
		if err != nil {
			return Result{}, err
		}
	}
	return n.result(ctx, warmup)
}

func (n *Network) result(ctx context.Context, before []counts) (Result, error) {
	after, err := n.count(ctx)
	if err != nil {
		return Result{}, err
	}
	cast, warmup, end, r := n.stage.cast, sum(before), sum(after), Result{}
	n.driver.Do(func(time.Duration, *ndn.Outbox) {
		cast.Tally.Routers = end.Router.Minus(warmup.Router)
		n.stage.air.settle()
		n.countOutages()
		r = Result{Figures: cast.Figures(), Lag: n.stage.lag, Warmup: cast.Settling.Verdict(warmup.Copies, end.Copies)}
		r.Details.Ranks, r.Details.Timeline = cast.Ranks.Table(), cast.Timeline.Table()
	})
	f := &r.Figures
	rate := func(total, before uint64) float64 { return metrics.Quotient(float64(total-before), f.DurationS) }
	r.Details.Routers, r.Details.Links = n.placeTables(before, after, f.DurationS)
	for _, onLink := range r.Details.Links.Numbers("bytes_per_s") {
		f.NetworkBytesPerS += onLink
	}
	f.ControlPacketsPerS += rate(end.ControlPackets, warmup.ControlPackets)
	f.ControlBytesPerS += rate(end.ControlBytes, warmup.ControlBytes)
	return r, nil
}

// countOutages runs inside the loop.
func (n *Network) countOutages() {
	cast, component, end := n.stage.cast, n.scenario.Graph.Components(), time.Now().UnixNano()
	for i, o := range cast.Origins {
		var joined []int
		for router := range component {
			if component[router] == component[o.Router] {
				joined = append(joined, router)
			}
		}
		for _, span := range outages(i, joined, n.stage.air.drops, n.turns, end) {
			cast.Tally.Outage(span)
		}
	}
}

// Socket is where applications reach a router.
type Socket struct {
	Router string
	URI    string
	PID    int
}

// Sockets lists the routers' sockets, in node order.
func (n *Network) Sockets() []Socket {
	sockets := make([]Socket, len(n.routers))
	for i, p := range n.routers {
		sockets[i] = Socket{p.name, p.plan.applicationSocket(), p.cmd.Process.Pid}
	}
	return sockets
}

// Wait returns nil when ctx ends, or an error if a router exits first.
func (n *Network) Wait(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case <-n.broken.Done():
		return context.Cause(n.broken)
	}
}

// Close stops every process and removes every socket.
func (n *Network) Close() error {
	n.driver.Close()
	n.stage.cast.Close()
	var group errgroup.Group
	for _, p := range n.routers {
		group.Go(p.stop)
	}
	return group.Wait()
}

// Run plays a scenario on a network of its own.
func Run(ctx context.Context, s *scenario.Scenario, command []string) (Result, error) {
	n, err := Start(ctx, s, command)
	if err != nil {
		return Result{}, err
	}
	result, err := n.Play(ctx, func(int) {})
	return result, errors.Join(err, n.Close())
}
