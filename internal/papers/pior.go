package papers

import (
	"slices"
)

func scheme(name, scheme string) variant {
	return variant{name, []string{"consistency.scheme=" + scheme}}
}

var (
	pior      = scheme("PIOR", "pior")
	reactive  = scheme("Reactive", "reactive")
	freshness = scheme("Freshness", "ttl")
	noCache   = scheme("No cache", "nocache")
)

const piorPeriod, piorSize, piorZipf = "pior-period", "pior-size", "pior-zipf"

var piorPaper = Paper{
	Name:     "pior",
	title:    "PIOR",
	citation: "Kan, Zheng, Yang and Tan, IEEE Access, 2020 (doi:10.1109/ACCESS.2020.2991053)",
	setting: "Abilene, with one of the update period, the cache size and the Zipf exponent varied. The paper's hit ratio is " +
		"per look-up. Its Figures 7 and 8 show packets and bytes together; here each has its own panel.",
	Experiments: []Experiment{
		{Name: piorPeriod, Quick: lengths(20_000, 15_000)},
		{Name: piorSize, Quick: lengths(20_000, 15_000)},
		{Name: piorZipf, Quick: lengths(20_000, 15_000)},
	},
	figures: piorFigures,
	claims:  piorClaims,
}

func piorFigures(r Results) []panel {
	sweeps := []struct {
		letter string
		points points
		x      quantity
	}{
		{"a", r[piorPeriod], setting("updates.mean", "Mean update period (s)")},
		{"b", r[piorSize], cacheSize},
		{"c", r[piorZipf], setting("catalog.zipf", "Zipf exponent")},
	}
	var panels []panel
	row := func(number, suffix string, y measure, variants ...variant) {
		for _, s := range sweeps {
			panels = append(panels, newPanel(number+s.letter, suffix, curves(s.points, s.x, y, variants...)))
		}
	}
	row("6", "", lookupHitRatio, pior, reactive, freshness)
	row("7", "packets", measure{"origin_packets_per_s", "Origin's load (packets/s)", 1}, pior, reactive, freshness, noCache)
	row("7", "bytes", measure{originBytes, "Origin's load (KiB/s)", 1.0 / 1024}, pior, reactive, freshness, noCache)
	row("8", "packets", measure{extraPackets, "Extra load (% of packets)", 100}, pior, reactive)
	row("8", "bytes", measure{extraBytes, "Extra load (% of bytes)", 100}, pior, reactive)
	return panels
}

// piorMeans is the mean of a quantity over each of the three sweeps.
func piorMeans(r Results, quantity func(points) []float64) []float64 {
	return []float64{mean(quantity(r[piorPeriod])), mean(quantity(r[piorSize])), mean(quantity(r[piorZipf]))}
}

func piorLead(r Results, rival variant, figure string) []float64 {
	return piorMeans(r, func(ps points) []float64 { return ps.lead(pior, rival, figure) })[:2]
}

