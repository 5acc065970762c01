package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// fifo evicts the entry that came first.
type fifo struct {
	oblivious
	queue slab.Queue
}

func newFIFO(Config) Policy { return &fifo{} }

func (f *fifo) Insert(entry slab.Handle, _ *Item) { f.queue.Push(entry) }
func (f *fifo) Touch(slab.Handle)                 {}
func (f *fifo) Remove(entry slab.Handle)          { f.queue.Remove(entry) }

func (f *fifo) Evict() slab.Handle {
	oldest := f.queue.Oldest()
	f.queue.Remove(oldest)
	return oldest
}

// A queued policy puts a newcomer at the back of one queue, and evicts from its front.
type queued interface{ order() *slab.Queue }

func (f *fifo) order() *slab.Queue { return &f.queue }
