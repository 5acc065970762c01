package serve

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func dial(t *testing.T, at daemon.Endpoint) *client.Client {
	reader, err := client.Dial(t.Context(), at, client.Options{Timeout: patience})
	check(t, err)
	t.Cleanup(reader.Close)
	return reader
}

func get(t *testing.T, reader *client.Client, name ndn.Name) ([]byte, error) {
	body, err := reader.Get(t.Context(), name)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	return io.ReadAll(body)
}

func TestEachWriteIsReadAtOnceThroughARouter(t *testing.T) {
	at := newSocket(t)
	startRouter(t, at)
	o := start(t, Config{Router: at, Dir: filepath.Join(t.TempDir(), strings.Repeat("long", 50)), Renew: 10})
	o.waitRegistered()
	reader := dial(t, at)
	longest := slices.Clone(prefix).Append(ndn.ComponentGeneric, make([]byte, MaxNameSize-len(prefix)-4))
	for _, name := range []ndn.Name{today, longest, ndn.MustParseName("/news/a%2Fb%3F%20%25/.../..../9=x")} {
		for _, size := range []int{0, 1, store.SegmentSize, store.SegmentSize + 1, 1 << 20} {
			o.put(name, pattern(size))
			if content, err := get(t, reader, name); err != nil || !bytes.Equal(content, pattern(size)) {
				t.Fatalf("%v: read %d of %d bytes: %v", name, len(content), size, err)
			}
		}
		_, err := o.writer.Delete(t.Context(), name)
		check(t, err)
		if _, err := get(t, reader, name); !errors.Is(err, client.ErrNotFound) {
			t.Fatalf("%v after its deletion: %v", name, err)
		}
	}
}

func TestPackets(t *testing.T) {
	o := start(t, Config{})
	v := o.put(today, pattern(store.SegmentSize+1))
	expand := func(uri string) ndn.Name { return ndn.MustParseName(strings.ReplaceAll(uri, "N", fmt.Sprint(v))) }
	head, byPrefix, exact := ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true}, ndn.InterestOptions{CanBePrefix: true}, ndn.InterestOptions{}
	for _, c := range []struct {
		ask     string
		options ndn.InterestOptions
		want    string
	}{
		{"/news/today", head, "/news/today/v=N/seg=0"},
		{"/news/today", byPrefix, "/news/today/v=N/seg=0"},
		{"/news/today", exact, ""},
		{"/news/today/v=N", byPrefix, "/news/today/v=N/seg=0"},
		{"/news/today/v=N/seg=1", exact, "/news/today/v=N/seg=1"},
		{"/news/today/v=N/seg=2", exact, ""},
		{"/news/today/v=N0/seg=0", exact, ""},
		{"/news/today/seg=0", exact, ""},
		{"/news/today/32=metadata", head, "/news/today/32=metadata/v=N/seg=0"},
		{"/news/today/32=metadata/v=N/seg=1", exact, ""},
		{"/news/never", head, "/news/never/v=0/seg=0"},
		{"/news/never", byPrefix, ""},
	} {
		switch m := o.ask(expand(c.ask), c.options); {
		case m == nil && c.want == "":
		case m == nil || c.want == "" || !m.Name.Equal(expand(c.want)):
			t.Errorf("%s %+v: got %v, want %q", c.ask, c.options, m, c.want)
		case !m.VerifyEd25519(o.store.Key().Public().(ed25519.PublicKey)), (m.Freshness > 0) != m.IsVersioned(),
			(m.ContentType == ndn.ContentNack) != strings.Contains(c.ask, "never"):
			t.Errorf("%s: wrong signature, freshness or type in %+v", c.ask, m)
		}
	}
	if got, want := o.head(expand("/news/today/32=metadata")).Content, ndn.AppendElement(nil, ndn.TypeName, expand("/news/today/v=N")); !bytes.Equal(got, want) {
		t.Errorf("metadata %x, want %x", got, want)
	}
	if !bytes.Equal(o.head(today).Wire, o.segment(today, v, 0).Wire) {
		t.Error("the head is not segment 0")
	}
}

