package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"go.etcd.io/bbolt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var (
	prefix = ndn.MustParseName("/news")
	nameA  = ndn.MustParseName("/news/a")
	nameB  = ndn.MustParseName("/news/a/b")
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open returns a store that is closed at the test's end, unless the test has closed it.
func open(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir, prefix)
	check(t, err)
	t.Cleanup(func() {
		if !s.closed {
			check(t, s.Close())
		}
	})
	return s
}

func pattern(size int) []byte {
	content := make([]byte, size)
	for i := range content {
		content[i] = byte((i + size) % 251)
	}
	return content
}

// write puts content, or deletes if it is nil.
func write(t testing.TB, s *Store, name ndn.Name, content []byte) (version uint64) {
	t.Helper()
	result := make(chan error, 1)
	done := func(o Object, err error) { version = o.Version; result <- err }
	if content == nil {
		s.Delete(name, nil, done)
	} else {
		uploaded, err := s.Upload(bytes.NewReader(content))
		check(t, err)
		s.Put(name, uploaded, nil, done)
	}
	check(t, <-result)
	return version
}

// read returns nil content for a missing object.
func read(t testing.TB, s *Store, name ndn.Name, limit uint64) (version uint64, content []byte) {
	t.Helper()
	o, err := s.Newest(name, limit)
	check(t, err)
	if o.Missing {
		return o.Version, nil
	}
	content = []byte{}
	for i := range o.Segments() {
		segment, err := s.Segment(o.Content, i)
		check(t, err)
		content = append(content, segment...)
	}
	return o.Version, content
}

func blobs(t *testing.T, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, blobFolder, "*"))
	check(t, err)
	return paths
}

func count(t *testing.T, s *Store, bucket string) (n int) {
	t.Helper()
	check(t, s.view(func(tx tables) error { n = tx.bucket(bucket).Stats().KeyN; return nil }))
	return n
}

func never(uint64) bool { return false }

func TestSegmentsAreThoseOfTheWire(t *testing.T) {
	if SegmentSize != ndn.MaxContentSize {
		t.Fatal("a new segment size needs a new format")
	}
}

// The twin keeps every version for ever. The store must agree with it on all that collection may not take.
func TestAgreesWithAListOfAllWrites(t *testing.T) {
	type written struct {
		name    ndn.Name
		version uint64
		content []byte
	}
	names := []ndn.Name{prefix, nameA, nameB, ndn.MustParseName("/news/a%00")}
	sizes := []int{0, 1, SegmentSize - 1, SegmentSize, SegmentSize + 1, 2 * SegmentSize, 3*SegmentSize + 5}
	for seed := range uint64(6) {
		random, dir := rand.New(rand.NewPCG(seed, 0)), t.TempDir()
		s := open(t, dir)
		var history []written
		var horizon, pinned uint64
		for step := range 80 {
			w := written{name: names[random.IntN(len(names))]}
			if random.IntN(3) > 0 {
				w.content = pattern(sizes[random.IntN(len(sizes))])
			}
			w.version = write(t, s, w.name, w.content)
			history = append(history, w)
			switch random.IntN(10) {
			case 0:
				check(t, s.Close())
				s = open(t, dir)
			case 1:
				pinned = w.version
			case 2, 3, 4:
				horizon = max(horizon, history[random.IntN(len(history))].version)
				check(t, s.Collect(horizon, func(v uint64) bool { return v == pinned }))
			}
			for i, w := range history {
				next := slices.IndexFunc(history[i+1:], func(later written) bool { return later.name.Equal(w.name) })
				limit := uint64(math.MaxUint64)
				if next >= 0 {
					limit = history[i+1+next].version - 1
				}
				if limit < horizon && (w.version != pinned || w.content == nil) {
					continue
				}
				version, content := read(t, s, w.name, limit)
				if (content == nil) != (w.content == nil) || !bytes.Equal(content, w.content) ||
					version < w.version || version > w.version && (content != nil || version > horizon) {
					t.Fatalf("seed %d, step %d: %v is version %d of %d bytes, want %d of %d", seed, step, w.name, version, len(content), w.version, len(w.content))
				}
			}
		}
		for _, name := range names {
			horizon = write(t, s, name, nil)
		}
		check(t, s.Collect(horizon, never))
		if left := count(t, s, bucketVersions) + count(t, s, bucketRetired) + count(t, s, bucketBlobs) + len(blobs(t, dir)); left != 0 {
			t.Fatalf("seed %d: %d records and files outlive their objects", seed, left)
		}
	}
}

func TestVersionsFollowTheClockButNeverGoBack(t *testing.T) {
	dir, now := t.TempDir(), time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC)
	s := open(t, dir)
	s.clock = func() time.Time { return now }
	first := write(t, s, nameA, pattern(1))
	if first != uint64(now.UnixMicro()) {
		t.Fatalf("version %d is not the clock's %d", first, now.UnixMicro())
	}
	now = time.Unix(-1, 0)
	deleted := write(t, s, nameA, nil)
	check(t, s.Collect(deleted, never))
	check(t, s.Close())
	if last := write(t, open(t, dir), nameA, pattern(1)); deleted != first+1 || last != first+2 {
		t.Fatalf("versions %d, %d, %d", first, deleted, last)
	}
}

