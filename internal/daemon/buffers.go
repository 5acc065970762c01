package daemon

const (
	// bufferSize is the most that one read takes.
	bufferSize   = 64 << 10
	spareBuffers = 64
)

// bufferPool lends buffers to faces while they read or write, so that an idle face holds none.
type bufferPool chan []byte

func newBufferPool() bufferPool { return make(bufferPool, spareBuffers) }

// get returns an empty buffer with room for bufferSize bytes.
func (p bufferPool) get() []byte {
	select {
	case buffer := <-p:
		return buffer
	default:
		return make([]byte, 0, bufferSize)
	}
}

// put takes a buffer back. One that has grown is left to the collector.
func (p bufferPool) put(buffer []byte) {
	if cap(buffer) == bufferSize {
		select {
		case p <- buffer[:0]:
		default:
		}
	}
}
