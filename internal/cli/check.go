package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/check"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// explainedSeeds is how many violations, and undecided histories, are printed in full.
const explainedSeeds = 3

type checkFlags struct {
	sets  []string
	seeds int64
	jobs  jobsFlag
	json  bool
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check [SCENARIO]",
		Short: "Look for stale reads under random faults",
		Long: "Look for stale reads under random faults. Each seed draws a network, a workload and\n" +
			"faults; its history must be linearizable, and all must complete once the faults heal.\n" +
			"SCENARIO and --set fix the topology, caches, scheme or lease, if they state them.\n" +
			"The scheme is otherwise " + check.DefaultScheme + ". Exits with 1 unless every history passes.",
		Example: "  freshet check --seeds 10000\n" +
			"  freshet check --set consistency.scheme=pior\n" +
			"  freshet check abilene --set seed=500 --json",
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.Int64Var(&f.seeds, "seeds", 1000, "check `N` histories")
	flags.StringArrayVar(&f.sets, "set", nil, "fix a setting, as `key=value`; seed is the first seed (repeatable)")
	f.jobs.register(cmd, "check at most `N` histories at a time")
	flags.BoolVar(&f.json, "json", false, "print the counts as JSON, and violations to standard error")
	return cmd
}

func (f *checkFlags) run(cmd *cobra.Command, args []string) error {
	fixed, err := f.load(cmd, args)
	if err != nil {
		return usageError{err}
	}
	checker := check.New(fixed)
	bar := newProgressBar(cmd.ErrOrStderr(), cmd.Name(), f.seeds)
	result, err := checker.Run(cmd.Context(), fixed.Seed, f.seeds, int(f.jobs), func() { bar.advance(1) })
	bar.erase()
	if err != nil {
		return err
	}

	details := cmd.OutOrStdout()
	if f.json {
		details = cmd.ErrOrStderr()
	}
	for _, seeds := range [][]uint64{result.ViolatingSeeds, result.UndecidedSeeds} {
		for _, seed := range seeds[:min(len(seeds), explainedSeeds)] {
			if _, err := fmt.Fprintf(details, "seed %d: %s  replay: %s\n\n", seed, checker.Explain(seed), f.replay(args, seed)); err != nil {
				return err
			}
		}
	}
	if err := f.print(cmd.OutOrStdout(), fixed.Scheme(), &result); err != nil || result.Passed() {
		return err
	}
	return fmt.Errorf("%s did not pass: of %d histories, %d violate the guarantee and %d are undecided",
		fixed.Scheme(), result.Histories, result.Violations, result.Undecided)
}

func (f *checkFlags) load(cmd *cobra.Command, args []string) (fixed check.Fixed, err error) {
	if f.seeds < 1 || f.seeds > check.MaxSeeds {
		return fixed, fmt.Errorf("--seeds is %d; it must be from 1 to %d", f.seeds, check.MaxSeeds)
	}
	if err := f.jobs.check(); err != nil {
		return fixed, err
	}
	sweep, err := loadForCheck(args, f.sets)
	if err != nil && slices.ContainsFunc(f.sets, func(set string) bool { return setsKey(set, "mobility.scheme") }) {
		// By default a scheme brings roaming nodes, which most topologies have no place for.
		sweep, err = loadForCheck(args, slices.Concat(f.sets, check.StayPut))
	}
	if err != nil {
		return fixed, err
	}
	if fixed, err = check.Fix(sweep); err != nil {
		return fixed, err
	}
	if fixed.Seed > math.MaxUint64-uint64(f.seeds-1) {
		return fixed, fmt.Errorf("%d seeds from %d would pass the last, %d", f.seeds, fixed.Seed, uint64(math.MaxUint64))
	}
	printNotes(cmd, sweep.Notes)
	if len(fixed.Unused) > 0 {
		cmd.PrintErrln("note: check draws its own workload and faults, and does not use", strings.Join(fixed.Unused, ", "))
	}
	return fixed, nil
}

func loadForCheck(args, sets []string) (*scenario.Sweep, error) {
	if len(args) > 0 {
		return scenario.Load(args[0], sets, nil)
	}
	return scenario.LoadFlags(sets)
}

// setsKey reports whether a value of --set is for that key.
func setsKey(set, key string) bool {
	name, _, _ := strings.Cut(set, "=")
	return strings.EqualFold(strings.TrimSpace(name), key)
}

// replay is the command, for a POSIX shell, that checks one seed as this one did.
func (f *checkFlags) replay(args []string, seed uint64) string {
	words := slices.Concat([]string{"freshet", "check"}, args, []string{"--seeds", "1", "--set", fmt.Sprint("seed=", seed)})
	for _, set := range f.sets {
		if !setsKey(set, "seed") {
			words = append(words, "--set", set)
		}
	}
	return experiment.ShellLine(words...)
}

func (f *checkFlags) print(w io.Writer, scheme string, r *check.Result) error {
	if f.json {
		return writeIndentedJSON(w, r)
	}
	percent := func(part, whole int64) float64 { return 100 * float64(part) / float64(max(whole, 1)) }
	_, err := fmt.Fprintf(w, "scheme      %s\nhistories   %d\noperations  %d, of which %.1f%% failed\n"+
		"reads       %d, of which %.1f%% from caches\nviolations  %d\nundecided   %d\n",
		scheme, r.Histories, r.Operations, percent(r.FailedOperations, r.Operations),
		r.Reads, percent(r.CacheHits, r.Reads), r.Violations, r.Undecided)
	return err
}
