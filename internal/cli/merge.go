package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
)

func newMergeCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of a sweep",
		Long: "Join the result folders of a sweep's shards, and write and print its tables. If runs\n" +
			"are missing, it gives the commands that would make them, and exits with 1.",
		Example: "  freshet merge results\n" +
			"  freshet merge part1 part2 part3 --out results",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			if err := f.checkOutput(cmd); err != nil {
				return err
			}
			summary, err := experiment.Merge(dirs, cmp.Or(f.out, dirs[0]), f.mixBuilds)
			if err != nil {
				return blameTraceOrFolder(err)
			}
			return f.print(cmd, summary)
		},
	}
	f.registerOutput(cmd, "join them in the folder `DIR`, and not in the first of them")
	return cmd
}
