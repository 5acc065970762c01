package cli

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/papers"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

func newScenarioCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "scenario [NAME]",
		Short: "Print a built-in scenario, or list them",
		Long: "Print a built-in scenario or one of the experiments of freshet reproduce, as a file\n" +
			"to change and run. Without a name, list them.",
		Example: "  freshet scenario\n" +
			"  freshet scenario pior-size > mine.yaml && freshet sim mine.yaml",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: slices.Concat(scenario.Builtins(), experimentNames()),
		RunE:      runScenario,
	}
}

func experimentNames() (names []string) {
	for _, p := range papers.All() {
		for _, e := range p.Experiments {
			names = append(names, e.Name)
		}
	}
	return names
}

func scenarioText(name string) (string, error) {
	if slices.Contains(scenario.Builtins(), name) {
		return scenario.BuiltinText(name)
	}
	if slices.Contains(experimentNames(), name) {
		return papers.Experiment{Name: name}.Text(), nil
	}
	return "", usagef("no built-in scenario is called %q; %s", name, yamlfile.Suggest(name, slices.Concat(scenario.Builtins(), experimentNames())))
}

func runScenario(cmd *cobra.Command, args []string) error {
	if len(args) == 1 {
		text, err := scenarioText(args[0])
		if err == nil {
			_, err = io.WriteString(cmd.OutOrStdout(), text)
		}
		return err
	}
	list := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, name := range cmd.ValidArgs {
		text, err := scenarioText(name)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(list, "%s\t%s\n", name, scenario.Summary(text)); err != nil {
			return err
		}
	}
	return list.Flush()
}
