package workload

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"time"

	"github.com/freshet-ndn/freshet/internal/trace"
)

// maxLeadIn is the longest silence that is kept at the start of a trace. A later
// first time is taken for a date, and becomes time 0.
const maxLeadIn = 10 * time.Second

// Survey is what must be known of a trace before it is played. It covers the
// records up to the first read that is not wanted.
type Survey struct {
	Reads, Writes int64 // deletes count as writes
	// HasMore says that reads follow those surveyed.
	HasMore     bool
	HasClients  bool
	LargestSize int // 0 without sizes
	// Start is the trace's time at the run's zero. Span is the time from there to the
	// last record, or 0 if no time passes in the trace.
	Start, Span time.Duration
	// Spacing parts the records of one tick of a coarse clock, which would else arrive as a burst.
	Spacing time.Duration
	// Late counts the records whose time is before that of an earlier one.
	Late   int64
	Notes  []string
	Digest [sha256.Size]byte
}

// SurveyTrace reads a trace as far as the given number of reads, in constant memory.
func SurveyTrace(path string, options trace.Options, reads int64) (*Survey, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, errors.New("a scenario reads its trace several times, so it must be a file and not a pipe")
	}
	reader, err := trace.Open(path, options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }()
	s, digest := &Survey{HasClients: reader.Fields().Client}, sha256.New()
	var clock traceClock
	var encoded []byte
	for {
		r, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if s.HasMore = r.Op == trace.Read && s.Reads == reads; s.HasMore {
			break
		}
		s.count(r, &clock)
		encoded = encoded[:0]
		for _, field := range [...]uint64{uint64(r.Time), r.Key, r.Client, uint64(r.Size), uint64(r.Op)} {
			encoded = binary.AppendUvarint(encoded, field)
		}
		digest.Write(encoded)
	}
	if clock.tick > 0 {
		s.Spacing = min(clock.tick, time.Second) / time.Duration(clock.mostEarlier+1)
		s.Span = clock.now - s.Start + time.Duration(clock.earlier)*s.Spacing
	}
	s.Notes = reader.Notes()
	digest.Sum(s.Digest[:0])
	return s, nil
}

func (s *Survey) count(r trace.Record, clock *traceClock) {
	if !clock.started && (r.Time < 0 || r.Time > maxLeadIn) {
		s.Start = r.Time
	}
	if clock.advance(r.Time); r.Time < clock.now {
		s.Late++
	}
	if r.Op == trace.Read {
		s.Reads++
	} else {
		s.Writes++
	}
	s.LargestSize = max(s.LargestSize, r.Size)
}

// traceClock follows a trace's times, but never goes back.
type traceClock struct {
	started bool
	now     time.Duration
	// tick divides every step so far.
	tick time.Duration
	// earlier counts the records before the latest that share its time.
	earlier, mostEarlier int64
}

func (c *traceClock) advance(t time.Duration) {
	switch {
	case !c.started:
		c.started, c.now = true, t
	case t <= c.now:
		c.earlier++
		c.mostEarlier = max(c.mostEarlier, c.earlier)
	default:
		for step := t - c.now; step > 0; {
			c.tick, step = step, c.tick%step
		}
		c.now, c.earlier = t, 0
	}
}
