package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/papers"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

type reproduceFlags struct {
	out              string
	quick, mixBuilds bool
	jobs             jobsFlag
}

func newReproduceCommand() *cobra.Command {
	var f reproduceFlags
	var names []string
	for _, p := range papers.All() {
		names = append(names, p.Name)
	}
	cmd := &cobra.Command{
		Use:   "reproduce [" + strings.Join(names, "|") + "]... --out DIR",
		Short: "Redraw the papers' figures, and check their claims",
		Long: "Run the experiments of the papers named, or of all four, redraw their figures, and judge\n" +
			"their claims. It takes some minutes, and resumes if it is interrupted.\n" +
			"freshet scenario lists and prints the experiments.",
		Example: "  freshet reproduce --quick --out quick\n" +
			"  freshet reproduce pior --out pior",
		ValidArgs: names,
		RunE:      f.run,
	}
	cmd.Flags().StringVar(&f.out, "out", "", "write index.html, the figures and the results in the folder `DIR`, or resume there")
	cmd.Flags().BoolVar(&f.quick, "quick", false, "draw the same figures from shorter runs")
	f.jobs.register(cmd, "simulate at most `N` runs at a time")
	cmd.Flags().BoolVar(&f.mixBuilds, "mix-builds", false, "use result folders that another build of Freshet began")
	return cmd
}

// plan checks the command line, and says what it asks for.
func (f *reproduceFlags) plan(cmd *cobra.Command, args []string) (*papers.Reproduction, error) {
	r := &papers.Reproduction{Papers: papers.All(), Results: papers.Results{}, Quick: f.quick, Version: version()}
	for i, name := range args {
		if args[i] = strings.ToLower(name); !slices.Contains(cmd.ValidArgs, args[i]) {
			return nil, usagef("no paper is called %q; %s", name, yamlfile.Suggest(name, cmd.ValidArgs))
		}
	}
	if f.out == "" {
		return nil, usagef("--out needs a folder's name")
	}
	if err := f.jobs.check(); err != nil {
		return nil, err
	}
	if err := papers.CheckFolder(f.out); err != nil {
		return nil, usageError{err}
	}
	if len(args) > 0 {
		r.Papers = slices.DeleteFunc(r.Papers, func(p papers.Paper) bool { return !slices.Contains(args, p.Name) })
	}
	r.Command = slices.Concat(strings.Fields(cmd.CommandPath()), args)
	if f.quick {
		r.Command = append(r.Command, "--quick")
	}
	r.Command = append(r.Command, "--out", "DIR")
	return r, nil
}

func (f *reproduceFlags) run(cmd *cobra.Command, args []string) error {
	r, err := f.plan(cmd, args)
	if err != nil {
		return err
	}
	if f.quick {
		cmd.PrintErrln("note:", papers.QuickNote)
	}
	var experiments []papers.Experiment
	for _, p := range r.Papers {
		experiments = append(experiments, p.Experiments...)
	}
	for i, e := range experiments {
		if err := f.runExperiment(cmd, r, e, fmt.Sprintf("%s (%d of %d)", e.Name, i+1, len(experiments))); err != nil {
			return endSweep(cmd, f.out, err)
		}
	}
	if err := r.Write(f.out); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%sThe claims and figures are in %s\n", r.Score(), filepath.Join(f.out, papers.PageFile))
	return err
}

func (f *reproduceFlags) runExperiment(cmd *cobra.Command, r *papers.Reproduction, e papers.Experiment, label string) error {
	job := experiment.Job{Workers: int(f.jobs), MixBuilds: f.mixBuilds}
	erase := showProgress(cmd, label, &job)
	defer erase()
	var sets []string
	if f.quick {
		sets = e.Quick
	}
	return r.Run(cmd.Context(), f.out, e, sets, job)
}
