package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/slurm"
)

// slurmFlags are those with which sim submits a sweep instead of running it.
type slurmFlags struct {
	submit, dryRun bool
	shards         int
	sbatch         []string
	options        slurm.Options
}

// register must follow whatever else sets cmd.Args.
func (f *slurmFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.submit, "slurm", false, "submit what --out still lacks to Slurm, as a job array and a merge")
	flags.IntVar(&f.shards, "shards", 0, "with --slurm, make `N` array tasks (default: one a run, up to 100)")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "with --slurm, pass `OPTION` to sbatch (repeatable), like all that follows --")
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --slurm, print the batch scripts and submit nothing")
	checkArgs := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		own, _ := f.split(cmd, args)
		return checkArgs(cmd, own)
	}
}

func (f *slurmFlags) split(cmd *cobra.Command, args []string) (own, forSbatch []string) {
	if dash := cmd.ArgsLenAtDash(); f.submit && dash >= 0 {
		return args[:dash], args[dash:]
	}
	return args, nil
}

// parse checks the flags, and returns the arguments that are not for sbatch.
func (f *slurmFlags) parse(cmd *cobra.Command, args []string) ([]string, error) {
	given := cmd.Flags().Changed
	if !f.submit {
		for _, name := range []string{"shards", "sbatch", "dry-run"} {
			if given(name) {
				return nil, usagef("--%s needs --slurm", name)
			}
		}
		return args, nil
	}
	for _, clash := range [][2]string{
		{"shard", "--shards sets the number of parts"},
		{"jobs", "a task uses its allotted cores; try --sbatch=--cpus-per-task=N"},
		{"json", "the merge saves results.json"},
		{"csv", "the merge saves results.csv"},
	} {
		if given(clash[0]) {
			return nil, usagef("--%s does not go with --slurm: %s", clash[0], clash[1])
		}
	}
	if !given("out") {
		return nil, usagef("--slurm needs --out, a folder that every node can reach")
	}
	if given("shards") && f.shards < 1 {
		return nil, usagef("--shards is %d; it must be at least 1", f.shards)
	}
	own, forSbatch := f.split(cmd, args)
	var err error
	if f.options, err = slurm.ParseOptions(append(f.sbatch, forSbatch...)); err != nil {
		return nil, usageError{err}
	}
	if f.dryRun {
		return own, nil
	}
	return own, slurm.Available()
}

// run freezes the job's scenario in the folder out, and submits what that folder lacks.
func (f *slurmFlags) run(cmd *cobra.Command, job experiment.Job, out string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(out)
	if err != nil {
		return err
	}
	// The folder records the command that gives its results anywhere, so without sbatch's options.
	own, forSbatch := f.split(cmd, cmd.Flags().Args())
	first := len(strings.Fields(cmd.CommandPath())) + len(own)
	job.Command = slices.Delete(job.Command, first, first+len(forSbatch))
	folder, err := experiment.OpenFolder(dir, job)
	if err != nil {
		return usageError{err}
	}
	return f.send(cmd, &slurm.Sweep{
		Dir: dir, Runs: folder.Runs(), Shards: f.shards, Options: f.options, Notes: cmd.ErrOrStderr(),
		Shard: slices.Concat([]string{program, cmd.Name(), filepath.Join(dir, "scenario.yaml"), "--out", dir},
			givenFlags(cmd, "wire", "with-model", "equations", "mix-builds")),
		Merge: slices.Concat([]string{program, "merge", dir}, givenFlags(cmd, "mix-builds")),
		Progress: func(n int) (missing []int, merged bool, err error) {
			shards, err := folder.Missing(n)
			for _, shard := range shards {
				missing = append(missing, shard.Index)
			}
			// This table is written last.
			_, absent := os.Stat(filepath.Join(dir, "results.csv"))
			return missing, absent == nil, err
		},
	}, out)
}

// givenFlags repeats those of the named flags that are on the command line.
func givenFlags(cmd *cobra.Command, names ...string) (words []string) {
	for _, name := range names {
		if flag := cmd.Flags().Lookup(name); flag.Changed {
			words = append(words, "--"+name+"="+flag.Value.String())
		}
	}
	return words
}

// send submits the sweep, or only prints how, and tells the user what to do next.
func (f *slurmFlags) send(cmd *cobra.Command, sweep *slurm.Sweep, out string) error {
	var lines []string
	if f.dryRun {
		commands, err := sweep.DryRun(cmd.Context())
		if err != nil {
			return err
		}
		if lines = commands; len(lines) == 0 {
			cmd.PrintErrln("note: there is nothing to submit")
			return nil
		}
	} else {
		done, err := sweep.Submit(cmd.Context())
		if err != nil {
			return err
		}
		lines = describeSubmission(done, out)
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), strings.Join(lines, "\n"))
	return err
}

func describeSubmission(s *slurm.Submission, out string) (lines []string) {
	report := slurm.Quote("freshet", "report", out)
	if len(s.Jobs()) == 0 {
		return []string{"Nothing to submit: the sweep is finished. Next: " + report}
	}
	if len(s.Queued) > 0 {
		lines = append(lines, fmt.Sprintf("Already queued or running: shards %s of %d.", slurm.Ranges(s.Queued), s.Shards))
	}
	if s.Array.ID != "" {
		lines = append(lines, fmt.Sprintf("Submitted job %s: shards %s of %d.", s.Array.ID, slurm.Ranges(s.Sent), s.Shards))
	}
	if s.Merge.ID != "" {
		lines = append(lines, fmt.Sprintf("Submitted job %s: the merge.", s.Merge.ID))
	} else {
		lines = append(lines, "Nothing to submit.")
	}
	watch := []string{"squeue", "--jobs=" + strings.Join(s.IDs(), ",")}
	if cluster := s.Cluster(); cluster != "" {
		watch = append(watch, "--clusters="+cluster)
	}
	return append(lines,
		"Watch:  "+slurm.Quote(watch...),
		"Logs:   "+slurm.Quote(filepath.Join(out, slurm.Folder)),
		"Then:   "+report,
		"If a task fails, run this command again: it submits only what is missing.")
}
