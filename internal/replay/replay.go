// Package replay runs a trace through single caches with the routers' own
// replacement policies: any number of them, in one pass.
package replay

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/trace"
)

// MaxCaches bounds the caches of one replay.
const MaxCaches = 1024

// Cache is one cache to try.
type Cache struct {
	// Policy is one of replacement.ReplayNames.
	Policy   string
	Capacity replacement.Capacity
}

// Warmup is the start of a trace that fills the caches and is not counted. It
// ends at the first request that is past both bounds.
type Warmup struct {
	Requests int64
	// Time is from the first record's.
	Time time.Duration
}

// Config describes a replay.
type Config struct {
	Caches []Cache
	Warmup Warmup
	// Renew has a write replace a cached copy, where it would remove it.
	Renew bool
	Seed  uint64
	// Jobs is how many caches run at a time, beside the reading. Results do not depend on it.
	Jobs int
	// Progress, if set, is told of records as they are read.
	Progress func(records int64)
}

// Traffic counts requests. Bytes is a float because a long trace can overflow an integer.
type Traffic struct {
	Requests int64
	Bytes    float64
}

func (t *Traffic) add(size int) {
	t.Requests++
	t.Bytes += float64(size)
}

// Result is what happened after the warm-up.
type Result struct {
	Total           Traffic
	Writes, Deletes int64
	// Missed has an entry for each of Config.Caches.
	Missed []Traffic
}

// Run replays a trace to its end. Any error but the context's is the trace's or the configuration's fault.
func Run(ctx context.Context, reader *trace.Reader, config Config) (*Result, error) {
	all, err := newRunners(config, reader.Fields())
	if err != nil {
		return nil, err
	}
	var online, offline []*runner
	for i, r := range all {
		if config.Caches[i].Policy == replacement.Belady {
			offline = append(offline, r)
		} else {
			online = append(online, r)
		}
	}
	events := newFeed(reader, config)
	kept, err := stream(ctx, events, online, config.Jobs, len(offline) > 0)
	if err != nil {
		return nil, err
	}
	if err := events.checkCounted(); err != nil {
		return nil, err
	}
	if err := foresee(ctx, kept); err != nil {
		return nil, err
	}
	for _, events := range kept {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		start(offline, batch{events: events}, config.Jobs).Wait()
	}
	result := events.result
	for _, r := range all {
		result.Missed = append(result.Missed, r.missed)
	}
	return &result, nil
}

// stream reads each batch while the runners work on the one before. With keep, it returns them all.
func stream(ctx context.Context, events *feed, runners []*runner, jobs int, keep bool) (kept [][]event, err error) {
	var running, spare batch
	for {
		work := start(runners, running, jobs)
		next, err := events.read(spare)
		work.Wait()
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			return nil, err
		case len(next.events) == 0:
			return kept, nil
		case !keep:
			spare = running
		case events.records > MaxBeladyRecords:
			return nil, errBeladyLimit
		default:
			kept = append(kept, next.events)
			spare.names = running.names
		}
		running = next
	}
}

// start plays a batch through every runner, in the background.
func start(runners []*runner, b batch, jobs int) *sync.WaitGroup {
	var work sync.WaitGroup
	var taken atomic.Int64
	for range min(max(jobs, 1), len(runners)) {
		work.Go(func() {
			for i := taken.Add(1); i <= int64(len(runners)); i = taken.Add(1) {
				runners[i-1].play(b)
			}
		})
	}
	return &work
}

// runner is a cache and its count.
type runner struct {
	cache  *replacement.Cache
	missed Traffic
}

func newRunners(config Config, stated trace.Fields) ([]*runner, error) {
	if len(config.Caches) > MaxCaches {
		return nil, fmt.Errorf("the sizes and policies make %d caches; the limit is %d", len(config.Caches), MaxCaches)
	}
	if config.Warmup.Time > 0 && !stated.Time {
		return nil, fmt.Errorf("a warm-up of %v needs times, and the trace has none; give it in requests", config.Warmup.Time)
	}
	runners := make([]*runner, len(config.Caches))
	for i, c := range config.Caches {
		if c.Capacity.Bytes > 0 && !stated.Size {
			return nil, fmt.Errorf("a cache of %d bytes needs sizes, and the trace has none; give it in objects", c.Capacity.Bytes)
		}
		cache, err := replacement.NewCache(c.Policy, replacement.Config{Capacity: c.Capacity, Seed: config.Seed})
		if err != nil {
			return nil, err
		}
		runners[i] = &runner{cache: cache}
	}
	return runners, nil
}

func (r *runner) play(b batch) {
	missed := r.missed // a local, as runners may share a cache line
	for i := range b.events {
		e := &b.events[i]
		var name ndn.Name
		if len(b.names) > 0 {
			name, b.names = b.names[:e.nameSize], b.names[e.nameSize:]
		}
		switch e.action {
		case request:
			if !r.cache.Read(replacement.Item{Key: e.key, Name: name, Size: e.size, Next: e.nextRead()}) && e.counted {
				missed.add(e.size)
			}
		case renew:
			r.cache.Renew(e.key, e.size)
		case remove:
			r.cache.Remove(e.key)
		}
	}
	r.missed = missed
}
