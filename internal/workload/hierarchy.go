package workload

// Limits of a Hierarchy. With an origin's prefix and the object's own number, a name has at most 32 components.
const (
	MaxDepth     = 30
	MaxBranching = 1_000_000_000
)

// Hierarchy files objects in directories. Origins take the objects in turn, and each
// fills its directories in order, so siblings have neighbouring numbers.
type Hierarchy struct {
	Objects, Origins uint64
	// Depth is the directories between an origin's prefix and an object. Zero is flat.
	Depth int
	// Branching is the children of a directory. An origin's prefix has as many as it needs.
	Branching uint64
}

// Directories fills path with the numbers of an object's directories, outermost first, and returns that part of it.
func (h *Hierarchy) Directories(path *[MaxDepth]uint64, object uint64) []uint64 {
	place := object / h.Origins
	for level := h.Depth - 1; level >= 0; level-- {
		place /= h.Branching
		if path[level] = place; level > 0 {
			path[level] %= h.Branching
		}
	}
	return path[:h.Depth]
}

// NextSibling is the object after this one in its directory, or the first after the last.
func (h *Hierarchy) NextSibling(object uint64) uint64 {
	among := object / h.Origins
	if h.Depth > 0 {
		among %= h.Branching
	}
	if next := object + h.Origins; next < h.Objects && (h.Depth == 0 || among+1 < h.Branching) {
		return next
	}
	return object - among*h.Origins
}

// InStrides has each consumer follow an object from draw with its next siblings, up to length objects
// in all and none twice. They take the place of the consumer's next draws, so the times stay the same.
func InStrides(draw func() Event, h Hierarchy, consumers, length int) func() Event {
	if length <= 1 {
		return draw
	}
	type stride struct {
		first, next uint64
		left        int
	}
	strides := make([]stride, consumers)
	return func() Event {
		e := draw()
		s := &strides[e.Consumer]
		if s.left == 0 || s.next == s.first {
			*s = stride{e.Object, e.Object, length}
		}
		e.Object, s.next = s.next, h.NextSibling(s.next)
		s.left--
		return e
	}
}
