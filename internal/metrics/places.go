package metrics

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// RouterCounts is what one router has counted, or all of them.
type RouterCounts struct{ Lookups, Hits, Interests, PendingDropped uint64 }

// Plus adds two counts.
func (c RouterCounts) Plus(d RouterCounts) RouterCounts {
	return RouterCounts{c.Lookups + d.Lookups, c.Hits + d.Hits, c.Interests + d.Interests, c.PendingDropped + d.PendingDropped}
}

// Minus is what has been counted since an earlier reading.
func (c RouterCounts) Minus(d RouterCounts) RouterCounts {
	return RouterCounts{c.Lookups - d.Lookups, c.Hits - d.Hits, c.Interests - d.Interests, c.PendingDropped - d.PendingDropped}
}

// RouterRow is a router's part in a run, after warm-up.
type RouterRow struct {
	Name string
	RouterCounts
	PendingMax int
}

// RouterTable takes rates over a run's duration_s.
func RouterTable(routers []RouterRow, seconds float64) Table {
	t := Table{Columns: []string{"router", "lookups", "hits", "hit_ratio", "interests_per_s", "pending_max", "pending_dropped"}}
	for _, r := range routers {
		t.Rows = append(t.Rows, []Cell{
			Text(r.Name), count(r.Lookups), count(r.Hits), Number(hitCount{r.Lookups, r.Hits}.ratio()),
			perSecond(r.Interests, seconds), count(r.PendingMax), count(r.PendingDropped),
		})
	}
	return t
}

// Load is an amount of traffic, in nominal bytes.
type Load struct{ Packets, Bytes uint64 }

// Add counts a packet.
func (l *Load) Add(p *ndn.Packet) {
	l.Packets++
	l.Bytes += uint64(WireCost(p))
}

// LinkRow is one direction of a link between routers, after warm-up.
type LinkRow struct {
	From, To string
	Load
}

// LinkTable takes rates over a run's duration_s.
func LinkTable(links []LinkRow, seconds float64) Table {
	t := Table{Columns: []string{"from", "to", "packets_per_s", "bytes_per_s"}}
	for _, l := range links {
		t.Rows = append(t.Rows, []Cell{Text(l.From), Text(l.To), perSecond(l.Packets, seconds), perSecond(l.Bytes, seconds)})
	}
	return t
}

// Without returns the table less one of its columns.
func (t Table) Without(column string) Table {
	at := slices.Index(t.Columns, column)
	less := Table{Columns: slices.Concat(t.Columns[:at], t.Columns[at+1:])}
	for _, row := range t.Rows {
		less.Rows = append(less.Rows, slices.Concat(row[:at], row[at+1:]))
	}
	return less
}

func count[T int | uint64](n T) Cell { return Number(float64(n)) }

func perSecond(n uint64, seconds float64) Cell { return Number(Quotient(float64(n), seconds)) }
