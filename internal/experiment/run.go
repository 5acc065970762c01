// Package experiment runs the points of a sweep, and writes and reads their results.
package experiment

import (
	"context"
	"fmt"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Outcome is what one run measured.
type Outcome struct {
	Figures metrics.Figures
	Details metrics.Details
	// Warnings are reasons to doubt the figures.
	Warnings []string
}

// Heed adds a warning if warm-up was too short.
func (o *Outcome) Heed(w metrics.Warmup) {
	if w.TooShort {
		o.Warnings = append(o.Warnings, "warm-up was too short: "+w.Evidence)
	}
}

// Runner runs one scenario. From one goroutine at a time, it may tell progress
// how many requests it has done so far, warm-up included.
type Runner func(ctx context.Context, s *scenario.Scenario, progress func(requestsDone int)) (Outcome, error)

// Simulator runs scenarios in the simulator. Only a result folder has use for details.
func Simulator(wire, details bool) Runner {
	return func(ctx context.Context, s *scenario.Scenario, progress func(int)) (o Outcome, err error) {
		var warmup metrics.Warmup
		options := sim.Options{Wire: wire, Progress: progress, Warmup: &warmup}
		if details {
			options.Details = &o.Details
		}
		o.Figures, err = sim.Run(ctx, s, options)
		o.Heed(warmup)
		return o, err
	}
}

// Job is a sweep and how to run it.
type Job struct {
	Sweep *scenario.Sweep
	// Kind is the command that gives such results, such as "sim", and Version the program's.
	Kind, Version string
	// Command is the command line, as a folder records it.
	Command []string
	// Model, if set, puts the model's predictions beside the results.
	Model *model.Options
	// MixBuilds lets a folder that another build began be continued.
	MixBuilds bool

	Runner Runner
	// Workers is how many runs may go on at a time; 0 counts as 1.
	Workers int
	// Shard is the part of the sweep that RunInto runs. Its zero value is the whole.
	Shard Shard
	// Progress, if set, is told once how many requests there are to do. What it returns
	// is called from several goroutines, with steps that add up to that.
	Progress func(requests int64) (advance func(requests int64))
}

// Summary is a sweep's figures, one line a point, and what the user should know of them.
type Summary struct {
	// Sheet is nil while runs are missing.
	Sheet           *Sheet
	Notes, Warnings []string
}

// Run runs a whole sweep and saves nothing. The first failure stops the rest.
func Run(ctx context.Context, job Job) (*Summary, error) {
	grid := gridOf(job.Sweep)
	records := make([]*record, grid.runs())
	err := job.run(ctx, Shard{}.runs(len(records)), func(r *record) error {
		records[r.Run] = r
		return nil
	})
	if err != nil {
		return nil, err
	}
	summary, _ := summarise(grid, records, job.Model != nil)
	return summary, nil
}

// RunInto runs those runs of the job's shard that the folder dir lacks, and saves each as
// it ends. If the folder then has all of the sweep's runs, it writes the tables.
func RunInto(ctx context.Context, dir string, job Job) (*Summary, error) {
	f, err := OpenFolder(dir, job)
	if err != nil {
		return nil, err
	}
	return f.Run(ctx, job)
}

// run does the given runs, and hands each to keep, from several goroutines.
func (j *Job) run(ctx context.Context, runs []int, keep func(*record) error) error {
	advance := func(int64) {}
	if j.Progress != nil && len(runs) > 0 {
		var total int64
		for _, run := range runs {
			total += j.scenario(run).Warmup + j.scenario(run).Requests
		}
		advance = j.Progress(total)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(j.Workers, 1))
	for _, run := range runs {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			outcome, err := runOne(ctx, j.scenario(run), j.Runner, advance)
			if err != nil {
				return j.atRun(run, err)
			}
			return keep(j.record(run, &outcome))
		})
	}
	return group.Wait()
}

// scenario is that of a run. Runs are numbered from 0, point by point.
func (j *Job) scenario(run int) *scenario.Scenario {
	repeats := j.Sweep.Repeats()
	return j.Sweep.Points[run/repeats].Runs[run%repeats]
}

func (j *Job) atRun(run int, err error) error {
	repeats := j.Sweep.Repeats()
	if repeats > 1 {
		err = fmt.Errorf("at seed %d: %w", j.scenario(run).Seed, err)
	}
	return AtPoint(j.Sweep, run/repeats, err)
}

func runOne(ctx context.Context, s *scenario.Scenario, run Runner, advance func(int64)) (Outcome, error) {
	total, reported := s.Warmup+s.Requests, int64(0)
	reach := func(done int64) {
		if done = min(done, total); done > reported {
			advance(done - reported)
			reported = done
		}
	}
	outcome, err := run(ctx, s, func(done int) { reach(int64(done)) })
	if err == nil {
		reach(total)
	}
	return outcome, err
}

// AtPoint adds to err which of the sweep's points it is about, if anything varies.
func AtPoint(sweep *scenario.Sweep, point int, err error) error {
	return fmt.Errorf("%s%w", pointPrefix(sweep.Keys, sweep.Points[point].Values), err)
}

func pointPrefix(keys []string, values []scenario.Value) string {
	if len(keys) == 0 {
		return ""
	}
	settings := make([]string, len(keys))
	for k, key := range keys {
		settings[k] = key + "=" + printable(values[k].String())
	}
	return "with " + strings.Join(settings, ", ") + ": "
}
