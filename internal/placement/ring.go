package placement

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Limits on a ring.
const (
	MaxMembers = 4096
	MaxPoints  = 1024
)

// Ring is a consistent hash ring (Karger et al., 1997). A member's places follow from
// its name alone, so one that joins or leaves moves no names but its own share.
// It is immutable, and routers may share one. Its fields are exported for encoding.
type Ring struct {
	// Members is in the order of their lanes, and Points in that of their places.
	Members []Member
	Points  []Point
}

// Member is a router on a ring.
type Member struct {
	Lane   ndn.Lane
	Prefix ndn.Name
}

// Point is one place of a member, which it names by index.
type Point struct {
	Place  uint64
	Member int
}

// RouterPrefix is the name whose routes must lead to a member: /32=router/NAME.
func RouterPrefix(router string) ndn.Name {
	return ndn.Name(nil).Append(ndn.ComponentKeyword, []byte("router")).Append(ndn.ComponentGeneric, []byte(router))
}

func laneOf(router string) ndn.Lane { return ndn.Lane(max(RouterPrefix(router).StableHash(), 1)) }

// NewRing gives each of the named routers so many places. Their order does not matter.
func NewRing(routers []string, points int) (*Ring, error) {
	if len(routers) > MaxMembers {
		return nil, fmt.Errorf("a ring of %d routers; the limit is %d", len(routers), MaxMembers)
	}
	if points < 1 || points > MaxPoints {
		return nil, fmt.Errorf("%d points for each router on the ring is not between 1 and %d", points, MaxPoints)
	}
	r := &Ring{Points: make([]Point, 0, len(routers)*points)}
	for _, router := range routers {
		at, listed := r.find(laneOf(router))
		if listed {
			return nil, fmt.Errorf("the router %q is on the ring twice", router)
		}
		r.Members = slices.Insert(r.Members, at, Member{laneOf(router), slices.Clip(RouterPrefix(router))})
	}
	var name ndn.Name
	for i, m := range r.Members {
		for point := range uint64(points) {
			name = append(name[:0], m.Prefix...).AppendNumber(ndn.ComponentSequence, point)
			r.Points = append(r.Points, Point{name.StableHash(), i})
		}
	}
	slices.SortFunc(r.Points, func(a, b Point) int { return cmp.Or(cmp.Compare(a.Place, b.Place), a.Member-b.Member) })
	return r, nil
}

// find returns a lane's index in Members, or where it would go.
func (r *Ring) find(lane ndn.Lane) (int, bool) {
	return slices.BinarySearchFunc(r.Members, lane, func(m Member, lane ndn.Lane) int { return cmp.Compare(m.Lane, lane) })
}

// maxSteps bounds a walk round the ring. If nine in ten members have failed, it finds a live one 999 times in 1,000.
const maxSteps = 64

// clockwise yields the index of the member at each point from a name's place on. The first is its mapped router.
func (r *Ring) clockwise(name ndn.Name) iter.Seq[int] {
	return func(yield func(int) bool) {
		first, _ := slices.BinarySearchFunc(r.Points, name.StableHash(), func(p Point, place uint64) int { return cmp.Compare(p.Place, place) })
		for step := range min(len(r.Points), maxSteps) {
			if !yield(r.Points[(first+step)%len(r.Points)].Member) {
				return
			}
		}
	}
}
