package replay

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/testenv"
	"github.com/freshet-ndn/freshet/internal/trace"
)

func objects(policy string, n int) Cache { return Cache{policy, replacement.Capacity{Objects: n}} }

func run(t testing.TB, content io.Reader, config Config) *Result {
	t.Helper()
	reader, err := trace.NewReader(content, "trace", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	result, err := Run(t.Context(), reader, config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestMatchesLibCacheSimInEachFormat(t *testing.T) {
	rows := testenv.Expected(t, "libcachesim-cloudphysics.csv")
	config := Config{Jobs: 2}
	for _, row := range rows {
		config.Caches = append(config.Caches, objects(row["replacement"], int(row.Number(t, "cache_size"))))
	}
	for _, format := range []string{"txt", "csv", "oracleGeneral.bin"} {
		reader, err := trace.Open(testenv.Corpus(t, "traces/cloudphysics."+format+".zst"), trace.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := Run(t.Context(), reader, config)
		if err = errors.Join(err, reader.Close()); err != nil || result.Total.Requests != 113_872 {
			t.Fatalf("%s: %v, %v", format, result, err)
		}
		for i, row := range rows {
			tolerance := 0.0001
			if row["replacement"] == "s3-fifo" || row["replacement"] == "arc" {
				tolerance = 0.005
			}
			if got := float64(result.Missed[i].Requests) / float64(result.Total.Requests); math.Abs(got-row.Number(t, "miss_ratio")) > tolerance {
				t.Errorf("%s: got %.4f, want %v", format, got, row)
			}
		}
	}
}

func TestUpdatesWarmupAndBytes(t *testing.T) {
	const text = "time,key,size,op\n10,a,10,get\n11,a,10,set\n12,a,10,get\n13,b,30,get\n14,a,10,get\n15,a,,delete\n16,a,10,get\n"
	roomy := []Cache{objects("lru", 9)}
	for name, c := range map[string]struct {
		config Config
		want   Result
	}{
		"invalidate":    {Config{Caches: roomy}, Result{Traffic{5, 70}, 1, 1, []Traffic{{4, 60}}}},
		"renew":         {Config{Caches: roomy, Renew: true}, Result{Traffic{5, 70}, 1, 1, []Traffic{{3, 50}}}},
		"warm-up":       {Config{Caches: roomy, Warmup: Warmup{Requests: 2}}, Result{Traffic{3, 50}, 0, 1, []Traffic{{2, 40}}}},
		"timed warm-up": {Config{Caches: roomy, Warmup: Warmup{Time: 4 * time.Second}}, Result{Traffic{2, 20}, 0, 1, []Traffic{{1, 10}}}},
		"bytes":         {Config{Caches: []Cache{{"lru", replacement.Capacity{Bytes: 39}}}}, Result{Traffic{5, 70}, 1, 1, []Traffic{{5, 70}}}},
	} {
		if got := run(t, strings.NewReader(text), c.config); !reflect.DeepEqual(*got, c.want) {
			t.Errorf("%s: got %v, want %v", name, *got, c.want)
		}
	}
}

// naiveMisses is LRU or Belady on a list, whose first key is the least recently used.
func naiveMisses(records []trace.Record, c Cache, renew bool) (misses int64) {
	removes := func(r trace.Record) bool { return r.Op == trace.Delete || r.Op == trace.Write && !renew }
	var held []uint64
	for i, r := range records {
		at := slices.Index(held, r.Key)
		if at >= 0 && (r.Op == trace.Read || removes(r)) {
			held = slices.Delete(held, at, at+1)
		}
		if r.Op != trace.Read {
			continue
		}
		if at < 0 {
			misses++
		}
		if len(held) == c.Capacity.Objects {
			victim, furthest := 0, -1
			for h, key := range held {
				next := slices.IndexFunc(records[i:], func(r trace.Record) bool { return r.Key == key && (r.Op == trace.Read || removes(r)) })
				if next < 0 || removes(records[i+next]) {
					next = math.MaxInt
				}
				if c.Policy == replacement.Belady && next > furthest {
					victim, furthest = h, next
				}
			}
			held = slices.Delete(held, victim, victim+1)
		}
		held = append(held, r.Key)
	}
	return misses
}

func TestAgreesWithNaiveCachesAcrossBatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	records := make([]trace.Record, 3*batchEvents+17)
	var text bytes.Buffer
	w := trace.NewWriter(&text, trace.Fields{Op: true})
	for i := range records {
		records[i] = trace.Record{Key: random.Uint64N(12), Op: trace.Op(max(random.IntN(10)-7, 0))}
		if err := w.Write(records[i]); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	for _, config := range []Config{
		{Jobs: 1, Caches: []Cache{objects("lru", 3), objects("lru", 6)}},
		{Jobs: 3, Caches: []Cache{objects("belady", 4), objects("lru", 4), objects("belady", 2)}},
		{Jobs: 2, Caches: []Cache{objects("lru", 4), objects("belady", 4)}, Renew: true},
	} {
		result := run(t, bytes.NewReader(text.Bytes()), config)
		for i, c := range config.Caches {
			if got, want := result.Missed[i].Requests, naiveMisses(records, c, config.Renew); got != want {
				t.Errorf("%v, renew %v: %d misses, want %d", c, config.Renew, got, want)
			}
		}
	}
}

// endless is a trace of ever new keys, each read twice.
type endless struct{ records uint64 }

func (e *endless) Read(p []byte) (int, error) {
	const lineLength = 16
	text := p[:0]
	for len(text)+lineLength <= len(p) {
		text = fmt.Appendf(text, "/%06d/%07d\n", e.records/16, e.records/2)
		e.records++
	}
	if len(text) == 0 {
		return 0, io.ErrShortBuffer
	}
	return len(text), nil
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	const settled, last = 3, 15
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var heap []uint64
	config := Config{Jobs: 2, Progress: func(int64) {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		if heap = append(heap, stats.HeapAlloc); len(heap) > last {
			stop()
		}
	}}
	for _, policy := range replacement.Names() {
		config.Caches = append(config.Caches, objects(policy, 100))
	}
	reader, err := trace.NewReader(&endless{}, "endless", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Run(ctx, reader, config); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if halfAByteARecord := uint64((last - settled) * batchEvents / 2); heap[last] > heap[settled]+halfAByteARecord {
		t.Errorf("the heap grew: %v", heap)
	}
}

func TestBeladyRefusesTooLongATrace(t *testing.T) {
	reader, err := trace.NewReader(strings.NewReader("a\nb\n"), "trace", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	events := newFeed(reader, Config{})
	events.records = MaxBeladyRecords - 1
	if _, err := stream(t.Context(), events, nil, 1, true); !errors.Is(err, errBeladyLimit) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkOracleLRU is 5,000 slots on Zipf requests for a million objects.
func BenchmarkOracleLRU(b *testing.B) {
	const requests = 2_000_000
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.01, 10, 1_000_000)
	var plain []byte
	for i := range uint32(requests) {
		plain = binary.LittleEndian.AppendUint32(plain, i/1000)
		plain = binary.LittleEndian.AppendUint64(plain, zipf.Uint64())
		plain = binary.LittleEndian.AppendUint32(plain, 4096)
		plain = binary.LittleEndian.AppendUint64(plain, math.MaxInt64)
	}
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		b.Fatal(err)
	}
	for name, content := range map[string][]byte{"plain": plain, "zstd": encoder.EncodeAll(plain, nil)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, bytes.NewReader(content), Config{Caches: []Cache{objects("lru", 5000)}})
			}
			b.ReportMetric(float64(b.N)*requests/b.Elapsed().Seconds(), "requests/s")
		})
	}
}
