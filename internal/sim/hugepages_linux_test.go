package sim

import (
	"syscall"
	"testing"
)

func TestNoMemoryIsReservedUnderALimit(t *testing.T) {
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var before syscall.Rlimit
		if err := syscall.Getrlimit(resource, &before); err != nil {
			t.Fatal(err)
		}
		// Too large to hinder the other tests.
		if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: min(before.Cur, 1<<46), Max: before.Max}); err != nil {
			t.Fatal(err)
		}
		counts := untouchedMemoryCounts()
		if err := syscall.Setrlimit(resource, &before); err != nil || !counts {
			t.Errorf("limit %d went unnoticed, or stayed: %v", resource, err)
		}
	}
}
