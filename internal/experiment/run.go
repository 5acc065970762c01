// Package experiment runs the points of a sweep and writes out their results.
package experiment

import (
	"context"
	"fmt"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Runner runs one scenario. From one goroutine at a time, it may tell progress
// how many requests it has done so far, warm-up included.
type Runner func(ctx context.Context, s *scenario.Scenario, progress func(requestsDone int)) (metrics.Figures, error)

// Results is a sweep's figures, one row a point.
type Results struct {
	// Keys are the dotted names of the varied settings.
	Keys []string
	Rows []Row
}

// Row is one point's value of each varied key, and its figures.
type Row struct {
	Values  []scenario.Value
	Figures metrics.Figures
}

// Requests is the work of a whole sweep, warm-up included.
func Requests(sweep *scenario.Sweep) (total int64) {
	for _, p := range sweep.Points {
		total += p.Scenario.Warmup + p.Scenario.Requests
	}
	return total
}

// Run runs every point, at most workers at a time, and returns the rows in the
// points' order. The first failure stops the rest. Work done is reported to
// advance, from several goroutines, in steps that add up to Requests(sweep).
func Run(ctx context.Context, sweep *scenario.Sweep, workers int, run Runner, advance func(requests int64)) (*Results, error) {
	rows := make([]Row, len(sweep.Points))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i, point := range sweep.Points {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			figures, err := runPoint(ctx, point.Scenario, run, advance)
			if err != nil {
				return AtPoint(sweep, i, err)
			}
			rows[i] = Row{Values: point.Values, Figures: figures}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return &Results{Keys: sweep.Keys, Rows: rows}, nil
}

func runPoint(ctx context.Context, s *scenario.Scenario, run Runner, advance func(int64)) (metrics.Figures, error) {
	total, reported := s.Warmup+s.Requests, int64(0)
	reach := func(done int64) {
		if done = min(done, total); done > reported {
			advance(done - reported)
			reported = done
		}
	}
	figures, err := run(ctx, s, func(done int) { reach(int64(done)) })
	if err == nil {
		reach(total)
	}
	return figures, err
}

// AtPoint adds to err which of the sweep's points it is about, if anything varies.
func AtPoint(sweep *scenario.Sweep, point int, err error) error {
	if len(sweep.Keys) == 0 {
		return err
	}
	settings := make([]string, len(sweep.Keys))
	for k, key := range sweep.Keys {
		settings[k] = key + "=" + printable(sweep.Points[point].Values[k].String())
	}
	return fmt.Errorf("with %s: %w", strings.Join(settings, ", "), err)
}
