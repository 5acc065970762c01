package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/live"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// liveRouterCommand is what live runs for each router.
const liveRouterCommand = "live-router"

type liveFlags struct {
	sweep sweepFlags
	keep  bool
}

func newLiveCommand() *cobra.Command {
	var f liveFlags
	cmd := &cobra.Command{
		Use:   "live [SCENARIO]",
		Short: "Run a scenario as real processes on this machine",
		Long: "Run a scenario in real time, with one process a router. SCENARIO is a file or a\n" +
			"built-in name (" + strings.Join(scenario.Builtins(), ", ") + ").\nLeft out, it is " + scenario.Default +
			", shortened and sped up to take under a minute.",
		Example: "  freshet live\n" +
			"  freshet live --set consistency.scheme=pior --keep\n" +
			"  freshet live single --set warmup=200 --set requests=400 --json",
		RunE: f.run,
	}
	f.sweep.register(cmd)
	f.sweep.registerRepeats(cmd)
	cmd.Flags().BoolVar(&f.keep, "keep", false, "leave the last network up until interrupted, and print its sockets")
	return cmd
}

func newLiveRouterCommand() *cobra.Command {
	return &cobra.Command{
		Use:    liveRouterCommand,
		Short:  "One router of freshet live, which gives it orders on standard input",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return live.ServeRouter(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
}

func (f *liveFlags) run(cmd *cobra.Command, args []string) error {
	err := f.play(cmd, args)
	if interrupted := cmd.Context().Err(); err != nil && interrupted != nil {
		return interrupted // whatever else failed, such as a router that got the same signal
	}
	return err
}

func (f *liveFlags) play(cmd *cobra.Command, args []string) (err error) {
	sweep, err := f.sweep.load(cmd, args)
	if err != nil {
		return err
	}
	if err := checkPoints(sweep, live.Check); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return fmt.Errorf("cannot find this program, to run it as routers: %w", err)
	}
	player := &livePlayer{command: []string{self, liveRouterCommand}}
	defer func() { err = errors.Join(err, player.close()) }()

	if len(args) == 0 {
		if sweep, err = f.shorten(cmd, player.command); err != nil {
			return err
		}
	}
	cmd.PrintErrf("note: in real time, this takes about %s\n", roughly(live.Seconds(sweep)*float64(sweep.Repeats())))
	job := f.sweep.job(cmd, sweep)
	job.Runner = player.play
	if err := f.sweep.run(cmd, job); err != nil || !f.keep {
		return err
	}
	if player.network == nil {
		return usagef("--keep has no network to keep, as %s held every run; choose another folder", f.sweep.out)
	}
	return f.keepUp(cmd, player.network)
}

func (f *liveFlags) shorten(cmd *cobra.Command, command []string) (*scenario.Sweep, error) {
	short, err := live.Shorten(cmd.Context(), f.sweep.settings(cmd), f.sweep.varies, command)
	if _, ok := errors.AsType[*scenario.Error](err); ok {
		return nil, usagef("cannot shorten %s: %w; name it to run it as written", scenario.Default, err)
	} else if err != nil {
		return nil, err
	}
	s := short.Sweep.Points[0].Scenario
	cmd.PrintErrf("note: no scenario was named, so this is a shortened %s: %d requests after %d to warm up.\n",
		scenario.Default, s.Requests, s.Warmup)
	if short.Speedup > 1 {
		cmd.PrintErrf("      Requests, updates and the ttl run %d times as fast, so loads a second are as much higher.\n"+
			"      Links keep their delays, so more reads overlap, and more are stale.\n", short.Speedup)
	}
	return short.Sweep, nil
}

func (f *liveFlags) keepUp(cmd *cobra.Command, network *live.Network) error {
	out := cmd.OutOrStdout()
	if f.sweep.json || f.sweep.csv {
		out = cmd.ErrOrStderr()
	}
	if err := writeSockets(out, network.Sockets()); err != nil {
		return err
	}
	return network.Wait(cmd.Context())
}

func writeSockets(w io.Writer, sockets []live.Socket) error {
	text := "\nrouter\tprocess\tsocket\n"
	for _, s := range sockets {
		text += fmt.Sprintf("%s\t%d\t%s\n", s.Router, s.PID, s.URI)
	}
	text += fmt.Sprintf("\nThe network is up until you interrupt it. Its most popular object is %v/0\n", actors.Prefix(0))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(table, text)
	return errors.Join(err, table.Flush())
}

// roughly words a span of time, which may be too long for a time.Duration.
func roughly(seconds float64) string {
	const minute, hour = 60, 3600
	switch {
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", max(seconds, 1))
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f minutes", seconds/minute)
	}
	return fmt.Sprintf("%.1f hours", seconds/hour)
}

// livePlayer plays points in turn, and leaves each one's network up until the next begins.
type livePlayer struct {
	command []string
	network *live.Network
}

func (p *livePlayer) play(ctx context.Context, s *scenario.Scenario, progress func(int)) (o experiment.Outcome, err error) {
	if err := p.close(); err != nil {
		return o, err
	}
	if p.network, err = live.Start(ctx, s, p.command); err != nil {
		return o, err
	}
	result, err := p.network.Play(ctx, progress)
	o.Figures, o.Details = result.Figures, result.Details
	o.Heed(result.Warmup)
	for _, doubt := range result.Doubts() {
		o.Warnings = append(o.Warnings, doubt.Error())
	}
	return o, err
}

func (p *livePlayer) close() error {
	network := p.network
	if p.network = nil; network == nil {
		return nil
	}
	return network.Close()
}
