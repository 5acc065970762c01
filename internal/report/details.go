package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/drawing"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// maxDetailed is how many points have their routers, ranks and timeline shown.
const maxDetailed = 6

// detailsOf returns a table's rows for one point.
func (r *results) detailsOf(t metrics.Table, point row) []row {
	return rowsOf(t, func(other row) bool {
		return !slices.ContainsFunc(r.Keys, func(key string) bool { return other.text(key) != point.text(key) })
	})
}

func (r *results) detailSection(heading, text string) Section {
	section := Section{Heading: heading, Text: []string{text}}
	section.noteSample(len(r.points), maxDetailed, "points")
	return section
}

func (r *results) networkSection() Section {
	section := r.detailSection("Network", "A router's colour is the share of its lookups that hit, and white if it had none. "+
		"A link's width is its load in both directions together. The maps share their scales.")
	points := sample(r.points, maxDetailed)
	var maps []*chart.Network
	for i, point := range points {
		routers, links := r.detailsOf(r.Routers, point), r.detailsOf(r.Links, point)
		if len(routers) == 0 {
			continue
		}
		settings := point.settings(r.Keys)
		switch g := r.graphs[point.identity(r.Keys)]; {
		case g == nil:
			section.Text = append(section.Text, caption("The folder has no topology to draw", settings))
		case len(g.Nodes) > drawing.MaxNodes || len(g.Links) > drawing.MaxLinks:
			section.Text = append(section.Text, caption(fmt.Sprintf("%d routers and %d links are too many for a map", len(g.Nodes), len(g.Links)), settings))
		default:
			n := &chart.Network{Title: caption("Routers and links", settings), Graph: g, Nodes: hitRatios(g, routers), Links: loads(g, links)}
			section.Figures = append(section.Figures, Figure{fileName("network", i, len(points)), n.Title, n})
			maps = append(maps, n)
		}
		section.Tables = append(section.Tables, r.foldedTable(caption("Routers", settings), r.Routers.Columns, routers))
		if len(links) > 0 {
			section.Tables = append(section.Tables, r.foldedTable(caption("Links", settings), r.Links.Columns, links))
		}
	}
	shareScales(maps)
	return section
}

func shareScales(maps []*chart.Network) {
	var ratios, loads []float64
	for _, n := range maps {
		ratios, loads = append(ratios, n.Nodes.Values...), append(loads, n.Links.Values...)
	}
	for _, n := range maps {
		n.Nodes.Reach, n.Links.Reach = highest(ratios), highest(loads)
	}
}

// highest passes over NaN, which the built-in max would return.
func highest(values []float64) (top float64) {
	for _, v := range values {
		if v > top {
			top = v
		}
	}
	return top
}

func hitRatios(g *topology.Graph, routers []row) chart.Quantity {
	byName := map[string]row{}
	for _, router := range routers {
		if router.number("lookups") > 0 {
			byName[router.text("router")] = router
		}
	}
	q := chart.Quantity{Label: "Hit ratio (share of lookups)"}
	for _, node := range g.Nodes {
		q.Values = append(q.Values, byName[node.Name].number("hit_ratio"))
	}
	return q
}

func loads(g *topology.Graph, links []row) chart.Quantity {
	q := chart.Quantity{Label: "Link load (KiB/s)"}
	if len(links) == 0 {
		return q
	}
	bytes := map[[2]string]float64{}
	for _, link := range links {
		bytes[[2]string{link.text("from"), link.text("to")}] = link.number("bytes_per_s")
	}
	for _, link := range g.Links {
		a, b := g.Nodes[link.A].Name, g.Nodes[link.B].Name
		q.Values = append(q.Values, perKibibyte*(bytes[[2]string{a, b}]+bytes[[2]string{b, a}]))
	}
	return q
}

// detailed is a sampled point's rows of one table, named for a legend.
type detailed struct {
	name string
	rows []row
}

func (r *results) detailedPoints(t metrics.Table) (points []detailed) {
	var keys []string
	for _, d := range r.dimensions {
		keys = append(keys, d.key)
	}
	for _, point := range sample(r.points, maxDetailed) {
		if rows := r.detailsOf(t, point); len(rows) > 0 {
			points = append(points, detailed{seriesName(point, keys), rows})
		}
	}
	return points
}

const rankFigureName = "hit-ratio-by-rank"

func rankFigure() chart.Figure {
	return chart.Figure{Title: "Hit ratio by popularity rank.", X: chart.Axis{Label: "Popularity rank", Log: true}, Y: hitRatio.axis()}
}

func (r *results) rankSection() Section {
	section := r.detailSection("By popularity", "Rank 1 is the most requested object. A group of ranks is drawn at its geometric middle.")
	f := rankFigure()
	for _, point := range r.detailedPoints(r.Ranks) {
		rows := slices.DeleteFunc(point.rows, func(group row) bool { return group.number("requests") == 0 })
		rows = sample(rows, chart.MaxPoints)
		ranks := make([]float64, len(rows))
		for i, group := range rows {
			ranks[i] = math.Sqrt(group.number("rank_first") * group.number("rank_last"))
		}
		f.Series = append(f.Series, hitRatio.series(point.name, ranks, rows, r.style)...)
	}
	if len(f.Series) > 0 {
		section.Figures = []Figure{{rankFigureName, f.Title, f}}
	}
	return section
}

func (r *results) timelineSection() Section {
	section := r.detailSection("Over time", "Each value covers the period since the one before; PIT size is the peak of all routers together. These charts include the warm-up, which all other figures leave out.")
	points := r.detailedPoints(r.Timeline)
	for _, q := range timelineQuantities {
		if !slices.ContainsFunc(points, func(point detailed) bool { return q.worthShowing(point.rows) }) {
			continue
		}
		f := chart.Figure{Title: q.name + " over time.", X: chart.Axis{Label: "Time (s)"}, Y: q.axis()}
		for _, point := range points {
			f.Series = append(f.Series, chart.Series{Name: point.name, X: numbers(point.rows, "time_s", 1), Y: numbers(point.rows, q.column, q.factor)})
		}
		section.Figures = append(section.Figures, Figure{fileName(q.column+"-over-time", 0, 1), f.Title, f})
	}
	if ends := warmupEnds(points); len(ends) > 0 {
		when := rounded(slices.Min(ends))
		if last := rounded(slices.Max(ends)); last != when {
			when += " to " + last
		}
		section.Text[0] += " It ends at " + when + " s."
	}
	return section
}

func warmupEnds(points []detailed) (ends []float64) {
	for _, point := range points {
		if first := slices.IndexFunc(point.rows, func(step row) bool { return step.number("warmup") == 0 }); first > 0 {
			ends = append(ends, point.rows[first-1].number("time_s"))
		}
	}
	return ends
}
