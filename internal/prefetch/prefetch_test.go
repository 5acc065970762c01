package prefetch

import "testing"

func TestHintsCoverWhatWasAskedForAndNeverFault(t *testing.T) {
	var l List
	var record struct{ a, b, c, d int64 }
	numbers := make([]int32, 3, 5)
	Value(&l, &record)
	Fields(&l, &record.b, &record.c)
	Element(&l, numbers, 4)
	Front(&l, numbers, 9)
	Value[int64](&l, nil)
	for _, outside := range []int{-1, 5} {
		Element(&l, numbers, outside)
	}
	Front[byte](&l, nil, 1)

	start := l.spans[0].start
	want := [...]span{{start, 32}, {start + 8, 16}, {l.spans[3].start + 16, 4}, {l.spans[3].start, 12}, {0, 8}}
	if l.size != uint(len(want)) || [len(want)]span(l.spans[:]) != want {
		t.Errorf("got %v, want %v", l.spans[:l.size], want)
	}
	for range 3 * len(l.spans) {
		Value(&l, &record)
	}
	if l.Flush(); l.size != 0 {
		t.Errorf("%d hints are left", l.size)
	}
}
