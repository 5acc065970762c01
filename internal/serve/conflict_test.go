package serve

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func TestOneOfManyConditionalWritersWins(t *testing.T) {
	o := start(t, Config{})
	var current uint64
	for range 10 {
		var (
			writers       sync.WaitGroup
			winners, next atomic.Uint64
		)
		for range 8 {
			writers.Go(func() {
				switch result, err := o.writer.Put(t.Context(), today, strings.NewReader("x"), writeapi.IfVersion(current)); {
				case err == nil:
					winners.Add(1)
					next.Store(result.Version)
				case !errors.Is(err, writeapi.ErrConflict):
					t.Error(err)
				case o.head(today).Version <= current:
					t.Error("a writer was refused before the winner could be seen")
				}
			})
		}
		if writers.Wait(); winners.Load() != 1 {
			t.Fatalf("%d writers replaced version %d", winners.Load(), current)
		}
		current = next.Load()
	}
	_, err := o.writer.Put(t.Context(), today, rand.NewChaCha8([32]byte{}), writeapi.IfVersion(0)) // endless
	wantStatus(t, err, http.StatusPreconditionFailed, "is at version")
	_, err = o.writer.Delete(t.Context(), today, writeapi.IfVersion(current))
	check(t, err)
	_, err = o.writer.Delete(t.Context(), today, writeapi.IfVersion(current))
	wantStatus(t, err, http.StatusPreconditionFailed, "does not exist")
}

func TestAnUnfinishedWriteWinsButIsNotToldOf(t *testing.T) {
	dir, old := afterLeases(t, time.Hour)
	o := start(t, Config{Dir: dir})
	gone, leave := context.WithCancel(t.Context())
	leave()
	_, _ = o.Put(gone, today, strings.NewReader("winner"), -1)
	eventually(t, "the write has begun", func() bool { return o.unfinished() == 1 })
	for range 2 { // in this life and the next
		brief, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		_, err := o.Put(brief, today, strings.NewReader("loser"), -1, writeapi.IfVersion(old))
		cancel()
		if err == nil || errors.Is(err, writeapi.ErrConflict) {
			t.Fatalf("got %v while readers still see the old version", err)
		}
		o.stop()
		o = start(t, Config{Dir: dir})
		if stored := string(o.head(today).Content); stored != "winner" {
			t.Fatalf("the store holds %q", stored)
		}
	}
}

func TestTheLargestHeadFitsAPacket(t *testing.T) {
	long := ndn.Name(nil).Append(ndn.ComponentGeneric, make([]byte, MaxPrefixSize-2))
	object := store.Object{
		Name: long.Append(ndn.ComponentGeneric, make([]byte, MaxNameSize-len(long)-4)), Version: math.MaxUint64,
		Content: store.Content{Size: store.MaxObjectSize, MediaType: strings.Repeat("x", ndn.MaxMediaTypeSize)},
	}
	o := start(t, Config{})
	var p ndn.Packet
	check(t, new(ndn.Pool).Decode(newPackets(long, o.store, 365*24*time.Hour).sign(subject{object: object.Name}, object, 0, pattern(store.SegmentSize)), &p))
	if string(p.MediaType()) != object.MediaType {
		t.Errorf("the media type is %q", p.MediaType())
	}
	p.Token, p.Detail = ndn.NumberedToken(1), make([]byte, ndn.MaxDetailSize)
	p.Promise, p.Op, p.Flags, p.Hops, p.Have, p.Lane = 1, 1, ndn.FromCache, 1, math.MaxUint64, 1
	p.Trail = ndn.Trail{Routers: 1}
	frame, err := ndn.AppendPacket(nil, &p)
	const longerToken = 32 - 8
	if err != nil || len(frame)+longerToken > ndn.MaxPacketSize {
		t.Errorf("a frame of %d bytes: %v", len(frame), err)
	}
}
