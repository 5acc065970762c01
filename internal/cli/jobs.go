package cli

import (
	"runtime"

	"github.com/spf13/cobra"
)

// maxJobs is above the cores of any machine, and bounds the memory of the work in hand.
const maxJobs = 4096

// jobsFlag is --jobs.
type jobsFlag int

func (j *jobsFlag) register(cmd *cobra.Command, usage string) {
	cmd.Flags().IntVar((*int)(j), "jobs", min(runtime.GOMAXPROCS(0), maxJobs), usage)
}

func (j *jobsFlag) check() error {
	if *j < 1 || *j > maxJobs {
		return usagef("--jobs is %d; it must be at least 1 and at most %d", *j, maxJobs)
	}
	return nil
}
