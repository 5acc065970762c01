package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

func newGetCommand() *cobra.Command {
	var f readerFlags
	cmd := &cobra.Command{
		Use:   "get NAME",
		Short: "Read an object",
		Long: "Write an object's current version to standard output.\n\n" +
			"The timeout bounds each wait for progress, not the whole transfer. The exit code\n" +
			"is 1 if the object does not exist, or if not all of it could be read.",
		Example: "  freshet get /news/today\n" +
			"  freshet get /news/video --connect tcp://127.0.0.1:6363 > video.mp4",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, name, err := f.open(cmd, args[0])
			if err != nil {
				return err
			}
			defer c.Close()
			if err := copyObject(cmd.Context(), cmd.OutOrStdout(), c, name); err != nil {
				return fmt.Errorf("%v: %w", name, err)
			}
			return nil
		},
	}
	f.addTo(cmd)
	return cmd
}

func copyObject(ctx context.Context, to io.Writer, c *client.Client, name ndn.Name) error {
	body, err := c.Get(ctx, name)
	if err != nil {
		return err
	}
	defer body.Close()
	written, err := io.Copy(to, body)
	if err = unlessPipeClosed(err); err != nil {
		return fmt.Errorf("stopped after %d bytes: %w", written, err)
	}
	return nil
}
