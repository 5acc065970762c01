package papers

import (
	"strings"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/textfile"
)

// The keys of the figures that are drawn and judged.
const (
	hits, lookupHits           = "hit_ratio", "lookup_hit_ratio"
	originObjects, originBytes = "origin_objects_per_s", "origin_bytes_per_s"
	extraPackets, extraBytes   = "extra_packet_share", "extra_byte_share"
	hops, latency              = "hops_mean", "latency_ms_mean"
	traffic, control           = "network_bytes_per_s", "control_bytes_per_s"
	validity, pushLimit        = "validity", "m_p0"
)

// panel is one of a paper's figures, or a part of one.
type panel struct {
	number, detail string
	chart          chart.Figure
}

func newPanel(number, detail string, f chart.Figure) panel { return panel{number, detail, f} }

var notInFileName = textfile.NewPattern(`[^a-z0-9]+`)

func (p panel) fileName(paper string) string {
	words := strings.ToLower(paper + " " + p.number + " " + strings.ReplaceAll(p.detail, "'", ""))
	return strings.Trim(notInFileName().ReplaceAllString(words, "-"), "-")
}

func (p panel) caption() string {
	if p.detail == "" {
		return "Figure " + p.number
	}
	return "Figure " + p.number + ": " + p.detail
}

// quantity is what runs along a chart.
type quantity struct {
	axis chart.Axis
	at   func(point) float64
}

func setting(key, label string) quantity {
	return quantity{chart.Axis{Label: label}, func(p point) float64 { return p.number(key) }}
}

// measure is what runs up a chart: a figure, times scale.
type measure struct {
	key, label string
	scale      float64
}

var (
	cacheSize      = setting("cache.size", "Cache size (objects)")
	hitRatio       = measure{hits, "Hit ratio (per read)", 1}
	lookupHitRatio = measure{lookupHits, "Hit ratio (per look-up)", 1}
	originLoad     = measure{originObjects, "Origin's load (objects/s)", 1}
)

func (s source) style() chart.Style {
	if s == simulated {
		return chart.Measured
	}
	return chart.Model
}

func (m measure) series(name string, ps points, from source) chart.Series {
	key := string(from) + m.key
	return chart.Series{
		Name: name, Style: from.style(),
		Y: ps.each(func(p point) float64 { return m.scale * p.figure(key) }),
		// A point that was not repeated has no interval, and 0 draws none.
		Interval: ps.each(func(p point) float64 { return m.scale * p.figures[key+experiment.IntervalSuffix] }),
	}
}

func curvesFrom(ps points, x quantity, y measure, variants []variant, sources ...source) chart.Figure {
	f := chart.Figure{X: x.axis, Y: chart.Axis{Label: y.label}}
	for _, v := range variants {
		for _, from := range sources {
			s := y.series(v.name, ps.under(v), from)
			s.X = ps.under(v).each(x.at)
			f.Series = append(f.Series, s)
		}
	}
	return f
}

func curves(ps points, x quantity, y measure, variants ...variant) chart.Figure {
	return curvesFrom(ps, x, y, variants, simulated)
}

// besideModels draws a figure once for each model, since twelve curves would not be legible.
func besideModels(number string, ps points, x quantity, y measure, variants []variant) []panel {
	return []panel{
		newPanel(number, "paper's equations", curvesFrom(ps, x, y, variants, simulated, equations)),
		newPanel(number, "refined model", curvesFrom(ps, x, y, variants, simulated, refined)),
	}
}

func rankSeries(name string, p point, from source) chart.Series {
	return chart.Series{Name: name, X: p.ranks[from].x, Y: p.ranks[from].y, Style: from.style()}
}

func byRank(series ...chart.Series) chart.Figure {
	return chart.Figure{X: chart.Axis{Label: "Object (rank by popularity)"}, Y: chart.Axis{Label: hitRatio.label}, Series: series}
}
