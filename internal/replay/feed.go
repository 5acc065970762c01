package replay

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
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
	// nameSize is how much of the batch's names is this event's.
	nameSize uint16
}

// batch is events, and their names end to end if any cache reads those.
type batch struct {
	events []event
	names  ndn.Name
}

// feed turns records into events, and counts what is the same for every cache.
type feed struct {
	reader  *trace.Reader
	config  Config
	actions [trace.Delete + 1]action
	buffer  [readRecords]trace.Record
	// names is that of the batch being read, and nameSizes has the sizes for the records in buffer.
	names     ndn.Name
	nameSizes []uint16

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
	if slices.ContainsFunc(config.Caches, func(c Cache) bool { return c.Policy == replacement.Trendiness }) {
		reader.OnKey(f.addName)
	}
	return f
}

func (f *feed) addName(key []byte) {
	before := len(f.names)
	f.names = appendName(f.names, key)
	f.nameSizes = append(f.nameSizes, uint16(len(f.names)-before))
}

// read returns the next batch, which is empty at the end. It reuses spare, unless that is zero.
func (f *feed) read(spare batch) (batch, error) {
	events := slices.Grow(spare.events[:0], batchEvents)
	f.names = spare.names[:0]
	for len(events) < batchEvents {
		f.nameSizes = f.nameSizes[:0]
		n, err := f.reader.ReadBatch(f.buffer[:min(readRecords, batchEvents-len(events))])
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return batch{}, err
		}
		if f.records == 0 {
			f.startTime = f.buffer[0].Time
		}
		f.records += int64(n)
		for i := range n {
			record := &f.buffer[i]
			f.count(record)
			events = events[:len(events)+1]
			e := &events[len(events)-1]
			e.key, e.size, e.action, e.counted = record.Key, record.Size, f.actions[record.Op], f.warm
		}
		for i, size := range f.nameSizes {
			events[len(events)-n+i].nameSize = size
		}
	}
	if f.config.Progress != nil {
		f.config.Progress(int64(len(events)))
	}
	return batch{events, f.names}, nil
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
