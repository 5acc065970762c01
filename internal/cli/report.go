package cli

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/report"
)

func newReportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw a result folder as a web page, with figures for a paper",
		Long: "Draw the results that sim, model or live saved in DIR as one self-contained page,\n" +
			"report.html. Each figure is also saved as SVG and PDF, in " + report.FiguresDir + "/ beside it.",
		Example: "  freshet sim single --vary cache.size=50,100,200 --repeats 5 --out results\n" +
			"  freshet report results",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return writeReport(cmd, args[0], cmp.Or(out, args[0])) },
	}
	cmd.Flags().StringVar(&out, "out", "", "write the page and figures to the folder `OUT` instead of DIR")
	return cmd
}

func writeReport(cmd *cobra.Command, dir, out string) error {
	stored, err := experiment.Open(dir)
	if err != nil {
		return usageError{err}
	}
	page, err := report.Describe(cmd.Context(), dir, stored)
	if err != nil {
		return err
	}
	path := filepath.Join(out, "report.html")
	if err := page.Write(path); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), path)
	return err
}
