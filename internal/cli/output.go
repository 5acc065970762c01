package cli

import (
	"encoding/json"
	"io"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
)

// formatFlags choose how a sheet of figures is printed.
type formatFlags struct{ json, csv bool }

func (f *formatFlags) registerFormats(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print every figure as JSON")
	cmd.Flags().BoolVar(&f.csv, "csv", false, "print every figure as CSV")
}

func (f *formatFlags) checkFormats() error {
	if f.json && f.csv {
		return usagef("choose one of --json and --csv")
	}
	return nil
}

func (f *formatFlags) writeSheet(w io.Writer, sheet *experiment.Sheet) error {
	switch {
	case f.json:
		return sheet.WriteJSON(w)
	case f.csv:
		return sheet.WriteCSV(w)
	}
	return sheet.WriteTable(w)
}

func writeIndentedJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		cmd.PrintErrln("note:", note)
	}
}
