package cli

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/actors"
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/trace"
)

type workloadFlags struct {
	sets []string
	out  string
}

func newWorkloadCommand() *cobra.Command {
	var f workloadFlags
	cmd := &cobra.Command{
		Use:   "workload [SCENARIO]",
		Short: "Write a scenario's requests and updates as a trace",
		Long: "Write the requests that a scenario generates, and the updates of the objects they ask\n" +
			"for, as a CSV trace. It can drive a scenario, freshet replay or another simulator.",
		Example: "  freshet workload abilene --out abilene.csv.zst\n" +
			"  freshet sim abilene --set trace.file=abilene.csv.zst",
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	registerSet(cmd, &f.sets)
	cmd.Flags().StringVar(&f.out, "out", "", "write to a new `FILE`, compressed if it ends in .zst or .gz, and not to standard output")
	return cmd
}

func (f *workloadFlags) run(cmd *cobra.Command, args []string) error {
	if f.out == "" && cmd.Flags().Changed("out") {
		return usagef("--out needs a file's name")
	}
	sweep, err := loadScenario(cmd, args, f.sets, nil)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(sweep.Keys, scenario.ShapesWorkload); i >= 0 {
		return usagef("the scenario varies %s, and so may have several workloads; choose one with --set %[1]s=VALUE", sweep.Keys[i])
	}
	s := sweep.Points[0].Scenario
	if s.Trace != nil {
		return usagef("the scenario generates no workload: it plays %s", s.Trace.File)
	}
	if slices.ContainsFunc(sweep.Points, usesKnownRanks) {
		cmd.PrintErrln("note: a trace has no ranks, so a run from it matches this scenario with consistency.popularity: learned")
	}
	if f.out == "" {
		return writeWorkload(cmd.Context(), s, cmd.OutOrStdout())
	}
	file, err := os.OpenFile(f.out, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return usagef("--out: %s exists; remove it, or choose another name", f.out)
	} else if err != nil {
		return usagef("--out: %w", err)
	}
	if err := errors.Join(saveWorkload(cmd.Context(), s, file), file.Close()); err != nil {
		return errors.Join(err, os.Remove(f.out)) // a part would pass for the whole
	}
	return nil
}

func usesKnownRanks(p scenario.Point) bool {
	c := p.Scenario.Consistency
	scheme, err := consistency.Find(c.Scheme)
	return err == nil && scheme.Chooses && c.Popularity == scenario.Known
}

func saveWorkload(ctx context.Context, s *scenario.Scenario, file *os.File) (err error) {
	var compressor io.WriteCloser
	switch strings.ToLower(filepath.Ext(file.Name())) {
	case ".zst":
		if compressor, err = zstd.NewWriter(file); err != nil {
			return err
		}
	case ".gz":
		compressor = gzip.NewWriter(file)
	default:
		return writeWorkload(ctx, s, file)
	}
	return errors.Join(writeWorkload(ctx, s, compressor), compressor.Close())
}

func writeWorkload(ctx context.Context, s *scenario.Scenario, to io.Writer) error {
	w := trace.NewWriter(to, actors.TraceFields(s))
	w.AppendKey = actors.TraceKeys(s)
	if err := actors.Export(ctx, s, w.Write); err != nil {
		return err
	}
	return w.Flush()
}
