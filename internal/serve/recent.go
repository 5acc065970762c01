package serve

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// recentReads is the subjects that the origin was last asked for, newest first.
// They are what it offers as it leaves: being asked shows that caches lack them.
type recentReads struct {
	prefix   ndn.Name
	subjects []ndn.Name
}

func (r *recentReads) note(p *ndn.Packet) {
	if p.Kind != ndn.Interest || p.Op != ndn.OpNone || !p.AsksForHead() || checkName(r.prefix, subjectOf(p.Name).object) != nil {
		return
	}
	i := slices.IndexFunc(r.subjects, p.Name.Equal)
	if i < 0 {
		i = min(len(r.subjects), mobility.MaxOffered-1)
		r.subjects = append(r.subjects[:i], slices.Clone(p.Name))
	}
	newest := r.subjects[i]
	copy(r.subjects[1:], r.subjects[:i])
	r.subjects[0] = newest
}

func (r *recentReads) offers() []ndn.Name { return slices.Clone(r.subjects) }
