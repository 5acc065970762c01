package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/freshet-ndn/freshet/internal/replacement"
)

// MaxBeladyRecords bounds the trace that Belady holds in memory, at 24 bytes a record.
const MaxBeladyRecords = 100_000_000

var errBeladyLimit = fmt.Errorf("%s holds the whole trace in memory, and is limited to %d records; shorten the trace or leave it out",
	replacement.Belady, MaxBeladyRecords)

// foresee gives each request its key's next one. A copy that is removed before then
// is of no use, so it has none. A trace's own next-access field would not know that.
func foresee(ctx context.Context, batches [][]event) error {
	upcoming := map[uint64]int32{}
	for b, batch := range slices.Backward(batches) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range slices.Backward(batch) {
			switch e := &batch[i]; e.action {
			case request:
				e.next, upcoming[e.key] = upcoming[e.key], int32(b*batchEvents+i)
			case remove:
				delete(upcoming, e.key)
			}
		}
	}
	return nil
}

func (e *event) nextRead() int64 {
	if e.next == 0 {
		return replacement.Never
	}
	return int64(e.next)
}
