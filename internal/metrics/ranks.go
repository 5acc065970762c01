package metrics

import "slices"

// rankGrowth is how many ranks come before a group for each of its members.
// The first 20 thus stand alone, and a billion make about 200 groups.
const rankGrowth = 10

// Ranks counts reads by the popularity rank of their objects.
type Ranks struct {
	// ends holds the rank after each group's last.
	ends   []int
	groups []hitCount
}

// NewRanks makes the groups for a catalogue.
func NewRanks(objects int) *Ranks {
	r := new(Ranks)
	for end := 0; end < objects; {
		end += min(max(1, end/rankGrowth), objects-end)
		r.ends = append(r.ends, end)
	}
	r.groups = make([]hitCount, len(r.ends))
	return r
}

// Read notes the end of a read. The most popular rank is 0.
func (r *Ranks) Read(rank int, hit bool) {
	group, _ := slices.BinarySearch(r.ends, rank+1)
	r.groups[group].add(hit)
}

// Table numbers the ranks from 1.
func (r *Ranks) Table() Table {
	t, first := Table{Columns: []string{"rank_first", "rank_last", "requests", "hit_ratio"}}, 1
	for i, g := range r.groups {
		t.Rows = append(t.Rows, []Cell{count(first), count(r.ends[i]), count(g.requests), Number(g.ratio())})
		first = r.ends[i] + 1
	}
	return t
}
