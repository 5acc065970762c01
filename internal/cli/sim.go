package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

type simFlags struct {
	sweep     sweepFlags
	slurm     slurmFlags
	jobs      jobsFlag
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
			"  freshet sim --set consistency.scheme=remove --vary cache.size=50,100,200 --out results\n" +
			"  freshet sim --vary 'cache.size+consistency.renew=50..150 step 25' --repeats 5",
		RunE: f.run,
	}
	f.sweep.register(cmd)
	f.sweep.registerRepeats(cmd)
	cmd.Flags().Var(&f.sweep.shard, "shard", "run only part `i/n` of the sweep, into --out")
	f.jobs.register(cmd, "simulate at most `N` runs at a time")
	cmd.Flags().BoolVar(&f.wire, "wire", false, "encode and decode every packet: slower, with the same results")
	cmd.Flags().BoolVar(&f.withModel, "with-model", false, "also print what the model predicts, and its error")
	f.equations.register(cmd)
	f.slurm.register(cmd)
	return cmd
}

func (f *simFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.jobs.check(); err != nil {
		return err
	}
	if cmd.Flags().Changed("equations") && !f.withModel {
		return usagef("--equations needs --with-model")
	}
	args, err := f.slurm.parse(cmd, args)
	if err != nil {
		return err
	}
	sweep, err := f.sweep.load(cmd, args)
	if err != nil {
		return err
	}
	check := func(s *scenario.Scenario) error { return sim.Check(s, sim.Options{Wire: f.wire}) }
	if err := checkPoints(sweep, check); err != nil {
		return err
	}
	job := f.sweep.job(cmd, sweep)
	job.Runner, job.Workers = experiment.Simulator(f.wire, f.sweep.out != ""), int(f.jobs)
	if f.withModel {
		job.Model = new(f.equations.options())
	}
	if f.slurm.submit {
		return f.slurm.run(cmd, job, f.sweep.out)
	}
	return f.sweep.run(cmd, job)
}