var piorClaims = []claim{
	{
		figures: "6a, 6b", says: "PIOR's hit ratio is about 60% above Reactive's, on average over update periods and over cache sizes",
		why: "The size of the lead depends on the place of the origin and on the Zipf plateau, which the paper does not give",
		judge: func(r Results) finding {
			return near(piorLead(r, reactive, lookupHits), 0.6452, 0.5975).noting("Per read: %s", percents(piorLead(r, reactive, hits)))
		},
	},
	{
		figures: "6a, 6b", says: "It is about 49% above Freshness's",
		why:   "Freshness is barely above Reactive here, and 8% to 10% above it in the paper. Its period hardly matters, as most copies are evicted first",
		judge: func(r Results) finding { return near(piorLead(r, freshness, lookupHits), 0.4968, 0.4797) },
	},
	{
		figures: "6a", says: "Its hit ratio hardly depends on the update period (we allow 5% from least to most)",
		why:   "Pushes leave copies in place, so only chance can move it",
		judge: func(r Results) finding { return atMost(0.05, spread(r[piorPeriod].of(pior, lookupHits))) },
	},
	{
		figures: "6c", says: "At Zipf 0.2 it has no lead in hits (we allow 5%)",
		why: "PIOR keeps exactly the most popular objects, which beats LRU even at a slight skew. All the ratios are small there, so a plot hides the lead",
		judge: func(r Results) finding {
			return atMost(0.05, r[piorZipf].where("catalog.zipf=0.2").leadOverAll(pior, lookupHits, reactive, freshness)...)
		},
	},
	{
		figures: "6c, 7c", says: "Above Zipf 0.5 it has both the most hits and the fewest bytes",
		why: "At the lower exponents its pushes cost about what its hits save",
		judge: func(r Results) finding {
			ps := r[piorZipf].filter(func(p point) bool { return p.number("catalog.zipf") > 0.5 })
			return always("the lesser lead is",
				lesser(ps.leadOverAll(pior, lookupHits, reactive, freshness), ps.savingOverAll(pior, originBytes, reactive, freshness)))
		},
	},
	{
		figures: "7a", says: "With updates every 5 s its origin sends 5% more bytes than Freshness's, and 3% fewer than Reactive's",
		why: "Here PIOR's extra hits save more than its 20 pushes a second cost. Our origin sends one push an update, however many paths it has",
		judge: func(r Results) finding {
			ps := r[piorPeriod].where("updates.mean=5s")
			return near(slices.Concat(ps.lead(pior, freshness, originBytes), ps.lead(pior, reactive, originBytes)), 0.0511, -0.0266)
		},
	},
	{
		figures: "7b", says: "Over cache sizes, it saves up to 7% of Freshness's bytes",
		why: "The saving is larger here, and lasts with large caches, where the paper has none: pushes cost much less than the extra hits save",
		judge: func(r Results) finding {
			savings := r[piorSize].savingOverAll(pior, originBytes, freshness)
			return near([]float64{slices.Max(savings)}, 0.0711).noting("With the largest caches: %s", percent(last(savings)))
		},
	},
	{
		figures: "8", says: "Its share of extra packets is 87%, 92% and 73% below Reactive's, on average over the three sweeps",
		why: "At low Zipf exponents Reactive has few hits to validate, while PIOR pushes as much as ever",
		judge: func(r Results) finding {
			saving := func(ps points) []float64 { return ps.savingOverAll(pior, extraPackets, reactive) }
			return near(piorMeans(r, saving), 0.8679, 0.9206, 0.7295)
		},
	},
	{
		figures: "8", says: "Its extra bytes are 2% to 3% of the origin's, on average over the three sweeps",
		why: "Each eligible object is pushed once an update, and our origin sends less besides",
		judge: func(r Results) finding {
			return near(piorMeans(r, func(ps points) []float64 { return ps.of(pior, extraBytes) }), 0.0328, 0.0196, 0.0181)
		},
	},
	{
		figures: "8b", says: "Its share of extra bytes is below Reactive's at the usual update period and Zipf exponent",
		why: "A push is a whole object and a validation 64 bytes. We count Reactive's refetches as answers, not as extra load",
		judge: func(r Results) finding {
			return always("lower by", r[piorSize].savingOverAll(pior, extraBytes, reactive))
		},
	},
	{
		figures: "none", says: "It is strongly consistent: no read is stale",
		why: "A cache answers with the old version while the push is on its way. The strict scheme closes that gap",
		judge: func(r Results) finding {
			all := slices.Concat(r[piorPeriod], r[piorSize], r[piorZipf])
			stale := all.of(pior, "stale_reads")
			return tally(count(stale, func(n float64) bool { return n == 0 }), len(stale)).
				noting("%.0f of %.0f reads were stale", sum(stale), sum(all.of(pior, "requests")))
		},
	},
}
