package consistency_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
)

const (
	term = consistency.DefaultLease
	// longestWrite is the guarantee on a fork: a round trip to an edge, and a lease term.
	longestWrite = 4*hop + term
)

// stage is a fork under strict that judges every read and write made through it.
type stage struct {
	*fork
	t      *testing.T
	reads  []*rig.Read
	writes []*rig.Write
}

// newStage starts with "hot" and "cold" cached under lease at both edges and in the middle.
func newStage(t *testing.T) *stage {
	s := &stage{fork: newFork(t, "strict", 10, 10), t: t}
	for _, object := range []string{"hot", "cold"} {
		s.expectRead(s.a, object, "v1 miss")
		s.expectRead(s.b, object, "v1 hit")
	}
	t.Cleanup(s.judge)
	return s
}

// both runs a race with an object that is pushed, and with one that is removed.
func both(t *testing.T, race func(s *stage, object string)) {
	for _, object := range []string{"hot", "cold"} {
		t.Run(object, func(t *testing.T) { race(newStage(t), object) })
	}
}

func (s *stage) get(client *rig.Client, object string) *rig.Read {
	s.reads = append(s.reads, client.Get(object))
	return s.reads[len(s.reads)-1]
}

func (s *stage) put(object string) *rig.Write {
	s.writes = append(s.writes, s.origin.Put(object))
	return s.writes[len(s.writes)-1]
}

func (s *stage) expectRead(client *rig.Client, object, want string) {
	s.t.Helper()
	read := s.get(client, object)
	s.RunFor(20 * hop)
	expect(s.t, fmt.Sprintf("%s reading %s at %v", client.Host.Name, object, read.Begun), outcome(read), want)
}

// hammer reads from both clients every millisecond, and returns how many of a's reads were hits.
func (s *stage) hammer(object string, span time.Duration) (hits int) {
	var fromA []*rig.Read
	for range span / hop {
		fromA = append(fromA, s.get(s.a, object))
		s.get(s.b, object)
		s.RunFor(hop)
	}
	for _, read := range fromA {
		if read.Hit {
			hits++
		}
	}
	return hits
}

// expectWait checks that a write completed, having taken between these times.
func (s *stage) expectWait(w *rig.Write, least, most time.Duration) {
	s.t.Helper()
	if took := w.Ended - w.Begun; !w.Done || took < least || took > most {
		s.t.Errorf("write of v%d: done %v after %v, want %v to %v", w.Version, w.Done, took, least, most)
	}
}

// judge checks linearizability directly, which is simple because versions are in the order of writes.
func (s *stage) judge() {
	for _, read := range s.reads {
		if read.Version == 0 {
			continue
		}
		for _, w := range s.writes {
			if w.Done && w.Ended < read.Begun && w.Version > read.Version && w.Name.Equal(read.Name) {
				s.t.Fatalf("a read begun at %v got v%d, but v%d was complete at %v", read.Begun, read.Version, w.Version, w.Ended)
			}
		}
		for _, other := range s.reads {
			if other.Version > read.Version && other.Ended < read.Begun && other.Name.Equal(read.Name) {
				s.t.Fatalf("a read begun at %v got v%d, but another had v%d at %v", read.Begun, read.Version, other.Version, other.Ended)
			}
		}
	}
}

func withOp(ops ...ndn.Op) func(*ndn.Packet) bool {
	return func(p *ndn.Packet) bool {
		for _, op := range ops {
			if p.Op == op {
				return true
			}
		}
		return false
	}
}

var (
	answers = withOp(ndn.OpNone)
	updates = withOp(ndn.OpPush, ndn.OpRemove)
)
