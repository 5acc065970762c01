package daemon

import "net"

// plainSocket makes do with a net.Conn: a waiting read holds its buffer, and every
// write is left to the queue's goroutine. TLS needs that, as a record cannot be written in part.
type plainSocket struct {
	conn    net.Conn
	buffers bufferPool
}

func (s plainSocket) read(prefix []byte) ([]byte, error) {
	buffer := append(s.buffers.get(), prefix...)
	n, err := s.conn.Read(buffer[len(prefix):bufferSize])
	if n == 0 && err != nil {
		s.buffers.put(buffer)
		return nil, err
	}
	return buffer[:len(prefix)+n], nil
}

func (plainSocket) tryWrite([]byte) int { return 0 }

func (s plainSocket) write(b []byte) error {
	_, err := s.conn.Write(b)
	return err
}
