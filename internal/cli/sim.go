package cli

import (
	"context"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

type simFlags struct {
	sweep sweepFlags
	jobs  int
	wire  bool
}

func newSimCommand() *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "sim [SCENARIO]",
		Short: "Simulate a scenario, packet by packet",
		Long: "Simulate a scenario, packet by packet. SCENARIO is a file or a built-in name\n" +
			"(" + strings.Join(scenario.Builtins(), ", ") + "); left out, it is " + scenario.Default + ".\n" +
			"The same scenario and seed give the same output.",
		Example: "  freshet sim\n" +
			"  freshet sim single --set updates.mean=5s --json\n" +
			"  freshet sim --set consistency.scheme=remove --vary cache.size=50,100,200 --out results",
		RunE: f.run,
	}
	f.sweep.register(cmd)
	cmd.Flags().IntVar(&f.jobs, "jobs", runtime.GOMAXPROCS(0), "simulate at most `N` points at a time")
	cmd.Flags().BoolVar(&f.wire, "wire", false, "encode and decode every packet: slower, with the same results")
	return cmd
}

func (f *simFlags) run(cmd *cobra.Command, args []string) error {
	if f.jobs < 1 {
		return usagef("--jobs is %d; it must be at least 1", f.jobs)
	}
	sweep, err := f.sweep.load(cmd, args)
	if err != nil {
		return err
	}
	check := func(s *scenario.Scenario) error { return sim.Check(s, sim.Options{Wire: f.wire}) }
	if err := checkPoints(sweep, check); err != nil {
		return err
	}
	return f.sweep.run(cmd, sweep, f.jobs, f.simulate)
}

func (f *simFlags) simulate(ctx context.Context, s *scenario.Scenario, progress func(int)) (metrics.Figures, error) {
	return sim.Run(ctx, s, sim.Options{Wire: f.wire, Progress: progress})
}
