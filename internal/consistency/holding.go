package consistency

import (
	"iter"
	"slices"
)

// holding is who may hold an object, in the order they were last given it.
type holding struct {
	// first has no channel if there is no mark. Most objects have only that one, which then costs no cache miss.
	first    mark
	others   *[]mark
	recalled bool
}

// mark stays until an update has settled that left nothing on its channel. A second
// update meanwhile goes to the same holders, so it need not wait for the first.
type mark struct {
	channel *channel
	// givenAfter is the last update sent on the channel when the object was last given.
	givenAfter uint64
}

func (h *holding) isBare() bool { return h.first.channel == nil }

func (h *holding) marks() iter.Seq[mark] {
	return func(yield func(mark) bool) {
		if h.isBare() || !yield(h.first) || h.others == nil {
			return
		}
		for _, m := range *h.others {
			if !yield(m) {
				return
			}
		}
	}
}

func (h *holding) mark(c *channel) {
	*c.marks++
	if h.isBare() {
		h.first = mark{c, c.sent}
		return
	}
	if h.others == nil {
		h.others = new([]mark)
	}
	*h.others = append(*h.others, mark{c, c.sent})
}

func (h *holding) unmark(gone func(mark) bool) {
	goes := func(m mark) bool {
		if !gone(m) {
			return false
		}
		*m.channel.marks--
		return true
	}
	if !h.isBare() && goes(h.first) {
		h.first = mark{}
	}
	if h.others == nil {
		return
	}
	others := slices.DeleteFunc(*h.others, goes)
	if h.isBare() && len(others) > 0 {
		h.first = others[0]
		others = slices.Delete(others, 0, 1)
	}
	*h.others = others
}
