package serve

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// heldSubjects counts, by hash, the subjects that routers may hold. Only the loop
// changes it, but any goroutine may look. A collision costs a needless signature.
type heldSubjects struct {
	seed   maphash.Seed
	counts []atomic.Int32
}

func newHeldSubjects(size int) heldSubjects {
	return heldSubjects{maphash.MakeSeed(), make([]atomic.Int32, size)}
}

func (h heldSubjects) count(subject ndn.Name) *atomic.Int32 {
	return &h.counts[maphash.Bytes(h.seed, subject)%uint64(len(h.counts))]
}

func (h heldSubjects) add(subject ndn.Name)          { h.count(subject).Add(1) }
func (h heldSubjects) remove(subject ndn.Name)       { h.count(subject).Add(-1) }
func (h heldSubjects) mayHave(subject ndn.Name) bool { return h.count(subject).Load() > 0 }
