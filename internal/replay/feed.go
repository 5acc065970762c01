package replay

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/freshet-ndn/freshet/internal/trace"
)

const (
	// batchEvents is enough to hide the cost of waking the workers.
	batchEvents = 1 << 15
	// readRecords is few enough to stay in the processor's nearest cache.
	readRecords = 512
)

type action uint8

const (
	request action = iota
	renew
	remove
)

// event is what every cache does for a record. It is small because Belady keeps them all.
type event struct {
	key  uint64
	size int
	// next is the position of the key's next request, or zero if that is unknown or never comes.
	next    int32
	action  action
	counted bool
}

// feed turns records into events, and counts what is the same for every cache.
type feed struct {
	reader  *trace.Reader
	config  Config
	actions [trace.Delete + 1]action
	buffer  [readRecords]trace.Record

	records        int64
	startTime      time.Duration
	warmupRequests int64
	warm           bool
	result         Result
}

func newFeed(reader *trace.Reader, config Config) *feed {
	f := &feed{reader: reader, config: config, warm: config.Warmup == Warmup{}}
	f.actions = [...]action{trace.Read: request, trace.Write: remove, trace.Delete: remove}
	if config.Renew {
		f.actions[trace.Write] = renew
	}
	return f
}

// read returns the next batch, which is empty at the end. It reuses spare, unless that is nil.
func (f *feed) read(spare []event) ([]event, error) {
	batch := spare[:0]
	if spare == nil {
		batch = make([]event, 0, batchEvents)
	}
	for len(batch) < batchEvents {
		n, err := f.reader.ReadBatch(f.buffer[:min(readRecords, batchEvents-len(batch))])
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if f.records == 0 {
			f.startTime = f.buffer[0].Time
		}
		f.records += int64(n)
		for i := range n {
			record := &f.buffer[i]
			f.count(record)
			batch = batch[:len(batch)+1]
			e := &batch[len(batch)-1]
			e.key, e.size, e.action, e.counted = record.Key, record.Size, f.actions[record.Op], f.warm
		}
	}
	if f.config.Progress != nil {
		f.config.Progress(int64(len(batch)))
	}
	return batch, nil
}

func (f *feed) count(record *trace.Record) {
	if !f.warm && record.Op == trace.Read {
		w := f.config.Warmup
		f.warm = f.warmupRequests >= w.Requests && max(record.Time-f.startTime, 0) >= w.Time
		f.warmupRequests++
	}
	switch {
	case !f.warm:
	case record.Op == trace.Read:
		f.result.Total.add(record.Size)
	case record.Op == trace.Write:
		f.result.Writes++
	default:
		f.result.Deletes++
	}
}

// checkCounted refuses a replay that has no miss ratio.
func (f *feed) checkCounted() error {
	switch {
	case f.result.Total.Requests > 0:
		return nil
	case f.warmupRequests > 0:
		return fmt.Errorf("the warm-up takes all %d requests of the trace", f.warmupRequests)
	}
	return fmt.Errorf("the trace has no request: its %d records are all writes and deletes", f.records)
}
