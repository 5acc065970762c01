package client

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// long is well beyond what a transfer fetches ahead of its reader.
const long = 4 * readAhead * testSegmentSize

func getAll(ctx context.Context, c *Client) ([]byte, error) {
	body, err := c.Get(ctx, object)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	return io.ReadAll(body)
}

func mustGet(t *testing.T, c *Client) *Body {
	t.Helper()
	body, err := c.Get(t.Context(), object)
	if err != nil {
		t.Fatal(err)
	}
	return body
}

func socketURI(t *testing.T) string {
	folder, err := os.MkdirTemp("", "client") // t.TempDir is too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(folder) })
	return "unix://" + filepath.Join(folder, "s")
}

func TestEveryRangeOfEverySize(t *testing.T) {
	edges := []int64{0, 1, 99, 100, 101, 200, 250, 1000, ToEnd}
	for _, size := range []int64{0, 1, 100, 101, 200, 250} {
		content := randomBytes(int(size))
		c := (&producer{content: content}).dial(t, Options{})
		head, err := c.Head(t.Context(), object)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := c.Size(t.Context(), head); got != size || err != nil {
			t.Errorf("size %d, %v; want %d", got, err, size)
		}
		for _, offset := range edges {
			for _, length := range edges {
				want := content[min(offset, size):]
				body, err := c.Open(t.Context(), head, offset, length)
				if err == nil {
					err = errors.Join(iotest.TestReader(body, want[:min(length, int64(len(want)))]), body.Close())
				}
				if err != nil {
					t.Errorf("%d bytes from %d of %d: %v", length, offset, size, err)
				}
			}
		}
	}
}

func TestConcurrentReadsShareALossyConnection(t *testing.T) {
	t.Parallel()
	for _, noTokens := range []bool{false, true} {
		p := &producer{content: randomBytes(30_000), noTokens: noTokens}
		p.ignores = func(interest *ndn.Packet) bool { return !interest.AsksForHead() && p.interests%97 == 0 }
		c := p.dial(t, Options{})
		var readers sync.WaitGroup
		for range 20 {
			readers.Go(func() {
				if got, err := getAll(t.Context(), c); err != nil || !bytes.Equal(got, p.content) {
					t.Errorf("got %d bytes, %v", len(got), err)
				}
			})
		}
		readers.Wait()
	}
}

func TestEachFailureHasItsError(t *testing.T) {
	always := func(*ndn.Packet) bool { return true }
	segments := func(interest *ndn.Packet) bool { return !interest.AsksForHead() }
	signer := ndn.NewEd25519Signer(object, testKey)
	forge := func(forged uint64) func(uint64, *ndn.DataFields) ndn.Signer {
		return func(segment uint64, _ *ndn.DataFields) ndn.Signer {
			if segment == forged {
				return ndn.NewEd25519Signer(object, ed25519.NewKeyFromSeed(randomBytes(ed25519.SeedSize)))
			}
			return signer
		}
	}
	spoil := func(spoilt uint64, change func(*ndn.DataFields)) func(uint64, *ndn.DataFields) ndn.Signer {
		return func(segment uint64, fields *ndn.DataFields) ndn.Signer {
			if segment == spoilt {
				change(fields)
			}
			return signer
		}
	}
	content, trust := randomBytes(1000), Options{Trust: testKey.Public().(ed25519.PublicKey)}
	impatient, endless := Options{Timeout: time.Second}, ndn.NumberComponent(ndn.ComponentSegment, 1<<64-1)
	for name, test := range map[string]struct {
		producer *producer
		options  Options
		want     error
	}{
		"missing":         {&producer{}, Options{}, ErrNotFound},
		"no route":        {&producer{refuses: always}, Options{}, ErrNoRoute},
		"silent":          {&producer{ignores: always}, impatient, ErrTimeout},
		"silent segments": {&producer{content: content, ignores: segments}, impatient, ErrTimeout},
		"only a head":     {&producer{content: content, refuses: segments}, impatient, ErrNoRoute},
		"well signed":     {&producer{content: content, alter: forge(99)}, trust, nil},
		"unsigned":        {&producer{content: content}, trust, ErrUntrusted},
		"forged absence":  {&producer{alter: forge(0)}, trust, ErrUntrusted},
		"forged segment":  {&producer{content: content, alter: forge(7)}, trust, ErrUntrusted},
		"no last segment": {&producer{content: content, alter: spoil(0, func(f *ndn.DataFields) { f.FinalBlock = nil })}, trust, ErrMalformed},
		"endless":         {&producer{content: content, alter: spoil(0, func(f *ndn.DataFields) { f.FinalBlock = &endless })}, trust, ErrMalformed},
		"short segment":   {&producer{content: content, alter: spoil(3, func(f *ndn.DataFields) { f.Content = f.Content[1:] })}, trust, ErrMalformed},
	} {
		c := test.producer.dial(t, test.options)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := getAll(t.Context(), c); !errors.Is(err, test.want) {
				t.Errorf("got %v, want %v", err, test.want)
			}
		})
	}
}

