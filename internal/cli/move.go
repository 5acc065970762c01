package cli

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

func newMoveCommand() *cobra.Command {
	var (
		dir    string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "move URI --origin DIR",
		Short: "Move a running origin to another router",
		Long: "Move the running origin that owns DIR to the router at URI.\n\n" +
			"The command returns once that router has accepted the origin. If it fails, the\n" +
			"origin stays where it was. For routes to follow, start the origin and the routers\n" +
			"with --mobility, and have the routers --trust the origin's key.",
		Example: "  freshet move unix:///tmp/edge.sock --origin news",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := (daemon.Endpoint{URI: args[0]}).Validate(); err != nil {
				return usageError{err}
			}
			origin, err := originClient(dir)
			if err != nil {
				return err
			}
			defer origin.Close()
			moved, err := origin.Move(cmd.Context(), args[0])
			if err != nil {
				return blameInput(err)
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(moved)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "moved from %s to %s\n", moved.From, moved.To)
			return err
		},
	}
	cmd.Flags().StringVar(&dir, "origin", "", "the running origin's `DIR`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the old and the new router as JSON")
	return cmd
}
