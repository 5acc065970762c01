package cli

import (
	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func newRmCommand() *cobra.Command {
	var f writeFlags
	cmd := &cobra.Command{
		Use:   "rm NAME --origin DIR",
		Short: "Delete an object",
		Long: "Delete NAME, through the running origin that owns DIR.\n\n" +
			"A deletion is a write: it has a version, returns once it is complete, and\n" +
			"succeeds also if there was no such object.",
		Example: "  freshet rm /news/today --origin news",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd, args[0], func(origin *writeapi.Client, name ndn.Name, terms []writeapi.Option) (writeapi.Result, error) {
				return origin.Delete(cmd.Context(), name, terms...)
			})
		},
	}
	f.add(cmd)
	return cmd
}