func wantStatus(t *testing.T, err error, status int, text string) {
	t.Helper()
	if refusal, ok := errors.AsType[*writeapi.Error](err); !ok || refusal.Status != status || !strings.Contains(refusal.Message, text) {
		t.Errorf("got %v, want status %d and %q", err, status, text)
	}
}

func TestRefusals(t *testing.T) {
	o := start(t, Config{})
	for uri, want := range map[string]string{
		"/newsroom": "not under this origin's prefix, /news", "/news/a/v=1": "holds v=1", "/news/seg=0/a": "holds seg=0",
		"/news/a/32=metadata": "holds 32=metadata", "/news/" + strings.Repeat("x", MaxNameSize): "at most 758 bytes",
	} {
		_, err := o.writer.Put(t.Context(), ndn.MustParseName(uri), rand.NewChaCha8([32]byte{})) // endless
		wantStatus(t, err, http.StatusBadRequest, want)
	}
	_, err := o.Put(t.Context(), today, nil, store.MaxObjectSize+1)
	wantStatus(t, err, http.StatusRequestEntityTooLarge, "at most 16 GiB")

	if _, err := Start(o.config); !errors.Is(err, store.ErrInUse) {
		t.Errorf("a second origin: %v", err)
	}
	o.writer.Close()
	o.put(today, nil) // the first still has its socket
}

// afterLeases makes a folder whose last origin may have left leases of a term running.
func afterLeases(t *testing.T, term time.Duration) (dir string, version uint64) {
	o := start(t, Config{Lease: term})
	version = o.put(today, []byte("old")) // a first start waits for nothing
	o.stop()
	return o.config.Dir, version
}

func TestAnUnfinishedWriteIsHiddenAndSurvivesARestart(t *testing.T) {
	dir, old := afterLeases(t, time.Hour)
	o := start(t, Config{Dir: dir, Lease: consistency.MinLease, Retain: MinRetain})
	result := make(chan error)
	go func() {
		_, err := o.Put(context.Background(), today, strings.NewReader("new"), -1)
		result <- err
	}()
	eventually(t, "the write has begun", func() bool { return o.unfinished() == 1 })
	stored, err := o.store.Newest(today, 1<<63)
	check(t, err)
	time.Sleep(5 * MinRetain) // lets sweeps run, which must neither settle nor collect
	if head := o.head(today); head.Version != old || string(head.Content) != "old" || o.segment(today, stored.Version, 0) != nil {
		t.Fatal("an unfinished write can be seen")
	}
	o.stop()
	wantStatus(t, <-result, http.StatusServiceUnavailable, "may or may not")

	o = start(t, Config{Dir: dir, Lease: consistency.MinLease})
	if restart := o.catalog.restart; restart.Settled < old || restart.Settled >= stored.Version || restart.Until < daemon.Now()+time.Hour-patience {
		t.Fatalf("restarted with %+v, between versions %d and %d", restart, old, stored.Version)
	}
	if o.head(today).Version != stored.Version || o.ask(today, ndn.InterestOptions{CanBePrefix: true}).Version != old {
		t.Fatal("the stored write must go to the core, which holds it back, and to nobody else")
	}
}

func TestALongerLeaseIsWaitedOutOnce(t *testing.T) {
	const term = 300 * time.Millisecond
	dir, _ := afterLeases(t, term)
	began := time.Now()
	o := start(t, Config{Dir: dir, Lease: consistency.MinLease})
	version := o.put(today, nil)
	if waited := time.Since(began); waited < term {
		t.Fatalf("a write completed after %v, while leases of %v could run", waited, term)
	}
	check(t, o.sweep(&retention{period: time.Hour}))
	o.stop()
	if got, want := start(t, Config{Dir: dir}).store.Earlier(), (store.State{Version: version, Settled: version, Lease: consistency.MinLease}); got != want {
		t.Fatalf("the next life found %+v, want %+v", got, want)
	}
}

