//go:build unix

package serve

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

const (
	envDir       = "FRESHET_TEST_ORIGIN"
	envRouter    = "FRESHET_TEST_ROUTER"
	envSmallDisk = "FRESHET_TEST_SMALL_DISK"
	smallDisk    = 3 << 20
)

func TestMain(m *testing.M) {
	if dir := os.Getenv(envDir); dir != "" {
		runChild(dir)
		return
	}
	m.Run()
}

// runChild is an origin that lasts as long as its standard input.
func runChild(dir string) {
	if os.Getenv(envSmallDisk) != "" {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: smallDisk, Max: smallDisk}); err != nil {
			log.Fatal(err)
		}
	}
	config := Config{Prefix: prefix, Dir: dir, Router: daemon.Endpoint{URI: os.Getenv(envRouter)}, Lease: consistency.MinLease, Retain: MinRetain}
	if _, err := Start(config); err != nil {
		log.Fatal(err)
	}
	fmt.Println("ready")
	_, _ = io.Copy(io.Discard, os.Stdin)
}

func startChild(t *testing.T, dir string, router daemon.Endpoint, env ...string) (kill func()) {
	t.Helper()
	cmd := exec.Command(os.Args[0])
	cmd.Env, cmd.Stderr = append(os.Environ(), append(env, envDir+"="+dir, envRouter+"="+router.URI)...), os.Stderr
	_, err := cmd.StdinPipe()
	check(t, err)
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	t.Cleanup(kill)
	if _, err := bufio.NewReader(stdout).ReadString('\n'); err != nil {
		t.Fatalf("the origin did not start: %v", err)
	}
	return kill
}

// stored returns nil content for a missing object.
func stored(t *testing.T, s *store.Store, name ndn.Name) (version uint64, content []byte) {
	t.Helper()
	o, err := s.Newest(name, math.MaxUint64)
	check(t, err)
	for i := uint64(0); !o.Missing && i < o.Segments(); i++ {
		segment, err := s.Segment(o.Content, i)
		check(t, err)
		content = append(content, segment...)
	}
	return o.Version, content
}

// ledger is one writer's knowledge of one name. Nil content is a deletion.
type ledger struct {
	name      ndn.Name
	version   uint64
	content   []byte
	attempted []byte
}

func (l *ledger) writeUntilFailure(t *testing.T, dir string, random *rand.Rand, acknowledged *atomic.Int64) {
	writer := newWriter(t, dir)
	defer writer.Close()
	for {
		var result writeapi.Result
		var err error
		if random.IntN(8) == 0 {
			l.attempted = nil
			result, err = writer.Delete(t.Context(), l.name)
		} else {
			l.attempted = fmt.Append(pattern([]int{10, 1000, 5000, 100_000}[random.IntN(4)]), random.Uint64())
			result, err = writer.Put(t.Context(), l.name, bytes.NewReader(l.attempted))
		}
		if err != nil {
			return
		}
		if result.Version <= l.version {
			t.Errorf("%v: version %d came after %d", l.name, result.Version, l.version)
		}
		l.version, l.content = result.Version, l.attempted
		acknowledged.Add(1)
	}
}

func TestNoAcknowledgedWriteIsLostToAKill(t *testing.T) {
	kills := 200
	if testing.Short() {
		kills = 15
	}
	dir, router := t.TempDir(), newSocket(t)
	ledgers := make([]ledger, 8)
	for i := range ledgers {
		ledgers[i].name = ndn.MustParseName(fmt.Sprint("/news/", i))
	}
	var acknowledged atomic.Int64
	for round := range kills {
		kill := startChild(t, dir, router)
		enough := acknowledged.Load() + 1 + rand.Int64N(40)
		var writers sync.WaitGroup
		for i := range ledgers {
			writers.Go(func() {
				ledgers[i].writeUntilFailure(t, dir, rand.New(rand.NewPCG(uint64(round), uint64(i))), &acknowledged)
			})
		}
		eventually(t, "writes are acknowledged", func() bool { return acknowledged.Load() >= enough })
		kill()
		writers.Wait()

		s, err := store.Open(dir, prefix)
		check(t, err)
		for i := range ledgers {
			l := &ledgers[i]
			version, content := stored(t, s, l.name)
			kept := bytes.Equal(content, l.content) && (version == l.version || content == nil && version > l.version)
			if !kept && (version <= l.version || !bytes.Equal(content, l.attempted)) {
				t.Fatalf("kill %d: %v is version %d of %d bytes; version %d of %d was acknowledged", round, l.name, version, len(content), l.version, len(l.content))
			}
			l.version, l.content = version, content
		}
		check(t, s.Close())
	}
	t.Logf("%d writes were acknowledged over %d kills", acknowledged.Load(), kills)
}

func TestAFullDiskFailsThePutAndHarmsNothing(t *testing.T) {
	dir, router := t.TempDir(), newSocket(t)
	startRouter(t, router)
	kill := startChild(t, dir, router, envSmallDisk+"=1")
	writer := newWriter(t, dir)
	put := func(name ndn.Name, size int) error {
		_, err := writer.Put(t.Context(), name, bytes.NewReader(pattern(size)))
		return err
	}
	wantFailure := func(err error) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), "could not store the write") {
			t.Fatalf("a put on a full disk: %v", err)
		}
	}
	numbered := func(i int) ndn.Name { return ndn.MustParseName(fmt.Sprint("/news/", i)) }

	check(t, put(today, 100))
	wantFailure(put(today, 2*smallDisk))
	if files, _ := filepath.Glob(filepath.Join(dir, "blobs", "*")); len(files) > 0 {
		t.Errorf("the failed put left %v", files)
	}
	fitted := 0
	var err error
	for ; fitted < smallDisk/store.SegmentSize; fitted++ {
		if err = put(numbered(fitted), store.SegmentSize); err != nil {
			break
		}
	}
	wantFailure(err)
	if content, err := get(t, dial(t, router), today); !bytes.Equal(content, pattern(100)) {
		t.Fatalf("reading from a full disk: %v", err)
	}
	kill()

	o := start(t, Config{Dir: dir})
	for i := range fitted + 1 {
		if _, content := stored(t, o.store, numbered(i)); bytes.Equal(content, pattern(store.SegmentSize)) != (i < fitted) {
			t.Fatalf("object %d, of %d that fitted, has %d bytes", i, fitted, len(content))
		}
	}
	o.put(today, pattern(2*smallDisk))
}
