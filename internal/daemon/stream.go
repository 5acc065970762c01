package daemon

import (
	"errors"
	"fmt"
	"net"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// flushSize is how much a turn gathers for one face before it writes, so that
// the peer starts on a long answer while the rest is made.
const flushSize = bufferSize - ndn.MaxPacketSize

// streamSocket is a socket, or its like over TLS.
type streamSocket interface {
	read(prefix []byte) ([]byte, error)
	tryWrite(b []byte) int
}

// stream is the transport of a Unix, TCP or TLS face.
type stream struct {
	driver *Driver
	conn   net.Conn
	socket streamSocket

	// Guarded by the driver's lock.
	queue    []byte
	draining bool // a goroutine is waiting for the peer to read
	inFlight int  // bytes that it holds

	// The reader's own.
	partial []byte // the start of a frame
	skip    int    // what is still to come of an oversized frame
}

func (s *stream) send(frame []byte) {
	d := s.driver
	if s.draining && s.inFlight+len(s.queue)+len(frame) > d.options.QueueBytes {
		d.counters.QueueDrops++
		return
	}
	if s.queue == nil {
		s.queue = d.buffers.get()
	}
	if s.queue = append(s.queue, frame...); len(s.queue) > flushSize {
		s.flush()
	}
}

func (s *stream) flush() {
	if s.draining || s.queue == nil {
		return
	}
	written := s.socket.tryWrite(s.queue)
	if written == len(s.queue) {
		s.driver.buffers.put(s.queue)
		s.queue = nil
		return
	}
	s.queue = s.queue[:copy(s.queue, s.queue[written:])]
	s.draining = true
	s.driver.workers.Go(s.drain)
}

// drain writes the queue outside the loop, however long the peer takes. If a
// write fails the queue is dropped, and the reader is left to close the face:
// what the peer sent before it went is still to be read.
func (s *stream) drain() {
	d := s.driver
	d.mu.Lock()
	defer d.mu.Unlock()
	for s.queue != nil {
		batch := s.queue
		s.queue, s.inFlight = nil, len(batch)
		d.mu.Unlock()
		_, _ = s.conn.Write(batch)
		d.buffers.put(batch)
		d.mu.Lock()
	}
	s.draining, s.inFlight = false, 0
}

func (s *stream) close() { _ = s.conn.Close() }

// serve feeds the node until the connection ends, and returns why it did.
func (s *stream) serve(f *face) error {
	d := s.driver
	for {
		buffer, err := s.socket.read(s.partial)
		if err != nil {
			return err
		}
		d.enter()
		d.counters.BytesIn += uint64(len(buffer) - len(s.partial))
		rest, err := s.deliver(f, buffer)
		d.leave()
		s.partial = append(s.partial[:0], rest...)
		d.buffers.put(buffer)
		if err != nil {
			return err
		}
	}
}

// deliver passes on the whole frames in buffered, and returns what follows them.
func (s *stream) deliver(f *face, buffered []byte) ([]byte, error) {
	d := s.driver
	for {
		skipped := min(s.skip, len(buffered))
		s.skip, buffered = s.skip-skipped, buffered[skipped:]
		size, err := ndn.FrameSize(buffered)
		switch {
		case errors.Is(err, ndn.ErrTooLarge):
			d.counters.Oversized++
			s.skip = size
		case err != nil:
			d.counters.Malformed++
			return nil, fmt.Errorf("cannot find the next packet: %w", err)
		case size == 0 || size > len(buffered):
			return buffered, nil
		default:
			d.receive(f, buffered[:size])
			buffered = buffered[size:]
		}
	}
}
