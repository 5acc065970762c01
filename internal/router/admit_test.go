package router

import (
	"fmt"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
)

// sized gives the router Data from face 4, and returns how many copies it then withdrew.
func (b *bench) sized(name ndn.Name, size int, header ndn.Header) (withdrawn uint64) {
	p := &ndn.Packet{Message: b.pool.NewData(name, ndn.DataOptions{Size: size}), Header: header, Token: b.last[4].Token}
	b.Receive(b.now, 4, p, &b.out)
	p.Release()
	for _, s := range b.out.Sends {
		if s.Op == ndn.OpWithdraw {
			withdrawn++
		}
	}
	b.out.Reset()
	return withdrawn
}

func (b *bench) holding(copies int, bytes int64) {
	b.t.Helper()
	if got := b.Counters().Cached; got != copies || b.store.policy.Bytes() != bytes {
		b.t.Fatalf("%d copies of %d bytes, want %d of %d", got, b.store.policy.Bytes(), copies, bytes)
	}
}

func TestStoreKeepsWithinBothCapacities(t *testing.T) {
	for _, policy := range replacement.Names() {
		t.Run(policy, func(t *testing.T) {
			b := newBench(t, Config{CacheSize: 4, CacheBytes: 100, Replacement: policy}, "/=4")
			fetch := func(name string, size int) {
				b.on(1, "I "+name+" fresh", "4 I "+name)
				b.sized(ndn.MustParseName(name), size, ndn.Header{})
			}
			for i := range 5 {
				fetch(fmt.Sprint("/small/", i), 10)
			}
			b.holding(4, 40)
			fetch("/huge", 101)
			b.holding(4, 40)
			fetch("/large", 85)
			b.holding(2, 95)
			fetch("/large", 20)
			b.holding(2, 30)
			fetch("/large", 101)
			b.holding(1, 10)
		})
	}
}

func TestPushOfAnotherSizeEvictsAndTellsTheKeeper(t *testing.T) {
	for _, policy := range replacement.Names() {
		t.Run(policy, func(t *testing.T) {
			b := newBench(t, Config{CacheBytes: 100, Replacement: policy}, "/=4")
			for _, name := range []string{"/a", "/b", "/c"} {
				b.on(1, "I "+name+" prefix fresh", "4 I "+name)
				b.sized(ndn.MustParseName(name).AppendHead(1), 30, ndn.Header{Promise: ndn.Subscribed, Flags: ndn.Registered})
			}
			push := func(name string, version uint64, size int) uint64 {
				return b.sized(ndn.MustParseName(name).AppendHead(version), size, ndn.Header{Promise: ndn.Subscribed, Op: ndn.OpPush})
			}
			b.count("withdrawals for a version that fits", push("/c", 2, 40), 0)
			b.holding(3, 100)
			b.count("withdrawals for one larger than the cache", push("/c", 3, 101), 1)
			b.holding(2, 60)
			b.count("withdrawals for one that leaves room for no other", push("/b", 2, 80), 1)
			if c := b.Counters().Cached; c != 1 || b.store.policy.Bytes() > 100 {
				t.Errorf("%d copies of %d bytes", c, b.store.policy.Bytes())
			}
		})
	}
}

func TestStoreHitsWhereAReplayDoes(t *testing.T) {
	for _, policy := range replacement.Names() {
		b := newBench(t, Config{CacheSize: 10, Replacement: policy, Seed: 7}, "/=4")
		replay, _ := replacement.NewCache(policy, replacement.Config{Capacity: replacement.Capacity{Objects: 10}, Seed: 7})
		for i := range 1000 {
			name := fmt.Sprint("/", i*i%97%(1+i%31))
			if replay.Read(replacement.Item{Key: ndn.MustParseName(name).StableHash()}) {
				b.on(1, "I "+name, "1 D "+name)
			} else {
				b.fetch(name, "")
			}
		}
	}
}

func TestASubjectThatEndsLikeAHeadIsNotLeased(t *testing.T) {
	// Channel 1, no update yet, a prefix of 3 bytes, opening, with no lease so far and a term of 2^28 ns.
	terms := []byte{1, 0, 3, 1, 0, 0x80, 0x80, 0x80, 0x80, 1}
	for subject, want := range map[string]int{"/a/b": 1, "/a/v=1/seg=0": 0} {
		b := newBench(t, Config{CacheSize: 1}, "/a=4")
		b.on(1, "I "+subject+" prefix fresh", "4 I "+subject)
		head := b.packet(4, "D "+subject+"/v=2/seg=0 echo")
		head.Promise, head.Detail = ndn.Leased, terms
		b.Receive(0, 4, head, &b.out)
		head.Release()
		if b.out.Reset(); b.Counters().Cached != want || b.Counters().Satisfied != 1 {
			t.Errorf("%s: %+v, want %d cached", subject, b.Counters(), want)
		}
	}
}
