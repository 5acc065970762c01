package ndn

import (
	"reflect"
	"slices"
	"testing"
	"time"
	"unsafe"
)

func TestPoolReusesAMessageOnlyAfterItsLastRelease(t *testing.T) {
	var pool Pool
	name := MustParseName("/a/v=1/seg=0")
	first := pool.NewData(name, DataOptions{Size: 9}).Retain()
	first.Release()
	if pool.NewSignal(name) == first || pool.Live() != 2 {
		t.Fatalf("a held message was reused, or %d are live", pool.Live())
	}
	first.Release()
	reused := pool.NewSignal(MustParseName("/b"))
	if reused != first || reused.Size != 0 || reused.Version != 0 || reused.Name.String() != "/b" {
		t.Errorf("got %+v, want the first message, blank", reused)
	}
}

func TestReleasingTwicePanics(t *testing.T) {
	m := new(Pool).NewSignal(nil)
	m.Release()
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	m.Release()
}

func TestPoolBoundsIdleMemory(t *testing.T) {
	var pool Pool
	name := Name(nil).Append(ComponentGeneric, make([]byte, MaxNameSize-4))
	held := make([]*Message, 2*maxIdleBytes/MaxNameSize)
	for i := range held {
		held[i] = pool.NewSignal(name)
	}
	for _, m := range held {
		m.Release()
	}
	if pool.Live() != 0 || pool.idleBytes > maxIdleBytes+MaxPacketSize+bufferStep {
		t.Errorf("%d messages live, %d bytes idle", pool.Live(), pool.idleBytes)
	}
}

func TestOutboxHoldsMessagesUntilReset(t *testing.T) {
	var pool Pool
	var out Outbox
	name := MustParseName("/a")
	round := func() {
		m := pool.NewSignal(name)
		for face := range FaceID(40) {
			p := out.Add(face, m)
			if p.Detail != nil {
				t.Fatal("a new packet has an old header")
			}
			p.Detail = out.Keep(name, []byte{byte(face)})
		}
		m.Release()
		for i, send := range out.Sends {
			if send.Face != FaceID(i) || len(send.Detail) != len(name)+1 || send.Detail[len(name)] != byte(i) || pool.Live() != 1 {
				t.Fatalf("send %d is %+v", i, send)
			}
		}
		if out.Reset(); len(out.Sends) != 0 || pool.Live() != 0 {
			t.Fatal("Reset left something behind")
		}
	}
	round()
	wantNoAllocations(t, "a warm outbox", round)
}

func TestNumberedToken(t *testing.T) {
	token := NumberedToken(0xffff_0102_0304_0506)
	if n, ok := token.Number(); n != 0x0102_0304_0506 || !ok {
		t.Errorf("got %x, %v", n, ok)
	}
	if _, ok := new(Token).Number(); ok {
		t.Error("no token has a number")
	}
}

// One byte more would put every cached packet's Message in the allocator's next size class.
func TestMessageStaysSmall(t *testing.T) {
	if size := unsafe.Sizeof(Message{}); size > 240 {
		t.Errorf("a Message takes %d bytes", size)
	}
}

func TestNewHeadMatchesNewData(t *testing.T) {
	var pool Pool
	options := DataOptions{ContentType: ContentNack, Freshness: 1500 * time.Microsecond, Size: 7}
	for size := 40; size < 70; size++ {
		for _, version := range []uint64{0, 300, 1 << 63} {
			subject := Name(nil).Append(ComponentGeneric, make([]byte, size))
			got, want := *pool.NewHead(subject, version, options), *pool.NewData(slices.Clone(subject).AppendHead(version), options)
			if got.buffer, want.buffer = nil, nil; !reflect.DeepEqual(got, want) {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
	}
}
