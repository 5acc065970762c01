package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/client"
)

type watchFlags struct {
	readerFlags
	interval time.Duration
	json     bool
}

func newWatchCommand() *cobra.Command {
	var f watchFlags
	cmd := &cobra.Command{
		Use:   "watch NAME",
		Short: "Follow an object's versions",
		Long: "Print a line for an object's present state and for each change, until interrupted.\n\n" +
			"It polls the nearest cache, so a version that is replaced between two polls is\n" +
			"skipped. An outage is noted on standard error, and waited out.",
		Example: "  freshet watch /news/today\n" +
			"  freshet watch /news/today --json --interval 1s",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.watch(cmd, args[0]); cmd.Context().Err() == nil {
				return err
			}
			return nil // an interrupt is how a watch ends
		},
	}
	f.addTo(cmd)
	cmd.Flags().DurationVar(&f.interval, "interval", client.DefaultInterval, "pause for `DURATION` between polls")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object a line")
	return cmd
}

func (f *watchFlags) watch(cmd *cobra.Command, object string) error {
	if f.interval < client.MinInterval {
		return usagef("--interval %v: expected at least %v", f.interval, client.MinInterval)
	}
	c, name, err := f.open(cmd, object)
	if err != nil {
		return err
	}
	defer c.Close()
	for head, err := range c.Watch(cmd.Context(), name, f.interval) {
		switch {
		case client.IsOutage(err):
			cmd.PrintErrf("freshet: %v: %v; will keep trying\n", name, err)
		case err != nil:
			return fmt.Errorf("%v: %w", name, err)
		default:
			if err := f.print(cmd.OutOrStdout(), head); err != nil {
				return unlessPipeClosed(err)
			}
		}
	}
	return nil
}

func (f *watchFlags) print(to io.Writer, head *client.Head) error {
	if f.json {
		return json.NewEncoder(to).Encode(struct {
			Name    string `json:"name"`
			Version uint64 `json:"version"`
			Deleted bool   `json:"deleted"`
		}{head.Name.String(), head.Version, head.Missing})
	}
	state := "present"
	if head.Missing {
		state = "missing"
	}
	_, err := fmt.Fprintln(to, head.Name, head.Version, state)
	return err
}
