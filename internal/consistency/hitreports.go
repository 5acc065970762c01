package consistency

import (
	"encoding/binary"
	"iter"
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// maxUnreported bounds the objects whose hits wait for a packet to one face. Hits on others go uncounted.
	maxUnreported = 4096
	// maxReportedName leaves room in a report for a name's length and its count.
	maxReportedName = ndn.MaxDetailSize - 2*binary.MaxVarintLen32
	// maxClaim bounds the hits that one report is believed for, on one object.
	maxClaim = 1 << 16
)

// HitReports holds the hits that a router has yet to tell origins of. Caches hide
// the most popular objects from an origin, so routers add their counts to packets
// that go upstream anyway. A report is a list of count, name length and name.
// The zero value is empty.
type HitReports struct {
	byFace map[ndn.FaceID]*unreported
	report []byte
}

type unreported struct {
	counts slab.Table[hitCount]
	order  slab.Queue
	// brought counts the objects by the face that first reported each. The router's own hits are not among them.
	brought map[ndn.FaceID]int
}

type hitCount struct {
	hits uint32
	from ndn.FaceID
}

// Add counts hits on an object whose origin lies beyond face.
func (r *HitReports) Add(face ndn.FaceID, subject ndn.Name, hash uint64, hits uint32) {
	r.add(face, subject, hash, hitCount{hits: hits})
}

// add lets a neighbour bring another object only while it has brought fewer than there is room for.
func (r *HitReports) add(face ndn.FaceID, subject ndn.Name, hash uint64, c hitCount) {
	u := r.byFace[face]
	if u == nil {
		if u = (&unreported{brought: map[ndn.FaceID]int{}}); r.byFace == nil {
			r.byFace = map[ndn.FaceID]*unreported{}
		}
		r.byFace[face] = u
	}
	if h := u.counts.Find(subject, hash); h != 0 {
		count := u.counts.At(h)
		count.hits += min(c.hits, math.MaxUint32-count.hits)
	} else if u.brought[c.from] < maxUnreported-u.counts.Len() && len(subject) <= maxReportedName {
		h = u.counts.Insert(subject, hash)
		if *u.counts.At(h) = c; c.from != 0 {
			u.brought[c.from]++
		}
		u.order.Push(h)
	}
}

// Relay takes over a report from downstream, since the packet that bore it may go no further.
func (r *HitReports) Relay(router Router, from ndn.FaceID, report []byte) {
	for subject, hits := range reported(report) {
		if face := router.NextHop(subject, from); face != 0 {
			r.add(face, subject, subject.Hash(), hitCount{min(hits, maxClaim), from})
		}
	}
}

// InUse reports whether a hit has ever been counted. Until then there is nothing to Take.
func (r *HitReports) InUse() bool { return r.byFace != nil }

// Take returns the oldest counts for a face that fit one packet, in out's memory.
func (r *HitReports) Take(face ndn.FaceID, out *ndn.Outbox) []byte {
	u := r.byFace[face]
	if u == nil {
		return nil
	}
	r.report = r.report[:0]
	for h := u.order.Oldest(); h != 0 && len(r.report)+len(u.counts.Name(h)) <= maxReportedName; h = u.order.Oldest() {
		name, c := u.counts.Name(h), u.counts.At(h)
		if u.brought[c.from] > 1 {
			u.brought[c.from]--
		} else {
			delete(u.brought, c.from)
		}
		r.report = binary.AppendUvarint(r.report, uint64(c.hits))
		r.report = append(binary.AppendUvarint(r.report, uint64(len(name))), name...)
		u.order.Remove(h)
		u.counts.Delete(h)
	}
	return out.Keep(r.report)
}

// Forget drops the counts for a face that has closed.
func (r *HitReports) Forget(face ndn.FaceID) { delete(r.byFace, face) }

// reported yields a report's names and counts, as far as it is well formed.
func reported(report []byte) iter.Seq2[ndn.Name, uint32] {
	return func(yield func(ndn.Name, uint32) bool) {
		for len(report) > 0 {
			hits, hitsSize := binary.Uvarint(report)
			if hitsSize <= 0 || hits > math.MaxUint32 {
				return
			}
			length, lengthSize := binary.Uvarint(report[hitsSize:])
			if lengthSize <= 0 || length > uint64(len(report)-hitsSize-lengthSize) {
				return
			}
			report = report[hitsSize+lengthSize:]
			name, err := ndn.DecodeName(report[:length])
			if report = report[length:]; err != nil || !yield(name, uint32(hits)) {
				return
			}
		}
	}
}
