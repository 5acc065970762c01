package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Job is a submitted job or job array.
type Job struct {
	ID string `json:"id"`
	// Cluster is empty for the default one.
	Cluster string `json:"cluster,omitempty"`
	Merge   bool   `json:"merge,omitempty"`
}

// Available says why jobs cannot be submitted from here, if so.
func Available() error {
	for _, program := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("there is no %s on the PATH; run this on a Slurm cluster's login node, or see the scripts with --dry-run", program)
		}
	}
	return nil
}

// call runs a Slurm command without the hidden environment variables, and returns its output. Its warnings go to the sweep's Notes.
func (s *Sweep) call(ctx context.Context, hidden func(variable string) bool, input, program string, args ...string) (string, error) {
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		variable, _, _ := strings.Cut(setting, "=")
		return hidden(variable)
	})
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &stdout, &stderr
	if err := cmd.Run(); ctx.Err() != nil && err != nil {
		return "", ctx.Err()
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	fmt.Fprint(s.Notes, stderr.String())
	return stdout.String(), nil
}

// parsable is the answer of sbatch --parsable. A site's wrapper may print other lines around it.
var parsable = textfile.NewPattern(`(?m)^([0-9]+)(?:;(\S+))?$`)

func (s *Sweep) sbatch(ctx context.Context, b batch) (Job, error) {
	output, err := s.call(ctx, func(variable string) bool { return slices.Contains(b.unset, variable) }, b.script, "sbatch", b.options...)
	if err != nil {
		if strings.Contains(err.Error(), "Invalid job array specification") {
			err = fmt.Errorf("%w\n--shards must be below the cluster's MaxArraySize, which 'scontrol show config' prints", err)
		}
		return Job{}, err
	}
	found := parsable().FindStringSubmatch(output)
	if found == nil {
		return Job{}, fmt.Errorf("sbatch printed %q, not a job id; see with squeue whether it took the job", output)
	}
	return Job{ID: found[1], Cluster: found[2]}, nil
}

// endStates are those from which a job does not run again by itself.
var endStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

// queue is what Slurm has yet to finish of a sweep's jobs.
type queue struct {
	jobs   []Job
	shards map[int]bool
}

// hidesJobs picks the variables that would filter squeue's list, or send it to another cluster.
func hidesJobs(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") || variable == "SLURM_CLUSTERS"
}

// squeue finds which of the jobs, all on one cluster, are unfinished. It lists all
// the user's jobs, because asking for one that Slurm has forgotten is an error.
func (s *Sweep) squeue(ctx context.Context, jobs []Job) (queue, error) {
	q := queue{shards: map[int]bool{}}
	if len(jobs) == 0 {
		return q, nil
	}
	// By default, squeue promises only the jobs that are pending, running or completing.
	args := []string{"--me", "--all", "--array", "--noheader", "--states=all", "--format=%F %K %T"}
	if cluster := jobs[0].Cluster; cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	output, err := s.call(ctx, hidesJobs, "", "squeue", args...)
	if err != nil {
		return q, errors.Join(errors.New("cannot tell which jobs are still queued, so nothing was submitted"), err)
	}
	tasks := map[string][]string{}
	for line := range strings.Lines(output) {
		if fields := strings.Fields(line); len(fields) == 3 && !slices.Contains(endStates, fields[2]) {
			tasks[fields[0]] = append(tasks[fields[0]], fields[1])
		}
	}
	for _, job := range jobs {
		if len(tasks[job.ID]) > 0 {
			q.jobs = append(q.jobs, job)
		}
		for _, task := range tasks[job.ID] {
			if shard, err := strconv.Atoi(task); err == nil {
				q.shards[shard] = true
			}
		}
	}
	return q, nil
}
