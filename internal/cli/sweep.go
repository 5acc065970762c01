package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// sweepFlags is what the commands that run a scenario share. Such a command
// calls register when it is built, and then load, checkPoints and run.
type sweepFlags struct {
	sets, varies []string
	formatFlags
	out       string
	repeats   int
	mixBuilds bool
	shard     shardFlag
	// variant follows the command's name in a result folder, so that unlike results do not replace each other.
	variant string
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	cmd.Args = cobra.MaximumNArgs(1)
	registerSet(cmd, &f.sets)
	cmd.Flags().StringArrayVar(&f.varies, "vary", nil, "run once for each value in `key=a,b,c` or 'key=50..150 step 25'; key+key moves both (repeatable)")
	f.registerOutput(cmd, "also save the scenario and its results in the folder `DIR`, or resume there")
}

func registerSet(cmd *cobra.Command, sets *[]string) {
	cmd.Flags().StringArrayVar(sets, "set", nil, "fix a setting, as `key=value` with a YAML value (repeatable)")
}

// registerRepeats is for the commands whose results depend on the seed.
func (f *sweepFlags) registerRepeats(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.repeats, "repeats", 1, "run each point with `N` seeds, and give means with 95% intervals")
}

func (f *sweepFlags) registerOutput(cmd *cobra.Command, outUsage string) {
	f.registerFormats(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", outUsage)
	flags.BoolVar(&f.mixBuilds, "mix-builds", false, "use a result folder that another build of Freshet began")
}

func (f *sweepFlags) checkOutput(cmd *cobra.Command) error {
	switch {
	case f.out == "" && cmd.Flags().Changed("out"):
		return usagef("--out needs a folder's name")
	case f.out == "" && f.shard.Count > 0:
		return usagef("--shard needs --out, a folder for its runs")
	case f.shard.Count > 0 && (f.json || f.csv):
		return usagef("a shard prints no results; give --json or --csv to freshet merge")
	}
	return f.checkFormats()
}

func (f *sweepFlags) load(cmd *cobra.Command, args []string) (*scenario.Sweep, error) {
	if err := f.checkOutput(cmd); err != nil {
		return nil, err
	}
	return loadScenario(cmd, args, f.settings(cmd), f.varies)
}

// loadScenario reads the scenario that args names, and prints its notes.
func loadScenario(cmd *cobra.Command, args, sets, varies []string) (*scenario.Sweep, error) {
	source := scenario.Default
	if len(args) > 0 {
		source = args[0]
	}
	sweep, err := scenario.Load(source, sets, varies)
	if err != nil {
		return nil, usageError{err}
	}
	printNotes(cmd, sweep.Notes)
	return sweep, nil
}

// settings is the values of --set, and --repeats as one more.
func (f *sweepFlags) settings(cmd *cobra.Command) []string {
	if cmd.Flags().Changed("repeats") {
		return append(slices.Clip(f.sets), fmt.Sprint("repeats=", f.repeats))
	}
	return f.sets
}

// checkPoints refuses a sweep with a point that cannot run, before any time is spent on the others.
func checkPoints(sweep *scenario.Sweep, check func(*scenario.Scenario) error) error {
	for i, point := range sweep.Points {
		for _, s := range point.Runs {
			if err := check(s); err != nil {
				return usageError{experiment.AtPoint(sweep, i, err)}
			}
		}
	}
	return nil
}

// job describes the sweep as the flags ask for it. The caller adds how to run it.
func (f *sweepFlags) job(cmd *cobra.Command, sweep *scenario.Sweep) experiment.Job {
	return experiment.Job{
		Sweep: sweep, Kind: cmd.Name() + f.variant, Version: version(), Command: wholeCommand(cmd),
		MixBuilds: f.mixBuilds, Shard: experiment.Shard(f.shard),
	}
}

// wholeCommand is the command line without the flags that only say where and how the work is done.
func wholeCommand(cmd *cobra.Command) []string {
	words := slices.Concat(strings.Fields(cmd.CommandPath()), cmd.Flags().Args())
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"set", "vary", "repeats", "with-model", "equations", "objects", "wire"}, flag.Name) {
			return
		}
		switch list, isList := flag.Value.(pflag.SliceValue); {
		case isList:
			for _, value := range list.GetSlice() {
				words = append(words, "--"+flag.Name, value)
			}
		case flag.NoOptDefVal == "":
			words = append(words, "--"+flag.Name, flag.Value.String())
		case flag.Value.String() == flag.NoOptDefVal:
			words = append(words, "--"+flag.Name)
		}
	})
	return words
}