func TestWritesThatWaitShareACommit(t *testing.T) {
	s := open(t, t.TempDir())
	commits, entered, gate := 0, make(chan struct{}), make(chan struct{})
	s.clock = func() time.Time {
		if commits++; commits == 1 {
			close(entered)
			<-gate
		}
		return time.Now()
	}
	var versions []uint64
	for i := range 100 {
		s.Delete(nameA, nil, func(o Object, _ error) { versions = append(versions, o.Version) })
		if i == 0 {
			<-entered
		}
	}
	read(t, s, nameA, math.MaxUint64) // a reader does not wait for the commit
	close(gate)
	check(t, s.Close())
	if commits != 2 || !slices.IsSorted(versions) || len(slices.Compact(versions)) != 100 {
		t.Fatalf("%d commits gave versions %v", commits, versions)
	}
}

func TestAnUnfinishedUploadBlocksNothingAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	r, w := io.Pipe()
	var upload sync.WaitGroup
	upload.Go(func() {
		if _, err := s.Upload(r); !errors.Is(err, ErrUpload) {
			t.Errorf("an upload that was cut short: %v", err)
		}
	})
	_, err := w.Write(pattern(100_000))
	check(t, err)
	write(t, s, nameA, pattern(1))
	w.CloseWithError(io.ErrUnexpectedEOF)
	upload.Wait()

	if _, err := s.Upload(iotest.ErrReader(io.ErrUnexpectedEOF)); !errors.Is(err, ErrUpload) {
		t.Errorf("a small upload that was cut short: %v", err)
	}
	s.maxSize = 20_000
	if _, err := s.Upload(bytes.NewReader(pattern(20_001))); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an upload past the limit: %v", err)
	}
	if left := blobs(t, dir); len(left) > 0 {
		t.Fatalf("failed uploads left %v", left)
	}

	_, err = s.Upload(bytes.NewReader(pattern(20_000))) // and never put, as after a crash
	check(t, err)
	check(t, s.Close())
	notOurs := filepath.Join(dir, blobFolder, "notes.txt")
	check(t, os.WriteFile(notOurs, nil, 0o600))
	open(t, dir)
	if left := blobs(t, dir); !slices.Equal(left, []string{notOurs}) {
		t.Fatalf("a restart left %v", left)
	}
}

func TestDiskUseLevelsOff(t *testing.T) {
	s := open(t, t.TempDir())
	var sizes []int64
	for round := range 30 {
		for i := range 300 {
			content, err := s.Upload(bytes.NewReader(pattern(1000)))
			check(t, err)
			name := ndn.MustParseName(fmt.Sprintf("/news/%d/%d", round, i))
			s.Put(name, content, nil, func(Object, error) {})
			s.Delete(name, nil, func(Object, error) {})
		}
		last := write(t, s, nameA, pattern(1))
		check(t, s.Collect(last, never))
		check(t, s.db.View(func(tx *bbolt.Tx) error { sizes = append(sizes, tx.Size()); return nil }))
	}
	if sizes[29] > 2*sizes[2] {
		t.Fatalf("the file keeps growing: %v", sizes)
	}
}

func TestStateAndKeyOutliveARestart(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	if s.Earlier() != (State{}) {
		t.Fatalf("a first start found %+v", s.Earlier())
	}
	want := State{Settled: write(t, s, nameA, pattern(1)), Version: write(t, s, nameB, nil), Lease: time.Minute}
	check(t, s.SaveLease(want.Lease))
	s.Settle(want.Settled)
	if _, err := Open(dir, prefix); !errors.Is(err, ErrInUse) {
		t.Fatalf("a second store: %v", err)
	}
	check(t, s.Close())
	check(t, os.Remove(filepath.Join(dir, publicKeyFile)))

	again := open(t, dir)
	if again.Earlier() != want || !again.Key().Equal(s.Key()) {
		t.Fatalf("found %+v, want %+v and the same key", again.Earlier(), want)
	}
	if text, _ := os.ReadFile(filepath.Join(dir, publicKeyFile)); !strings.Contains(string(text), "BEGIN PUBLIC KEY") {
		t.Errorf("the public key is %q", text)
	}
	if file, _ := os.Stat(filepath.Join(dir, privateKeyFile)); os.PathSeparator == '/' && file.Mode().Perm() != 0o600 {
		t.Errorf("the private key has mode %v", file.Mode())
	}
}

func TestEpochsNeverGoBack(t *testing.T) {
	dir := t.TempDir()
	for _, life := range []struct{ clock, want int64 }{{1000, 1000}, {1000, 1001}, {-5, 1002}, {2000, 2000}} {
		s := open(t, dir)
		s.clock = func() time.Time { return time.Unix(life.clock, 0) }
		if got, err := s.NextEpoch(); err != nil || got != uint64(life.want) {
			t.Errorf("at %d s: epoch %d, %v; want %d", life.clock, got, err, life.want)
		}
		check(t, s.Close())
	}
}
