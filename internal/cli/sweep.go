package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// sweepFlags is what the commands that run a scenario share. Such a command
// calls register when it is built, and then load, checkPoints and run.
type sweepFlags struct {
	sets, varies []string
	json, csv    bool
	out          string
	// variant follows the command's name in a result folder, so that unlike results do not replace each other.
	variant string
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	cmd.Args = cobra.MaximumNArgs(1)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.sets, "set", nil, "fix a setting, as `key=value` with a YAML value (repeatable)")
	flags.StringArrayVar(&f.varies, "vary", nil, "run once for each value in `key=a,b,c` (repeatable)")
	flags.BoolVar(&f.json, "json", false, "print every figure as JSON")
	flags.BoolVar(&f.csv, "csv", false, "print every figure as CSV")
	flags.StringVar(&f.out, "out", "", "also save the scenario and its results in the folder `DIR`")
}

// load reads the scenario that args names, and prints its notes.
func (f *sweepFlags) load(cmd *cobra.Command, args []string) (*scenario.Sweep, error) {
	if f.json && f.csv {
		return nil, usagef("choose one of --json and --csv; --out saves both")
	}
	if f.out == "" && cmd.Flags().Changed("out") {
		return nil, usagef("--out needs a folder's name")
	}
	source := scenario.Default
	if len(args) > 0 {
		source = args[0]
	}
	sweep, err := scenario.Load(source, f.sets, f.varies)
	if err != nil {
		return nil, usageError{err}
	}
	for _, note := range sweep.Notes {
		cmd.PrintErrln("note:", note)
	}
	return sweep, nil
}

// checkPoints refuses a sweep with a point that cannot run, before any time is spent on the others.
func checkPoints(sweep *scenario.Sweep, check func(*scenario.Scenario) error) error {
	for i, point := range sweep.Points {
		if err := check(point.Scenario); err != nil {
			return usageError{experiment.AtPoint(sweep, i, err)}
		}
	}
	return nil
}

// run runs the sweep's points, workers at a time, then prints and saves the results.
func (f *sweepFlags) run(cmd *cobra.Command, sweep *scenario.Sweep, workers int, runner experiment.Runner) error {
	return f.report(cmd, sweep, func() (*experiment.Sheet, error) { return runPoints(cmd, sweep, workers, runner) })
}

func runPoints(cmd *cobra.Command, sweep *scenario.Sweep, workers int, runner experiment.Runner) (*experiment.Sheet, error) {
	bar := newProgressBar(cmd.ErrOrStderr(), cmd.Name(), experiment.Requests(sweep))
	defer bar.erase()
	results, err := experiment.Run(cmd.Context(), sweep, workers, runner, bar.advance)
	if _, inTrace := errors.AsType[*scenario.Error](err); inTrace {
		return nil, usageError{err}
	} else if err != nil {
		return nil, err
	}
	return results.Sheet(), nil
}

// report prints and saves the sheet that work makes, having first checked that it can be saved.
func (f *sweepFlags) report(cmd *cobra.Command, sweep *scenario.Sweep, work func() (*experiment.Sheet, error)) error {
	save := func(*experiment.Sheet) error { return nil }
	if f.out != "" {
		folder, err := experiment.OpenFolder(f.out, cmd.Name()+f.variant, version(), sweep)
		if err != nil {
			return usageError{err}
		}
		save = folder.Save
	}

	sheet, err := work()
	if err != nil {
		return err
	}

	write := sheet.WriteTable
	switch {
	case f.json:
		write = sheet.WriteJSON
	case f.csv:
		write = sheet.WriteCSV
	}
	// Saving comes first, as a closed pipe ends the process. Neither failure stops the other.
	return errors.Join(save(sheet), write(cmd.OutOrStdout()))
}
