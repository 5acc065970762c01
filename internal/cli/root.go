// Package cli is Freshet's command line, one file a command. Results go to
// standard output; progress, notes and errors go to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// commands lists the commands, each of which does its work in RunE.
var commands = []func() *cobra.Command{
	newLiveCommand,
	newLiveRouterCommand,
	newSimCommand,
	newMergeCommand,
	newModelCommand,
	newReportCommand,
	newReproduceCommand,
	newScenarioCommand,
	newPlanCommand,
	newCheckCommand,
	newTopoCommand,
	newReplayCommand,
	newWorkloadCommand,
	newRouterCommand,
	newStatusCommand,
	newOriginCommand,
	newPutCommand,
	newRmCommand,
	newMoveCommand,
	newGetCommand,
	newWatchCommand,
}

const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

// usageError marks an error as the fault of the command line or of an input
// file, so that the program exits with 2 rather than 1.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usagef formats a usageError.
func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Main runs the process's command line and returns its exit code. SIGINT or
// SIGTERM cancels the command's context; a second signal ends the process.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	return execute(ctx, newRootCommand(), os.Args[1:], os.Stdout, os.Stderr)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "freshet",
		Short: "A Named Data Networking cache for content that changes",
		Long: "Freshet is a Named Data Networking cache for content that changes.\n" +
			"The same router runs as a daemon and in a simulator.",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		cmd := newCommand()
		addCompletions(cmd)
		root.AddCommand(cmd)
	}
	return root
}

// execute runs one command line, reports its error and returns its exit code.
func execute(ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer) int {
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Cobra's errors have no type, but all of them come before a command starts.
	started := false
	onStart(root, func() { started = true })

	cmd, err := root.ExecuteContextC(ctx)
	code := exitFailure
	switch {
	case err == nil:
		return exitSuccess
	case !started:
		code, err = exitUsage, fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	case errors.As(err, new(usageError)):
		code = exitUsage
	case errors.Is(err, context.Canceled) && ctx.Err() != nil:
		err = errors.New("interrupted")
	}
	root.PrintErrln("freshet:", err)
	return code
}

// onStart has cmd and the commands under it call notify as their work begins.
func onStart(cmd *cobra.Command, notify func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			notify()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onStart(child, notify)
	}
}
