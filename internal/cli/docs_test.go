package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

var (
	fencedBlock   = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")
	promptedLine  = regexp.MustCompile(`(?m)^\$ (freshet .*)$`)
	inlineCommand = regexp.MustCompile("`(freshet\\s[^`]*)`")
	// placeholder matches the NAME or [--flag] of a synopsis.
	placeholder = regexp.MustCompile(`\s\[|\b[A-Z]{3,}\b|…`)
	fileName    = regexp.MustCompile(`\.(ya?ml|csv|txt|zst|gz|graphml|gml)$`)
)

// shortRuns holds the commands that open no socket, each with the flags that make it quick.
// The others are parsed, but never started.
var shortRuns = map[string][]string{
	"sim":      {"--set=warmup=10", "--set=requests=50"},
	"workload": {"--set=warmup=10", "--set=requests=50"},
	"check":    {"--seeds=1"},
	"model":    nil, "plan": nil, "topo": nil, "replay": nil, "report": nil, "merge": nil,
}

// clusterFlags mark a command that needs a scheduler, or the other shards.
var clusterFlags = []string{"slurm", "shard"}

// maxDocumentedRuns keeps the docs' large sweeps to being loaded.
const maxDocumentedRuns = 30

// TestDocumentedCommands takes each page's commands in order, in a folder of the page's own.
func TestDocumentedCommands(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	parsed, ran := 0, 0
	for _, path := range append(pages, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		page := strings.ReplaceAll(string(text), "\r\n", "\n")
		if filepath.Base(path) == "extending.md" {
			page = strings.ReplaceAll(page, "alternate", "copy-down") // the reader has yet to add it
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, args := range shownCommands(t, page) {
				if parsed++; tryCommand(t, args) {
					ran++
				}
			}
			for _, span := range inlineCommand.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
				parsed++
				checkMention(t, strings.ReplaceAll(span[1], "\n", " "))
			}
		})
	}
	if t.Logf("%d commands parsed, %d run", parsed, ran); parsed == 0 {
		t.Error("found no command")
	}
}

// shownCommands returns the arguments of each freshet command in a page's code blocks.
func shownCommands(t *testing.T, page string) (commands [][]string) {
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		if block[1] == "sh" {
			commands = append(commands, commandsIn(t, block[2])...)
			continue
		}
		for _, line := range promptedLine.FindAllStringSubmatch(block[2], -1) {
			commands = append(commands, commandsIn(t, line[1])...)
		}
	}
	return commands
}

// commandsIn splits words as a shell does, taking every variable to be 1.
func commandsIn(t *testing.T, script string) (commands [][]string) {
	file, err := syntax.NewParser().Parse(strings.NewReader(script), "")
	if err != nil {
		t.Fatalf("%v in:\n%s", err, script)
	}
	config := &expand.Config{Env: expand.FuncEnviron(func(name string) string {
		if name == "IFS" || name == "@" {
			return ""
		}
		return "1"
	})}
	syntax.Walk(file, func(node syntax.Node) bool {
		if call, ok := node.(*syntax.CallExpr); ok && len(call.Args) > 0 && call.Args[0].Lit() == "freshet" {
			args, err := expand.Fields(config, call.Args[1:]...)
			if err != nil {
				t.Fatalf("%v in:\n%s", err, script)
			}
			commands = append(commands, slices.DeleteFunc(args, func(arg string) bool { return arg == "" }))
		}
		return true
	})
	return commands
}

func findCommand(t *testing.T, args []string) (cmd *cobra.Command, rest []string) {
	root := newRootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	cmd, rest, err := root.Find(args)
	if err != nil {
		t.Fatalf("freshet %q: %v", args, err)
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	return cmd, rest
}

// checkMention checks a command named in prose, which may lack its arguments or have placeholders.
func checkMention(t *testing.T, mention string) {
	words := strings.Fields(mention)[1:]
	cmd, rest := findCommand(t, words)
	for _, word := range rest {
		name, isFlag := strings.CutPrefix(strings.Trim(word, "[]"), "--")
		if name, _, _ = strings.Cut(name, "="); isFlag && cmd.Flags().Lookup(name) == nil {
			t.Errorf("%s: no flag --%s", mention, name)
		}
	}
	if !placeholder.MatchString(mention) && strings.Contains(mention, "=") {
		args := commandsIn(t, mention)[0]
		loadSettings(t, parseCommand(t, args), args)
	}
}

func parseCommand(t *testing.T, args []string) *cobra.Command {
	cmd, rest := findCommand(t, args)
	if err := cmd.ParseFlags(rest); err != nil {
		t.Fatalf("freshet %q: %v", args, err)
	}
	if err := cmd.ValidateArgs(cmd.Flags().Args()); err != nil {
		t.Fatalf("freshet %q: %v", args, err)
	}
	return cmd
}

func isAbsent(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}

// namesAbsentFile takes an argument, or a key=value.
func namesAbsentFile(arg string) bool {
	return fileName.MatchString(arg) && isAbsent(arg[strings.LastIndex(arg, "=")+1:])
}

// loadSettings checks --set and --vary, on the default scenario if the reader is to write one.
// It returns the number of runs, and whether all the files that they need are there.
func loadSettings(t *testing.T, cmd *cobra.Command, args []string) (runs int, complete bool) {
	sets, err := cmd.Flags().GetStringArray("set")
	if err != nil || cmd.Name() == "check" { // its settings lie over a scenario that it draws
		return 1, true
	}
	varies, _ := cmd.Flags().GetStringArray("vary")
	source, complete := scenario.Default, !slices.ContainsFunc(slices.Concat(cmd.Flags().Args(), sets, varies), namesAbsentFile)
	if named := cmd.Flags().Arg(0); named != "" && !namesAbsentFile(named) {
		source = named
	}
	sweep, err := scenario.Load(source, slices.DeleteFunc(sets, namesAbsentFile), slices.DeleteFunc(varies, namesAbsentFile))
	if err != nil {
		t.Fatalf("freshet %q: %v", args, err)
	}
	return len(sweep.Points) * sweep.Points[0].Scenario.Repeats, complete
}

// tryCommand parses a command, and runs it if it can. It reports whether it did.
func tryCommand(t *testing.T, args []string) bool {
	cmd := parseCommand(t, args)
	runs, complete := loadSettings(t, cmd, args)
	shorter, offline := shortRuns[cmd.Name()]
	lacks := namesAbsentFile
	if cmd.Name() == "report" || cmd.Name() == "merge" {
		lacks = isAbsent
	}
	leavesFolder := func(arg string) bool { return filepath.IsAbs(arg) || strings.HasPrefix(arg, "..") }
	if !offline || !complete || runs > maxDocumentedRuns || slices.ContainsFunc(clusterFlags, cmd.Flags().Changed) ||
		slices.ContainsFunc(cmd.Flags().Args(), lacks) || slices.ContainsFunc(args, leavesFolder) {
		return false
	}
	var stdout, stderr strings.Builder
	code := execute(t.Context(), newRootCommand(), slices.Concat(args, shorter), &stdout, &stderr)
	// A check that finds a violation has worked.
	if code != exitSuccess && (code != exitFailure || cmd.Name() != "check") {
		t.Errorf("freshet %q: exit %d: %s", args, code, &stderr)
	}
	return true
}
