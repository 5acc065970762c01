// Package slurm submits what is missing of a sweep to Slurm, as a job array of
// shards and a merge that depends on it. All scheduling is left to Slurm.
package slurm

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
)

// defaultShards is well below the usual limits on an array's size and on a user's jobs.
const defaultShards = 100

// Sweep is the work to submit.
type Sweep struct {
	// Dir is the absolute path of the result folder, which every node must see.
	Dir string
	// Runs is how many runs there are to share out.
	Runs int
	// Shards is the number of parts. Zero means as many as last time, or else one a run up to defaultShards.
	Shards int
	// Shard is the command that runs a part, less --shard and --jobs, and Merge the one that joins them.
	Shard, Merge []string
	// Progress lists the unfinished shards out of n, ascending from 1, and says whether the tables are written.
	Progress func(n int) (missing []int, merged bool, err error)
	Options  Options
	// Notes takes Slurm's warnings.
	Notes io.Writer
}

// Submission is what was found and done.
type Submission struct {
	Shards int
	// Earlier are the unfinished jobs of earlier submissions, and Queued the missing shards that they cover.
	Earlier []Job
	Queued  []int
	// Sent are the shards of Array. Array and Merge have no ID unless they were submitted now.
	Sent         []int
	Array, Merge Job

	needsMerge bool
}

// plan asks the queue before the folder, so that a task that ends in between is not taken for lost.
func (s *Sweep) plan(ctx context.Context) (*Submission, error) {
	before, err := readLedger(s.Dir)
	if err != nil {
		return nil, err
	}
	q, err := s.squeue(ctx, before.Jobs)
	if err != nil {
		return nil, err
	}
	p := &Submission{Shards: min(cmp.Or(s.Shards, before.Shards, defaultShards), s.Runs), Earlier: q.jobs}
	if len(q.shards) > 0 && p.Shards != before.Shards {
		return nil, fmt.Errorf("job %s is still at work on this sweep in %d shards; leave out --shards, or cancel it first", q.jobs[0].ID, before.Shards)
	}
	missing, merged, err := s.Progress(p.Shards)
	if err != nil {
		return nil, err
	}
	for _, shard := range missing {
		if q.shards[shard] {
			p.Queued = append(p.Queued, shard)
		} else {
			p.Sent = append(p.Sent, shard)
		}
	}
	// Only a merge that was submitted last waits for all the other jobs.
	mergeQueued := len(q.jobs) > 0 && q.jobs[len(q.jobs)-1].Merge
	p.needsMerge = len(p.Sent) > 0 || !mergeQueued && (len(missing) > 0 || !merged)
	return p, nil
}

// Jobs lists the sweep's unfinished jobs, oldest first.
func (p *Submission) Jobs() []Job {
	return slices.DeleteFunc(slices.Concat(p.Earlier, []Job{p.Array, p.Merge}), func(j Job) bool { return j.ID == "" })
}

// Cluster is where the jobs are. It is empty for the default one.
func (p *Submission) Cluster() string {
	if jobs := p.Jobs(); len(jobs) > 0 {
		return jobs[0].Cluster
	}
	return ""
}

// IDs are those of Jobs.
func (p *Submission) IDs() []string {
	var ids []string
	for _, job := range p.Jobs() {
		ids = append(ids, job.ID)
	}
	return ids
}

// Submit sends the shards that are neither finished nor queued, and a merge if one is needed.
func (s *Sweep) Submit(ctx context.Context) (*Submission, error) {
	unlock, err := lock(s.Dir)
	if err != nil {
		return nil, err
	}
	defer unlock()
	p, err := s.plan(ctx)
	if err != nil {
		return nil, err
	}
	if len(p.Sent) > 0 {
		if p.Array, err = s.sbatch(ctx, s.arrayBatch(p)); err != nil {
			return nil, err
		}
		if err := s.record(p); err != nil {
			return nil, err
		}
	}
	if !p.needsMerge {
		return p, nil
	}
	if p.Merge, err = s.sbatch(ctx, s.mergeBatch(p)); err != nil {
		if p.Array.ID != "" {
			err = fmt.Errorf("the shards are submitted as job %s, but not the merge; run this again to add it: %w", p.Array.ID, err)
		}
		return nil, err
	}
	p.Merge.Merge = true
	return p, s.record(p)
}

func (s *Sweep) record(p *Submission) error {
	if err := (ledger{p.Shards, p.Jobs()}).write(s.Dir); err != nil {
		return fmt.Errorf("jobs %v are submitted, but cannot be recorded: %w", p.IDs(), err)
	}
	return nil
}

// DryRun returns the sbatch commands that Submit would run, with their scripts.
func (s *Sweep) DryRun(ctx context.Context) ([]string, error) {
	p, err := s.plan(ctx)
	if err != nil {
		return nil, err
	}
	var commands []string
	if len(p.Sent) > 0 {
		commands = append(commands, s.arrayBatch(p).String())
		p.Array = Job{ID: "ARRAY_JOB_ID", Cluster: p.Cluster()}
		if len(p.Earlier) == 0 && s.Options.choosesCluster() {
			p.Array.Cluster = "ARRAY_CLUSTER"
		}
	}
	if p.needsMerge {
		commands = append(commands, s.mergeBatch(p).String())
	}
	return commands, nil
}