// run runs a job, into the folder if there is one, and prints the results.
func (f *sweepFlags) run(cmd *cobra.Command, job experiment.Job) error {
	summary, err := f.execute(cmd, job)
	if err != nil {
		return endSweep(cmd, f.out, err)
	}
	if job.Shard.Count > 0 {
		summary.Sheet = nil
		summary.Notes = append(summary.Notes, fmt.Sprintf("shard %v is saved in %s; freshet merge joins the shards", job.Shard, f.out))
	}
	return f.print(cmd, summary)
}

func (f *sweepFlags) execute(cmd *cobra.Command, job experiment.Job) (*experiment.Summary, error) {
	erase := showProgress(cmd, cmd.Name(), &job)
	defer erase()
	if f.out == "" {
		return experiment.Run(cmd.Context(), job)
	}
	return experiment.RunInto(cmd.Context(), f.out, job)
}

// showProgress gives a job a progress bar, which the caller erases.
func showProgress(cmd *cobra.Command, label string, job *experiment.Job) (erase func()) {
	var bar progressBar
	job.Progress = func(requests int64) func(int64) {
		bar = newProgressBar(cmd.ErrOrStderr(), label, requests)
		return bar.advance
	}
	return func() { bar.erase() }
}

// endSweep returns the error of a sweep that stopped, having said how to resume it if it was interrupted.
func endSweep(cmd *cobra.Command, out string, err error) error {
	if out != "" && cmd.Context().Err() != nil {
		cmd.PrintErrf("note: finished runs are saved in %s; the same command resumes\n", out)
	}
	return blameTraceOrFolder(err)
}

// blameTraceOrFolder makes a usageError of a fault in a trace or in the choice of a folder.
func blameTraceOrFolder(err error) error {
	_, inTrace := errors.AsType[*scenario.Error](err)
	if inTrace || errors.As(err, new(experiment.FolderError)) {
		return usageError{err}
	}
	return err
}

// report prints and saves the sheet that work makes, having first checked that it can be saved.
func (f *sweepFlags) report(cmd *cobra.Command, sweep *scenario.Sweep, work func() (*experiment.Sheet, error)) error {
	save := func(*experiment.Sheet) error { return nil }
	if f.out != "" {
		folder, err := experiment.OpenFolder(f.out, f.job(cmd, sweep))
		if err != nil {
			return usageError{err}
		}
		save = folder.Save
	}
	sheet, err := work()
	if err != nil {
		return err
	}
	// Saving comes first, as a closed pipe ends the process. Neither failure stops the other.
	return errors.Join(save(sheet), f.print(cmd, &experiment.Summary{Sheet: sheet}))
}

// maxWarnings keeps a large sweep's warnings from burying its table.
const maxWarnings = 10

func (f *sweepFlags) print(cmd *cobra.Command, s *experiment.Summary) error {
	printNotes(cmd, s.Notes)
	for i, warning := range s.Warnings {
		if i == maxWarnings {
			cmd.PrintErrf("warning: and %d more\n", len(s.Warnings)-i)
			break
		}
		cmd.PrintErrln("warning:", warning)
	}
	if s.Sheet == nil {
		return nil
	}
	return f.writeSheet(cmd.OutOrStdout(), s.Sheet)
}

// shardFlag is --shard.
type shardFlag experiment.Shard

func (s *shardFlag) String() string {
	if s.Count == 0 {
		return ""
	}
	return experiment.Shard(*s).String()
}

func (s *shardFlag) Type() string { return "string" }

func (s *shardFlag) Set(text string) error {
	shard, err := experiment.ParseShard(text)
	*s = shardFlag(shard)
	return err
}
