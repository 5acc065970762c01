package workload

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"
)

// Popularity says how often each rank is asked for. The most popular rank is 0.
// It is immutable, so streams on several goroutines may share one.
type Popularity interface {
	// Draw returns the rank of a request.
	Draw(r *rand.Rand) int
	Objects() int
	// Share is the chance that a request is for that rank.
	Share(rank int) float64
	// Groups returns every rank, in order, in groups of nearly equal popularity.
	// A group starts at each of cuts that is a rank.
	Groups(cuts ...int) []Group
}

// Group is Count ranks from First on.
type Group struct {
	First, Count int
	// Share is the mean of its members' shares.
	Share float64
}

const (
	// A group has one member for every groupGrowth ranks before it, and at least one.
	groupGrowth = 40
	// groupDrop is the least that a member's share may be, over the first's. It
	// parts groups at the cliffs that measured counts have.
	groupDrop = 0.9
	// negligibleShare would not be asked for once in the longest run.
	negligibleShare = 1e-24
)

// groups implements Groups, given the sum of the shares of the ranks from first up to end.
func groups(p Popularity, shareOf func(first, end int) float64, cuts []int) []Group {
	borders := append(slices.Clone(cuts), p.Objects())
	slices.Sort(borders)
	var all []Group
	first := 0
	for _, border := range borders {
		for border = min(border, p.Objects()); first < border; {
			count := min(max(1, first/groupGrowth), border-first)
			if least := groupDrop * p.Share(first); least > negligibleShare && p.Share(first+count-1) < least {
				count = sort.Search(count, func(k int) bool { return p.Share(first+k) < least })
			}
			all = append(all, Group{first, count, shareOf(first, first+count) / float64(count)})
			first += count
		}
	}
	return all
}

// counted is popularity in proportion to measured counts.
type counted struct {
	shares []float64
	table  aliasTable
}

// newCounted keeps its argument, in which some count must be above zero.
func newCounted(counts []float64) *counted {
	slices.SortFunc(counts, func(a, b float64) int { return cmp.Compare(b, a) })
	total := sum(counts)
	for rank := range counts {
		counts[rank] /= total
	}
	asked := sort.Search(len(counts), func(rank int) bool { return counts[rank] == 0 })
	return &counted{counts, newAliasTable(counts[:asked])}
}

func (c *counted) Draw(r *rand.Rand) int  { return c.table.draw(r) }
func (c *counted) Objects() int           { return len(c.shares) }
func (c *counted) Share(rank int) float64 { return c.shares[rank] }

func (c *counted) Groups(cuts ...int) []Group {
	return groups(c, func(first, end int) float64 { return sum(c.shares[first:end]) }, cuts)
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
