package workload

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/trace"
)

// End is the time of the Event that follows the last.
const End = time.Duration(math.MaxInt64)

// Event is a read or a write of an object.
type Event struct {
	At     time.Duration
	Object uint64
	// Size is 0 unless a trace states it.
	Size     int
	Consumer int  // of a read
	Deletes  bool // of a write
}

// Pace says how a trace's records become events.
type Pace struct {
	Seed      uint64
	Consumers int
	// Speed is the factor on the pace of a trace with times.
	Speed float64
	// Rate is the reads a second of one without.
	Rate float64
}

// Playback streams the surveyed part of a trace. Playbacks of one trace at one Pace agree on every time.
type Playback struct {
	path   string
	reader *trace.Reader
	survey *Survey
	pace   Pace
	left   int64
	err    error

	clock           traceClock
	gaps, consumers *rand.Rand
	meanGap, now    float64
}

// Play opens a trace, for the caller to Close.
func Play(path string, options trace.Options, survey *Survey, pace Pace) (*Playback, error) {
	reader, err := trace.Open(path, options)
	if err != nil {
		return nil, err
	}
	records := survey.Reads + survey.Writes
	return &Playback{
		path: path, reader: reader, survey: survey, pace: pace, left: records,
		gaps:      rand.New(&splitmix{state: derive(pace.Seed, requestStream)}),
		consumers: rand.New(&splitmix{state: derive(pace.Seed, clientStream)}),
		meanGap:   float64(time.Second) / pace.Rate * float64(survey.Reads) / float64(records),
	}, nil
}

// NextRead skips to the next read. After the last, or a fault, its time is End.
func (p *Playback) NextRead() Event {
	e, r := p.next(true)
	if p.survey.HasClients {
		e.Consumer = int(r.Client % uint64(p.pace.Consumers))
	} else {
		e.Consumer = p.consumers.IntN(p.pace.Consumers)
	}
	return e
}

// NextWrite is NextRead for writes and deletes.
func (p *Playback) NextWrite() Event {
	e, _ := p.next(false)
	return e
}

var errTraceChanged = errors.New("the trace has become shorter since the run began")

func (p *Playback) next(read bool) (Event, trace.Record) {
	for p.left > 0 {
		r, err := p.reader.Next()
		if err != nil {
			if p.left, p.err = 0, err; errors.Is(err, io.EOF) {
				p.err = errTraceChanged
			}
			break
		}
		p.left--
		if at := p.timeOf(r); (r.Op == trace.Read) == read {
			return Event{At: at, Object: r.Key, Size: r.Size, Deletes: r.Op == trace.Delete}, r
		}
	}
	return Event{At: End}, trace.Record{}
}

func (p *Playback) timeOf(r trace.Record) time.Duration {
	if p.survey.Span == 0 {
		// The conversion forbids a fused multiply-add, which only some processors have.
		p.now += float64(p.gaps.ExpFloat64() * p.meanGap)
		return time.Duration(min(p.now, float64(Horizon)))
	}
	p.clock.advance(r.Time)
	at := p.clock.now - p.survey.Start + time.Duration(p.clock.earlier)*p.survey.Spacing
	if p.pace.Speed == 1 {
		return min(at, Horizon) // exactly, which a float64 is not after 104 days
	}
	return time.Duration(min(float64(at)/p.pace.Speed, float64(Horizon)))
}

// Path is the trace's file.
func (p *Playback) Path() string { return p.path }

// Err is the fault that ended the playback early, if any.
func (p *Playback) Err() error { return p.err }

// Close ends the playback.
func (p *Playback) Close() {
	p.left = 0
	_ = p.reader.Close() // it was only read
}