func TestDialNamesTheSocketWhereNothingListens(t *testing.T) {
	t.Parallel()
	_, err := Dial(t.Context(), daemon.Endpoint{URI: socketURI(t)}, Options{Timeout: time.Hour})
	if !errors.Is(err, ErrNotConnected) || !bytes.Contains([]byte(err.Error()), []byte("dial unix")) {
		t.Errorf("got %v", err)
	}
}

func TestGetStartsAgainIfItsVersionGoesBeforeTheFirstByte(t *testing.T) {
	p := &producer{version: 1, content: randomBytes(1000)}
	replacement := randomBytes(500)
	p.ignores = func(interest *ndn.Packet) bool {
		if !interest.AsksForHead() {
			p.version, p.content = 2, replacement
		}
		return false
	}
	body := mustGet(t, p.dial(t, Options{}))
	if got, err := io.ReadAll(body); body.Version != 2 || err != nil || !bytes.Equal(got, replacement) {
		t.Errorf("got %d bytes of version %d, %v", len(got), body.Version, err)
	}
}

func TestABodyNeverMixesVersions(t *testing.T) {
	t.Parallel()
	old := randomBytes(long)
	p := &producer{version: 1, content: old}
	body := mustGet(t, p.dial(t, Options{}))
	p.do(func() { p.version, p.content = 2, randomBytes(long+1) })
	if got, err := io.ReadAll(body); !errors.Is(err, ErrGone) || !bytes.HasPrefix(old, got) {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
}

func TestABodyOutlivesARestartOfTheFirstHop(t *testing.T) {
	t.Parallel()
	uri, content := socketURI(t), randomBytes(long)
	p := (&producer{content: content}).start(t, uri)
	body := mustGet(t, p.dial(t, Options{}))
	p.driver.Close()
	var reader sync.WaitGroup
	reader.Go(func() {
		if got, err := io.ReadAll(body); err != nil || !bytes.Equal(got, content) {
			t.Errorf("got %d bytes, %v", len(got), err)
		}
	})
	time.Sleep(refusalGrace + 3*maxPause)
	(&producer{content: content}).start(t, uri)
	reader.Wait()
}

func TestClosingEndsABlockedRead(t *testing.T) {
	for name, closeIt := range map[string]func(*Client, *Body){
		"body":   func(_ *Client, body *Body) { body.Close() },
		"client": func(c *Client, _ *Body) { c.Close() },
	} {
		p := &producer{content: randomBytes(long)}
		p.ignores = func(*ndn.Packet) bool { return p.interests > 5 }
		c := p.dial(t, Options{Timeout: time.Hour})
		body := mustGet(t, c)
		time.AfterFunc(20*ms, func() { closeIt(c, body) })
		if _, err := io.ReadAll(body); !errors.Is(err, ErrClosed) {
			t.Errorf("closing the %s: got %v", name, err)
		}
	}
}

func TestWatchOutlivesAnOutageAndNeverGoesBack(t *testing.T) {
	t.Parallel()
	p := &producer{version: 5, content: []byte("a")}
	c := p.dial(t, Options{})
	next, stop := iter.Pull2(c.Watch(t.Context(), object, MinInterval))
	defer stop()
	expect := func(version uint64, missing bool, want error) {
		t.Helper()
		head, err, _ := next()
		if !errors.Is(err, want) || err == nil && (head.Version != version || head.Missing != missing) {
			t.Fatalf("got %+v, %v; want version %d, %v", head, err, version, want)
		}
	}
	expect(5, false, nil)
	p.do(func() { p.refuses = func(*ndn.Packet) bool { return true } })
	expect(0, false, ErrNoRoute)
	p.do(func() {
		polls := []uint64{4, 5, 3, 6}
		p.refuses = func(*ndn.Packet) bool {
			if len(polls) > 0 {
				p.version, polls = polls[0], polls[1:]
			}
			return false
		}
	})
	expect(6, false, nil)
	p.do(func() { p.version, p.content = 7, nil })
	expect(7, true, nil)
	c.Close()
	expect(0, false, ErrClosed)
}