func TestAWriterThatLeavesStrandsNothing(t *testing.T) {
	dir, old := afterLeases(t, 500*time.Millisecond)
	o := start(t, Config{Dir: dir})
	gone, leave := context.WithCancel(t.Context())
	leave()
	_, _ = o.Put(gone, today, strings.NewReader("new"), -1)
	eventually(t, "the write completes", func() bool { return o.head(today).Version > old && len(o.slots) == 0 })

	ctx, cancel := context.WithCancel(t.Context())
	stalled, feed := io.Pipe()
	defer feed.Close()
	go func() {
		_, _ = feed.Write(pattern(1 << 20))
		cancel()
	}()
	if _, err := o.writer.Put(ctx, today, stalled); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled upload: %v", err)
	}
	eventually(t, "the upload is dropped", func() bool { return len(o.slots) == 0 })
	if files, _ := filepath.Glob(filepath.Join(dir, "blobs", "*")); len(files) > 0 || string(o.head(today).Content) != "new" {
		t.Fatalf("the upload left %v, or took effect", files)
	}
}

func TestUnfinishedWritesAreBounded(t *testing.T) {
	dir, _ := afterLeases(t, time.Hour)
	o := start(t, Config{Dir: dir})
	gone, leave := context.WithCancel(t.Context())
	leave()
	for range MaxUnfinished {
		if _, err := o.Delete(gone, today); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	_, err := o.writer.Delete(t.Context(), today)
	wantStatus(t, err, http.StatusServiceUnavailable, "try again later")
}

func TestRetention(t *testing.T) {
	r := &retention{period: 10, lastRead: map[uint64]time.Duration{}}
	reading := map[uint64]struct{}{1: {}}
	for _, step := range []struct {
		now              time.Duration
		settled, horizon uint64
		read             map[uint64]struct{}
		inUse            bool
	}{{100, 2, 0, nil, false}, {109, 3, 0, reading, true}, {110, 3, 2, nil, true}, {118, 4, 2, reading, true}, {127, 4, 3, nil, true}, {128, 4, 4, nil, false}} {
		if r.advance(step.now, step.settled, step.read); r.horizon != step.horizon || r.inUse(1) != step.inUse {
			t.Fatalf("at %d: horizon %d, in use %v", step.now, r.horizon, r.inUse(1))
		}
	}
}

func TestAVersionIsKeptWhileItIsRead(t *testing.T) {
	o := start(t, Config{Retain: time.Second})
	other := ndn.MustParseName("/news/other")
	read, unread := o.put(today, pattern(20_000)), o.put(other, pattern(20_000))
	o.put(today, nil)
	o.put(other, nil)
	isStored := func(name ndn.Name, version uint64) bool {
		found, err := o.store.Newest(name, version)
		return err == nil && !found.Missing
	}
	eventually(t, "the unread version goes", func() bool {
		gone := !isStored(other, unread)
		if o.segment(today, read, 1) == nil {
			t.Fatal("a version was collected under its reader")
		}
		return gone
	})
	eventually(t, "the other goes too", func() bool { return !isStored(today, read) })
	if o.segment(today, read, 1) != nil {
		t.Fatal("a collected version is served")
	}
}

func TestFindsALateRouterAndARestartedOne(t *testing.T) {
	at := newSocket(t)
	o := start(t, Config{Router: at, Lease: 200 * time.Millisecond})
	for _, content := range []string{"before any router", "between routers"} {
		o.put(today, []byte(content))
		r := startRouter(t, at)
		if got, err := get(t, dial(t, at), today); string(got) != content {
			t.Fatalf("read %q, want %q: %v", got, content, err)
		}
		r.Close()
	}
}
