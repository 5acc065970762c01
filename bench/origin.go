package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/freshet-ndn/freshet"
)

const (
	sitePrefix = "/bench"
	writers    = 256
	// readBack is how many objects are checked after the origin was killed.
	readBack = 1000
)

// origin fills an origin, times more writes to it, and checks that they outlive it.
func (b *bench) origin(ctx context.Context) ([]row, error) {
	held, batch := b.size(1_000_000, 3000), b.size(20_000, 1000)
	s, err := b.startSite(ctx, "origin")
	if err != nil {
		return nil, err
	}
	defer s.stop()
	filling, err := b.alternate(1, contender{"Freshet", func() (sample, error) { return s.put(ctx, 0, held) }})
	if err != nil {
		return nil, err
	}
	written := held
	full, err := b.alternate(b.runs, contender{"Freshet", func() (sample, error) {
		written += batch
		return s.put(ctx, written-batch, batch)
	}})
	if err != nil {
		return nil, err
	}
	s.stop()
	if s, err = b.startSite(ctx, "origin"); err != nil {
		return nil, err
	}
	defer s.stop()
	for i := written - 1; i >= 0; i -= written / readBack {
		object, err := s.reader.Get(ctx, objectName(i))
		if err != nil {
			return nil, fmt.Errorf("after a restart: %w", err)
		}
		if err := checkContent(object, i); err != nil {
			return nil, err
		}
	}
	return []row{
		filling.row(fmt.Sprintf("Durable writes a second, filling an origin with %s objects", grouped(held)), rate, atLeast(5000, "")),
		full.row("Durable writes a second, once it holds them", rate, atLeast(5000, "")),
	}, nil
}

func checkContent(object *freshet.Object, i int) error {
	defer object.Body.Close()
	content, err := io.ReadAll(object.Body)
	if err == nil && !bytes.Equal(content, objectContent(i)) {
		err = fmt.Errorf("%s is not what was written", objectName(i))
	}
	return err
}

// objectName scatters consecutive numbers, as names that arrive in order would flatter a B-tree.
func objectName(i int) string {
	const oddMultiplier = 0x9e3779b1
	return fmt.Sprintf("%s/%08x", sitePrefix, uint32(i)*oddMultiplier)
}

func objectContent(i int) []byte {
	return bytes.Repeat(binary.BigEndian.AppendUint64(nil, uint64(i)), payloadSize/8)
}

// A site is a router and an origin under the strict scheme, with a reader and a writer.
type site struct {
	router, origin *process
	reader         *freshet.Client
	writer         *freshet.Publisher
}

// startSite returns once the origin answers through the router.
func (b *bench) startSite(ctx context.Context, folder string) (_ *site, err error) {
	s, dir := &site{}, filepath.Join(b.scratch, folder)
	if s.router, err = b.startRouter(ctx); err != nil {
		return nil, err
	}
	s.origin = b.start(ctx, nil, b.freshet, "origin", sitePrefix, "--dir", dir, "--connect", b.socketURI(), "--consistency", "strict")
	if s.reader, err = freshet.Dial(ctx, b.socketURI()); err == nil {
		err = s.origin.await(func() error {
			if _, err := s.reader.Get(ctx, sitePrefix+"/absent"); !errors.Is(err, freshet.ErrNotFound) {
				return errors.Join(errors.New("no word that an absent object is absent"), err)
			}
			return nil
		})
	}
	if err == nil {
		s.writer, err = freshet.NewPublisher(dir)
	}
	if err != nil {
		s.stop()
		return nil, err
	}
	return s, nil
}

func (s *site) stop() {
	s.origin.stop()
	s.router.stop()
	if s.reader != nil {
		s.reader.Close()
	}
	if s.writer != nil {
		s.writer.Close()
	}
}

// put writes n objects, numbered from first, each writer waiting for one write before its next.
func (s *site) put(ctx context.Context, first, n int) (sample, error) {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	begun := time.Now()
	for range writers {
		group.Go(func() error {
			for {
				i := first + int(taken.Add(1)) - 1
				if i >= first+n {
					return nil
				}
				if _, err := s.writer.Put(ctx, objectName(i), bytes.NewReader(objectContent(i))); err != nil {
					return err
				}
			}
		})
	}
	err := group.Wait()
	return sample{rate: float64(n) / time.Since(begun).Seconds()}, err
}
