package daemon

import (
	"errors"
	"fmt"
	"net"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// streamSocket is a connection that carries bytes.
type streamSocket interface {
	sink
	// read waits for the next bytes, and returns them after a copy of prefix in a
	// buffer that the caller gives back to the pool.
	read(prefix []byte) ([]byte, error)
}

// stream is the transport of a Unix, TCP or TLS face.
type stream struct {
	sendQueue
	conn   net.Conn
	socket streamSocket

	// The reader's own.
	partial []byte // the start of a frame
	skip    int    // what is still to come of an oversized frame
}

func newStream(d *Driver, conn net.Conn, socket streamSocket) *stream {
	return &stream{sendQueue: sendQueue{driver: d, sink: socket}, conn: conn, socket: socket}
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
