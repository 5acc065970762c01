package experiment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Shard is a fixed part of a sweep: its Index-th run, from 1, and every Count-th after that.
// Neighbouring runs cost about the same, so shards do too. The zero value is the whole sweep.
type Shard struct{ Index, Count int }

// ParseShard reads i/n.
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > scenario.MaxRuns {
		return Shard{}, fmt.Errorf("expected i/n, such as 2/8, with i from 1 to n and n at most %d", scenario.MaxRuns)
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// runs lists the shard's runs, from 0, of a sweep that has total.
func (s Shard) runs(total int) (runs []int) {
	for run := max(s.Index-1, 0); run < total; run += max(s.Count, 1) {
		runs = append(runs, run)
	}
	return runs
}

// Runs is how many runs the whole sweep has.
func (f *Folder) Runs() int { return f.grid.runs() }

// Missing lists the shards, of count, that have runs left to do.
func (f *Folder) Missing(count int) ([]Shard, error) {
	runs, err := f.missingRuns()
	return shardsOf(runs, count), f.describe(err)
}

func shardsOf(runs []int, count int) []Shard {
	shards := make([]Shard, len(runs))
	for i, run := range runs {
		shards[i] = Shard{run%count + 1, count}
	}
	slices.SortFunc(shards, func(a, b Shard) int { return a.Index - b.Index })
	return slices.Compact(shards)
}

// shardsMark begins the name of a file that says into how many shards the sweep has been split.
const shardsMark = partsDir + "/shards-"

func (f *Folder) noteShards(count int) error {
	if count < 2 {
		return nil
	}
	return f.add(shardsMark+strconv.Itoa(count), asIs(nil))
}

// shardCount is the most shards into which the sweep has been split.
func (f *Folder) shardCount() (int, error) {
	names, err := f.parts()
	most := 1
	for name := range names {
		if count, err := strconv.Atoi(strings.TrimPrefix(name, shardsMark)); err == nil {
			most = max(most, count)
		}
	}
	return most, err
}
