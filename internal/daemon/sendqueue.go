package daemon

import "github.com/freshet-ndn/freshet/internal/ndn"

// flushSize is how much a turn gathers for one face before it writes, so that
// the peer starts on a long answer while the rest is made.
const flushSize = bufferSize - ndn.MaxPacketSize

// sink is the sending half of a connection.
type sink interface {
	// tryWrite writes as much as needs no waiting, which may be nothing.
	tryWrite(b []byte) int
	// write waits for the peer to take all.
	write(b []byte) error
}

// sendQueue holds what a connection's peer has yet to take. The driver's lock guards it.
type sendQueue struct {
	driver *Driver
	sink   sink

	queue    []byte
	draining bool // a goroutine is waiting for the peer to read
	inFlight int  // bytes that it holds
}

func (s *sendQueue) send(frame []byte) {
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

func (s *sendQueue) flush() {
	if s.draining || s.queue == nil {
		return
	}
	written := s.sink.tryWrite(s.queue)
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
func (s *sendQueue) drain() {
	d := s.driver
	d.mu.Lock()
	defer d.mu.Unlock()
	for s.queue != nil {
		batch := s.queue
		s.queue, s.inFlight = nil, len(batch)
		d.mu.Unlock()
		_ = s.sink.write(batch)
		d.buffers.put(batch)
		d.mu.Lock()
	}
	s.draining, s.inFlight = false, 0
}
