package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	hotObjects = 1000
	replyLimit = 10 * time.Second
	// typePadding is not critical, so a forwarder skips it.
	typePadding = 252
)

// strict reads the same cached Data in two ways: as the current version, which needs
// the lease, and by its full name, which is plain NDN.
func (b *bench) strict(ctx context.Context) ([]row, error) {
	s, err := b.startSite(ctx, "strict")
	if err != nil {
		return nil, err
	}
	defer s.stop()
	if _, err := s.put(ctx, 0, hotObjects); err != nil {
		return nil, err
	}
	conn, err := net.Dial("unix", b.socket())
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	c := &consumer{conn: conn, replies: bufio.NewReaderSize(conn, 1<<18)}
	heads, plain, err := c.discover()
	if err != nil {
		return nil, err
	}
	n := b.size(1_000_000, 10_000)
	all, err := b.alternate(b.runs,
		contender{"strict", func() (sample, error) { return b.timeHits(ctx, c, heads, n) }},
		contender{"plain", func() (sample, error) { return b.timeHits(ctx, c, plain, n) }})
	if err != nil {
		return nil, err
	}
	return []row{all.row("Hits a second under `strict`", rate, atLeast(0.9, "plain"))}, nil
}

func (b *bench) timeHits(ctx context.Context, c *consumer, reads []read, n int) (sample, error) {
	before, err := b.cacheHits(ctx)
	if err != nil {
		return nil, err
	}
	begun := time.Now()
	if err := c.consume(reads, n, window); err != nil {
		return nil, err
	}
	elapsed := time.Since(begun)
	after, err := b.cacheHits(ctx)
	if err == nil && after-before != n {
		err = fmt.Errorf("the cache answered %d of %d Interests", after-before, n)
	}
	return sample{rate: float64(n) / elapsed.Seconds()}, err
}

func (b *bench) cacheHits(ctx context.Context) (int, error) {
	status, err := result[struct{ Cache struct{ Hits int } }](b.start(ctx, nil, b.freshet, "status", "--json", "--connect", b.socketURI()))
	return status.Cache.Hits, err
}

// A read is an encoded Interest, which ends with its nonce, and the Data that should answer it.
type read struct{ interest, data []byte }

// consumer does as little as it can for each packet, so that the router sets the pace.
type consumer struct {
	conn    net.Conn
	replies *bufio.Reader
}

// discover fetches every object, and returns the reads of each by head and by full name.
func (c *consumer) discover() (heads, plain []read, err error) {
	var pool ndn.Pool
	selectors := ndn.AppendElement(ndn.AppendElement(nil, ndn.TypeCanBePrefix), ndn.TypeMustBeFresh)
	for i := range hotObjects {
		subject := ndn.MustParseName(objectName(i))
		if err := c.send(appendWithNonce(nil, encodeInterest(subject, selectors))); err != nil {
			return nil, nil, err
		}
		frame, err := c.receive()
		if err != nil {
			return nil, nil, err
		}
		var head ndn.Packet
		if err := pool.Decode(frame, &head); err != nil {
			return nil, nil, err
		} else if !bytes.Equal(head.Content, objectContent(i)) {
			return nil, nil, fmt.Errorf("%v was not answered with its content", subject)
		}
		// A head's Interest is padded to the size of the other, whose name is longer.
		const paddingHeader = 2
		padding := make([]byte, len(head.Name)-len(subject)-len(selectors)-paddingHeader)
		data := bytes.Clone(head.Wire)
		heads = append(heads, read{encodeInterest(subject, ndn.AppendElement(bytes.Clone(selectors), typePadding, padding)), data})
		plain = append(plain, read{encodeInterest(head.Name, nil), data})
		head.Release()
	}
	// The first heads came before the lease did, and may not have been kept.
	return heads, plain, c.consume(heads, len(heads), 1)
}

func encodeInterest(name ndn.Name, fields []byte) []byte {
	return ndn.AppendElement(nil, ndn.TypeInterest,
		ndn.AppendElement(nil, ndn.TypeName, name), fields, ndn.AppendElement(nil, ndn.TypeNonce, make([]byte, 4)))
}

func appendWithNonce(dst, interest []byte) []byte {
	return binary.BigEndian.AppendUint32(append(dst, interest[:len(interest)-4]...), rand.Uint32())
}

// consume cycles through reads until n are answered. Hits come back in order.
func (c *consumer) consume(reads []read, n, inFlight int) error {
	var batch []byte
	for sent, got := 0, 0; got < n; got++ {
		if sent < n && sent-got <= inFlight/2 {
			for batch = batch[:0]; sent < n && sent-got < inFlight; sent++ {
				batch = appendWithNonce(batch, reads[sent%len(reads)].interest)
			}
			if err := c.send(batch); err != nil {
				return err
			}
		}
		frame, err := c.receive()
		if err != nil {
			return err
		} else if !bytes.HasSuffix(frame, reads[got%len(reads)].data) {
			return fmt.Errorf("reply %d is not the Data that was next", got)
		}
	}
	return nil
}

func (c *consumer) send(interests []byte) error {
	deadlineErr := c.conn.SetDeadline(time.Now().Add(replyLimit))
	_, err := c.conn.Write(interests)
	return errors.Join(deadlineErr, err)
}

// receive returns a frame that lasts until the next call.
func (c *consumer) receive() ([]byte, error) {
	start, err := c.replies.Peek(4)
	if err != nil {
		return nil, err
	}
	size, err := ndn.FrameSize(start)
	if err != nil {
		return nil, err
	}
	frame, err := c.replies.Peek(size)
	if err == nil {
		_, err = c.replies.Discard(size)
	}
	return frame, err
}
