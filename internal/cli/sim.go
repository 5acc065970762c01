package cli

import (
	"context"
	"errors"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

type simFlags struct {
	sweep     sweepFlags
	jobs      int
	wire      bool
	withModel bool
	equations equationsFlag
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
	cmd.Flags().BoolVar(&f.withModel, "with-model", false, "also print what the model predicts, and its error")
	f.equations.register(cmd)
	return cmd
}

func (f *simFlags) run(cmd *cobra.Command, args []string) error {
	if f.jobs < 1 {
		return usagef("--jobs is %d; it must be at least 1", f.jobs)
	}
	if cmd.Flags().Changed("equations") && !f.withModel {
		return usagef("--equations needs --with-model")
	}
	sweep, err := f.sweep.load(cmd, args)
	if err != nil {
		return err
	}
	check := func(s *scenario.Scenario) error { return sim.Check(s, sim.Options{Wire: f.wire}) }
	if err := checkPoints(sweep, check); err != nil {
		return err
	}
	return f.sweep.report(cmd, sweep, func() (*experiment.Sheet, error) {
		sheet, err := runPoints(cmd, sweep, f.jobs, f.simulate)
		if err == nil && f.withModel {
			f.addModel(cmd, sweep, sheet)
		}
		return sheet, err
	})
}

// addModel puts predictions beside the results. A point that has none gets a note.
func (f *simFlags) addModel(cmd *cobra.Command, sweep *scenario.Sweep, sheet *experiment.Sheet) {
	predictions := make([]*model.Prediction, len(sweep.Points))
	for i, point := range sweep.Points {
		var err error
		if predictions[i], err = model.Predict(point.Scenario, f.equations.options()); err != nil {
			cmd.PrintErrln("note:", experiment.AtPoint(sweep, i, errors.New(strings.TrimSuffix(err.Error(), model.Advice))))
		}
	}
	sheet.Compare(sweep, predictions)
}

func (f *simFlags) simulate(ctx context.Context, s *scenario.Scenario, progress func(int)) (metrics.Figures, error) {
	return sim.Run(ctx, s, sim.Options{Wire: f.wire, Progress: progress})
}
