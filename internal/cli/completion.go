package cli

import (
	"bytes"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// CompletionScript is what "freshet completion SHELL" prints.
func CompletionScript(shell string) ([]byte, error) {
	var script bytes.Buffer
	root := newRootCommand()
	root.SetArgs([]string{"completion", shell})
	root.SetOut(&script)
	err := root.Execute()
	return script.Bytes(), err
}

// flagValues gives the names that flags take. They are listed only when a shell asks.
var flagValues = map[string]func() []string{
	"consistency": consistency.Names,
	"schemes":     consistency.Names,
	"mobility":    mobility.Names,
	"replacement": replacement.Names,
	"log-level":   func() []string { return []string{"debug", "info", "warn", "error"} },
	"log-format":  func() []string { return []string{"text", "json"} },
	"set":         namedSettings,
	"vary":        namedSettings,
}

// addCompletions teaches shells the names that a command's flags and arguments take.
func addCompletions(cmd *cobra.Command) {
	for flag, names := range flagValues {
		if cmd.Flag(flag) != nil {
			// The flag exists, and this is its only function.
			_ = cmd.RegisterFlagCompletionFunc(flag, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
				return names(), cobra.ShellCompDirectiveNoFileComp
			})
		}
	}
	if strings.Contains(cmd.Use, "SCENARIO") {
		cmd.ValidArgsFunction = completeScenario
	}
}

// completeScenario leaves files to the shell once no built-in fits.
func completeScenario(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	for _, name := range scenario.Builtins() {
		if strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

func namedSettings() (settings []string) {
	add := func(key string, names []string) {
		for _, name := range names {
			settings = append(settings, key+"="+name)
		}
	}
	add("cache.placement", placement.Names())
	add("cache.replacement", replacement.Names())
	add("consistency.scheme", consistency.Names())
	add("mobility.scheme", mobility.Names())
	return settings
}
