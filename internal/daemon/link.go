package daemon

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	maxLinkDelay = time.Minute
	// maxLinkBytes bounds what one emulated link holds, queued and in flight.
	maxLinkBytes = 16 << 20
)

// Link emulates a slow or lossy link, in the sending direction. The zero value emulates nothing.
type Link struct {
	Delay time.Duration
	// Bandwidth is in bits a second; zero is unlimited.
	Bandwidth float64
	// Queue is how many packets may wait behind the one being sent; zero is unlimited. See QueueOf.
	Queue int
	// Loss is the chance that a packet is lost, drawn from Seed and the face's id.
	Loss float64
	Seed uint64
}

// noQueue is the Queue of a link where nothing may wait.
const noQueue = -1

// QueueOf is the Queue of a link where so many packets may wait, which may be none.
func QueueOf(packets int) int { return cmp.Or(packets, noQueue) }

func (l Link) isEmulated() bool { return l.Delay > 0 || l.Bandwidth > 0 || l.Loss > 0 }

// Validate reports what cannot be emulated.
func (l Link) Validate() error {
	switch {
	case l.Delay < 0 || l.Delay > maxLinkDelay:
		return fmt.Errorf("delay must be from 0s to %v, not %v", maxLinkDelay, l.Delay)
	case l.Bandwidth != 0 && !(l.Bandwidth >= 1):
		return fmt.Errorf("bandwidth must be at least 1 bit a second, not %v", l.Bandwidth)
	case l.Queue < noQueue:
		return fmt.Errorf("queue must not be negative, as %d is", l.Queue)
	case !(l.Loss >= 0 && l.Loss <= 1):
		return fmt.Errorf("loss must be from 0 to 1, not %v", l.Loss)
	}
	return nil
}

// delayLine holds frames until they would have crossed a link.
type delayLine struct {
	Link
	random    *rand.Rand
	busyUntil time.Duration
	bytes     fifo[byte]
	frames    fifo[heldFrame]
	started   int // how many of frames have begun to be sent
}

type heldFrame struct {
	start, arrival time.Duration
	size           int
	lost           bool // it takes the link's time all the same
}

// push copies a frame in, and reports whether there was room.
func (l *delayLine) push(now time.Duration, frame []byte) bool {
	frames := l.frames.items()
	for l.started < len(frames) && frames[l.started].start <= now {
		l.started++
	}
	full := l.Queue != 0 && l.busyUntil > now && len(frames)-l.started >= l.Queue
	if full || len(l.bytes.items())+len(frame) > maxLinkBytes {
		return false
	}
	start := max(now, l.busyUntil)
	l.busyUntil = start
	if l.Bandwidth > 0 {
		l.busyUntil += time.Duration(float64(8*len(frame)) / l.Bandwidth * float64(time.Second))
	}
	l.frames.push(heldFrame{start, l.busyUntil + l.Delay, len(frame), l.random.Float64() < l.Loss})
	l.bytes.push(frame...)
	return true
}

// pop returns the next frame that has arrived, which lasts until the next push, or nil.
func (l *delayLine) pop(now time.Duration) (frame []byte, lost bool) {
	if l.nextArrival() > now {
		return nil, false
	}
	held := l.frames.pop(1)[0]
	l.started = max(l.started-1, 0)
	return l.bytes.pop(held.size), held.lost
}

func (l *delayLine) nextArrival() time.Duration {
	if frames := l.frames.items(); len(frames) > 0 {
		return frames[0].arrival
	}
	return ndn.Never
}

// fifo is a queue in one slice, which it reuses.
type fifo[T any] struct {
	slice []T
	head  int
}

func (q *fifo[T]) items() []T { return q.slice[q.head:] }

func (q *fifo[T]) push(items ...T) {
	if q.head > len(q.slice)/2 {
		q.slice, q.head = q.slice[:copy(q.slice, q.items())], 0
	}
	q.slice = append(q.slice, items...)
}

func (q *fifo[T]) pop(n int) []T {
	q.head += n
	return q.slice[q.head-n : q.head]
}

// emulator puts a delay line before a face's transport.
type emulator struct {
	driver *Driver
	face   *face
	line   delayLine
	alarm  *alarm
}

func newEmulator(d *Driver, f *face, link Link) *emulator {
	e := &emulator{driver: d, face: f, line: delayLine{Link: link, random: rand.New(rand.NewPCG(link.Seed, uint64(f.id)))}}
	e.alarm = d.newAlarm(e.release)
	return e
}

func (e *emulator) send(frame []byte) {
	if !e.line.push(e.driver.now, frame) {
		e.driver.counters.LinkDrops++
	}
	e.release()
}

// release transmits what has arrived.
func (e *emulator) release() {
	d := e.driver
	for {
		frame, lost := e.line.pop(d.now)
		switch {
		case frame == nil:
			e.alarm.ringBy(e.line.nextArrival())
			return
		case lost:
			d.counters.LinkDrops++
		default:
			d.transmit(e.face, frame)
		}
	}
}

// stop loses what is in flight, as a cut link does.
func (e *emulator) stop() {
	e.alarm.stop()
	e.line = delayLine{}
}
