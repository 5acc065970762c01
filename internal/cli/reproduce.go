package cli

import (
	"fmt"
	"path/filepath"
	"runtime"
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
	jobs             int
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
	cmd.Flags().IntVar(&f.jobs, "jobs", runtime.GOMAXPROCS(0), "simulate at most `N` runs at a time")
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
	switch {
	case f.out == "":
		return nil, usagef("--out needs a folder's name")
	case f.jobs < 1:
		return nil, usagef("--jobs is %d; it must be at least 1", f.jobs)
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
			if cmd.Context().Err() != nil {
				cmd.PrintErrf("note: finished runs are saved in %s; the same command resumes\n", f.out)
			}
			return blameInput(err)
		}
	}
	if err := r.Write(f.out); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%sThe claims and figures are in %s\n", r.Score(), filepath.Join(f.out, papers.PageFile))
	return err
}

func (f *reproduceFlags) runExperiment(cmd *cobra.Command, r *papers.Reproduction, e papers.Experiment, label string) error {
	var bar progressBar
	defer func() { bar.erase() }()
	job := experiment.Job{Workers: f.jobs, MixBuilds: f.mixBuilds, Progress: func(requests int64) func(int64) {
		bar = newProgressBar(cmd.ErrOrStderr(), label, requests)
		return bar.advance
	}}
	var sets []string
	if f.quick {
		sets = e.Quick
	}
	return r.Run(cmd.Context(), f.out, e, sets, job)
}
