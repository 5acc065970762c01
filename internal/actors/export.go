package actors

import (
	"context"
	"time"

	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/slab"
	"github.com/freshet-ndn/freshet/internal/trace"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// TraceFields is what Export states of each record.
func TraceFields(s *scenario.Scenario) trace.Fields {
	return trace.Fields{Time: true, Size: s.HasMixedSizes(), Op: true, Client: true}
}

// TraceKeys is the trace.Writer's AppendKey for Export: names if the catalogue has directories, and else nil.
func TraceKeys(s *scenario.Scenario) func(dst []byte, object uint64) []byte {
	h := s.Hierarchy()
	if h.Depth == 0 {
		return nil
	}
	return func(dst []byte, object uint64) []byte { return appendPath(dst, &h, object) }
}

// Export hands emit the reads that a scenario generates, warm-up included, and among them
// the updates that a run can notice: an object's from its first read until the last read
// of all must have ended. Its memory grows with the distinct objects read.
func Export(ctx context.Context, s *scenario.Scenario, emit func(trace.Record) error) error {
	e := exporter{ctx: ctx, emit: emit, sizes: s.ObjectSizes(), updates: s.GenerateUpdates(), objects: []uint64{0}, isRead: map[uint64]bool{}}
	var read workload.Event
	nextRead := s.GenerateReads()
	for range s.Warmup + s.Requests {
		read = nextRead()
		if err := e.writeUntil(read.At); err != nil {
			return err
		}
		e.follow(read)
		if err := e.record(trace.Read, read); err != nil {
			return err
		}
	}
	return e.writeUntil(read.At + s.Consumers.Timeout*time.Duration(s.Consumers.Retries+1))
}

type exporter struct {
	ctx     context.Context
	emit    func(trace.Record) error
	sizes   workload.Sizes
	updates *workload.Updates

	isRead map[uint64]bool
	// objects holds those that have been read, at their handles in nextUpdate.
	objects    []uint64
	nextUpdate slab.Timers
}

func (e *exporter) follow(read workload.Event) {
	if e.updates != nil && !e.isRead[read.Object] {
		e.isRead[read.Object], e.objects = true, append(e.objects, read.Object)
		e.schedule(slab.Handle(len(e.objects)-1), read.At)
	}
}

func (e *exporter) schedule(h slab.Handle, now time.Duration) {
	if _, next := e.updates.At(int(e.objects[h]), now); next < workload.Horizon {
		e.nextUpdate.Set(h, next)
	} else {
		e.nextUpdate.Stop(h)
	}
}

func (e *exporter) writeUntil(now time.Duration) error {
	for h := e.nextUpdate.Due(now); h != 0; h = e.nextUpdate.Due(now) {
		at := e.nextUpdate.At(h)
		if err := e.record(trace.Write, workload.Event{At: at, Object: e.objects[h]}); err != nil {
			return err
		}
		e.schedule(h, at)
	}
	return nil
}

func (e *exporter) record(op trace.Op, event workload.Event) error {
	if err := e.ctx.Err(); err != nil {
		return err
	}
	return e.emit(trace.Record{Time: event.At, Key: event.Object, Client: uint64(event.Consumer), Size: e.sizes.Of(event.Object), Op: op})
}
