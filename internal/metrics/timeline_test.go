package metrics

import (
	"slices"
	"testing"
	"time"
)

func TestEveryPeriodHasReadsAndNoneStraddlesTheEndOfWarmup(t *testing.T) {
	sizes := []int64{0, 1, 2, 49, 99, 100, 101, 30_001}
	for _, warmup := range sizes {
		for _, requests := range sizes[1:] {
			timeline := NewTimeline(warmup, requests)
			for read := range warmup + requests {
				timeline.Begin(time.Duration(read)*time.Second, read)
				timeline.End(read, Outcome{Hit: read < warmup})
			}
			table := timeline.Table()
			if len(table.Rows) > timelineRows || slices.Min(table.Numbers("requests")) == 0 ||
				!slices.Equal(table.Numbers("hit_ratio"), table.Numbers("warmup")) || !slices.IsSorted(table.Numbers("time_s")) {
				t.Errorf("%d and %d reads: %v", warmup, requests, table)
			}
		}
	}
}

func TestEachRankIsInTheGroupThatSaysSo(t *testing.T) {
	const objects = 5000
	ranks := NewRanks(objects)
	for rank := range objects {
		ranks.Read(rank, false)
	}
	next := 1.0
	for _, row := range ranks.Table().Rows {
		first, last, requests := row[0].Number, row[1].Number, row[2].Number
		if first != next || requests != last-first+1 || first <= 20 && last != first {
			t.Errorf("after rank %v comes %v", next-1, row)
		}
		next = last + 1
	}
	if next != objects+1 {
		t.Errorf("the groups end at %v", next-1)
	}
}
