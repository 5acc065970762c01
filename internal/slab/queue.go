package slab

// Queue orders handles from oldest to newest. The zero value is empty.
type Queue struct {
	// links[0] closes the ring.
	links []link
	size  int
}

type link struct{ older, newer Handle }

// Len is the number of handles in the queue.
func (q *Queue) Len() int { return q.size }

// Oldest returns the handle at the front, or zero.
func (q *Queue) Oldest() Handle {
	if q.size == 0 {
		return 0
	}
	return q.links[0].newer
}

// Newer returns the handle behind h, or zero.
func (q *Queue) Newer(h Handle) Handle { return q.links[h].newer }

// Push adds h, which is not in the queue, as the newest.
func (q *Queue) Push(h Handle) {
	if int(h) >= len(q.links) {
		q.links = extend(q.links, h)
	}
	links := q.links
	newest := links[0].older
	links[h] = link{older: newest}
	links[newest].newer, links[0].older = h, h
	q.size++
}

// Remove takes out h, which is in the queue.
func (q *Queue) Remove(h Handle) {
	links := q.links
	l := links[h]
	links[l.older].newer, links[l.newer].older = l.newer, l.older
	q.size--
}

// Renew makes h, which is in the queue, the newest.
func (q *Queue) Renew(h Handle) {
	links := q.links
	l, ends := &links[h], &links[0]
	links[l.older].newer, links[l.newer].older = l.newer, l.older
	l.older, l.newer = ends.older, 0
	links[ends.older].newer, ends.older = h, h
}
