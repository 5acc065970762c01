package serve

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
)

const benchNames = 1_000_000

var filled = flag.Int("objects", 0, "how many objects BenchmarkSmallWrites stores before it starts, up to a million")

func benchName(i int) ndn.Name {
	return slices.Clone(prefix).Append(ndn.ComponentGeneric, fmt.Appendf(nil, "%06d", i))
}

// fill is quick because it writes in the order of names, and waits for no commit but the last.
func fill(b *testing.B, dir string, content []byte) {
	s, err := store.Open(dir, prefix)
	check(b, err)
	for i := range *filled {
		uploaded, err := s.Upload(bytes.NewReader(content))
		check(b, err)
		s.Put(benchName(i), uploaded, nil, func(o store.Object, err error) {
			if s.Settle(o.Version); err != nil {
				b.Error(err)
			}
		})
	}
	check(b, s.Close())
}

// BenchmarkSmallWrites puts 1 KiB objects through the socket, over a million names.
// Old versions are collected within a second, so that their cost is in the figure.
func BenchmarkSmallWrites(b *testing.B) {
	dir, content := b.TempDir(), pattern(1024)
	began := time.Now()
	fill(b, dir, content)
	filling := time.Since(began)
	o := start(b, Config{Dir: dir, Retain: 400 * time.Millisecond})
	starting := time.Since(began) - filling
	for _, writers := range []int{1, 64, 256} {
		b.Run(fmt.Sprint(writers, "-writers"), func(b *testing.B) {
			var begun atomic.Int64
			var group sync.WaitGroup
			for range writers {
				group.Go(func() {
					for begun.Add(1) <= int64(b.N) {
						if _, err := o.writer.Put(b.Context(), benchName(rand.N(benchNames)), bytes.NewReader(content)); err != nil {
							b.Error(err)
							return
						}
					}
				})
			}
			group.Wait()
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "writes/s")
			b.ReportMetric(filling.Seconds(), "fill-s")
			b.ReportMetric(starting.Seconds()*1e3, "start-ms")
			b.ReportMetric(float64(memory.HeapInuse)/1e6, "heap-MB")
		})
	}
}

// BenchmarkColdSegments has the catalogue read and sign full segments.
func BenchmarkColdSegments(b *testing.B) {
	const segments = 1000
	o := start(b, Config{})
	version := o.put(today, pattern(segments*store.SegmentSize))
	for i := uint64(0); b.Loop(); i++ {
		m := o.segment(today, version, i%segments)
		o.driver.Do(func(time.Duration, *ndn.Outbox) { m.Release() })
	}
}
