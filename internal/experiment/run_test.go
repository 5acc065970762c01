package experiment

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func TestRunKeepsOrderAndBoundsWorkers(t *testing.T) {
	const points = 9
	for _, workers := range []int{1, 4, 100} {
		synctest.Test(t, func(t *testing.T) {
			var running, done atomic.Int64
			var full atomic.Bool
			run := func(_ context.Context, s *scenario.Scenario, progress func(int)) (Outcome, error) {
				defer running.Add(-1)
				switch n := int(running.Add(1)); {
				case n > workers:
					t.Errorf("%d points at once on %d workers", n, workers)
				case n == min(workers, points):
					full.Store(true)
				}
				progress(30)
				progress(60)
				time.Sleep(time.Duration(points-s.Seed) * time.Second) // later points finish first
				return Outcome{Figures: metrics.Figures{Requests: s.Seed}}, nil
			}
			sweep := load("seed=0,1,2,3,4,5,6,7,8")
			var total int64
			results, err := Run(t.Context(), Job{Sweep: sweep, Workers: workers, Runner: run, Progress: func(requests int64) func(int64) {
				total = requests
				return func(n int64) { done.Add(n) }
			}})
			if err != nil {
				t.Fatal(err)
			}
			for i := range points {
				if row := results.Sheet.Lines[i]; row.Values[0].String() != strconv.Itoa(i) || row.Figures["requests"] != float64(i) {
					t.Errorf("row %d is %+v", i, row)
				}
			}
			if done.Load() != 900 || total != 900 {
				t.Errorf("progress reached %d of %d, want 900", done.Load(), total)
			}
			if !full.Load() {
				t.Errorf("%d workers were never all busy", workers)
			}
		})
	}
}

func TestFailureNamesItsPointAndStopsTheRest(t *testing.T) {
	failure := errors.New("no route")
	run := func(ctx context.Context, s *scenario.Scenario, _ func(int)) (Outcome, error) {
		switch s.Seed {
		case 0:
			<-ctx.Done()
			return Outcome{}, ctx.Err()
		case 1:
		default:
			t.Errorf("point %d started after the failure", s.Seed)
		}
		return Outcome{}, failure
	}
	_, err := Run(t.Context(), Job{Sweep: load("seed=0,1,2,3,4"), Workers: 2, Runner: run})
	if !errors.Is(err, failure) || err.Error() != "with seed=1: no route" {
		t.Errorf("got error %v", err)
	}
}
