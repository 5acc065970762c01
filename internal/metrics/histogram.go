package metrics

import (
	"math/bits"
	"time"
)

// Each power of two is cut into 2^precision buckets, so the values in one bucket
// are within 0.4% of each other.
const (
	precision   = 8
	bucketCount = (64 - precision) << precision
)

// histogram is a log-linear histogram of durations.
type histogram struct {
	count   uint64
	sum     float64 // in nanoseconds, which could overflow an integer
	buckets [bucketCount]bucket
}

type bucket struct {
	count uint64
	// largest stands for the bucket, so a percentile is a value that occurred.
	largest time.Duration
}

func (h *histogram) add(d time.Duration) {
	d = max(d, 0)
	h.count++
	h.sum += float64(d)
	shift := max(0, bits.Len64(uint64(d))-precision-1)
	b := &h.buckets[shift<<precision+int(d>>shift)]
	b.count++
	b.largest = max(b.largest, d)
}

// percentile returns the least value that at least percent% of all do not
// exceed, or one under 0.4% larger. It is 0 for an empty histogram.
func (h *histogram) percentile(percent uint64) time.Duration {
	rank := (h.count*percent + 99) / 100
	seen := uint64(0)
	for i := range h.buckets {
		if seen += h.buckets[i].count; seen >= rank {
			return h.buckets[i].largest
		}
	}
	panic("metrics: percentile above 100")
}
