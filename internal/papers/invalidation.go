package papers

import (
	"fmt"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/chart"
)

var (
	remove         = scheme("Remove", "remove")
	renew          = scheme("Renew", "renew")
	optionalRenew  = scheme("Optional renew", "optional-renew")
	noInvalidation = scheme("No invalidation", "none")

	invalidations = []variant{reactive, remove, renew, optionalRenew}
)

const (
	modelObjects, modelPeriod, modelSize = "model-objects", "model-period", "model-size"
	modelRenew, modelWikipedia           = "model-renew", "model-wikipedia"

	exponential = "updates.distribution=exponential"
)

var modelPaper = Paper{
	Name:     "model",
	title:    "The invalidation model",
	citation: "Zheng et al., IEEE TPDS 33(3), 2022 (doi:10.1109/TPDS.2021.3098459)",
	setting: "One LRU cache. Marks are simulated, and lines are the paper's equations or our refined ones. Figure 7 lacks " +
		"Detti's curve, whose equations the paper does not give, and Figure 14 is raw data that we do not have.",
	Experiments: []Experiment{
		{Name: modelObjects, Quick: lengths(3_000, 100_000), predicted: true},
		{Name: modelPeriod, Quick: lengths(3_000, 22_000), predicted: true},
		{Name: modelSize, Quick: lengths(3_000, 22_000), predicted: true},
		{Name: modelRenew, Quick: lengths(6_000, 20_000), predicted: true},
		{Name: modelWikipedia, Quick: lengths(3_000, 50_000), predicted: true},
	},
	figures: func(r Results) []panel { return slices.Concat(objectFigures(r), sweepFigures(r), wikipediaFigures(r)) },
	claims:  modelClaims,
}

func objectFigures(r Results) []panel {
	var panels []panel
	for _, v := range invalidations {
		for _, p := range r[modelObjects].under(v) {
			number := fmt.Sprintf("5%c", 'a'+len(panels))
			panels = append(panels, newPanel(number, v.name+", "+p.settings["updates.distribution"], objectBesideModels(p)))
		}
	}
	at := func(v variant) point { return r[modelObjects].where(exponential).under(v)[0] }
	detti := byRank(
		rankSeries(reactive.name, at(reactive), simulated), rankSeries("Paper's equations", at(reactive), equations),
		rankSeries(noInvalidation.name, at(noInvalidation), simulated), rankSeries("Detti's model", at(noInvalidation), equations))
	return append(panels, newPanel("6", "", detti), newPanel("7", remove.name, objectBesideModels(at(remove))))
}

func objectBesideModels(p point) chart.Figure {
	return byRank(rankSeries("Simulated", p, simulated), rankSeries("Paper's equations", p, equations), rankSeries("Refined model", p, refined))
}

func sweepFigures(r Results) []panel {
	period := setting("updates.mean", "Mean update interval (s)")
	period.axis.Log = true
	pushed := quantity{chart.Axis{Label: "Objects pushed / cache size"}, func(p point) float64 {
		return p.number("consistency.renew") / p.number("cache.size")
	}}
	sizes := valuesOf(r[modelRenew], "cache.size", "C = ")
	return slices.Concat(
		besideModels("8", r[modelPeriod], period, hitRatio, invalidations),
		besideModels("9", r[modelSize], cacheSize, hitRatio, invalidations),
		besideModels("10", r[modelPeriod], period, originLoad, invalidations),
		besideModels("11", r[modelSize], cacheSize, originLoad, invalidations),
		besideModels("12", r[modelRenew], pushed, hitRatio, sizes),
		besideModels("13", r[modelRenew], pushed, originLoad, sizes),
	)
}

func wikipediaFigures(r Results) []panel {
	ps := r[modelWikipedia]
	var schemes []chart.Series
	for _, v := range invalidations {
		p := ps.under(v)[0]
		schemes = append(schemes, rankSeries(v.name, p, simulated), rankSeries(v.name, p, equations))
	}
	period := setting("updates.mean", "Mean update interval (s)")
	period.axis.Log = true
	panels := append([]panel{newPanel("15", "", byRank(schemes...))}, besideModels("16", ps, period, hitRatio, invalidations)...)
	for i, p := range ps.under(optionalRenew) {
		panels = append(panels, newPanel(fmt.Sprintf("17%c", 'a'+i), fmt.Sprintf("mean %.0f s", p.number("updates.mean")), objectBesideModels(p)))
	}
	return panels
}

// valuesOf makes a variant of each value that a key takes.
func valuesOf(ps points, key, prefix string) (variants []variant) {
	for _, p := range ps {
		v := variant{prefix + p.settings[key], []string{key + "=" + p.settings[key]}}
		if !slices.ContainsFunc(variants, func(other variant) bool { return other.name == v.name }) {
			variants = append(variants, v)
		}
	}
	return variants
}

// hitErrors is the paper's equation 31 at each point.
func hitErrors(ps points, from source) []float64 {
	return absolute(excess(ps.figure(string(from)+hits), ps.figure(hits)))
}

func accuracy(bound float64, ps points) finding {
	errors := hitErrors(ps, equations)
	return atMost(bound, errors...).noting("Past the bound at %d of %d points. Refined model: %s",
		count(errors, func(e float64) bool { return e > bound }), len(errors), percent(slices.Max(hitErrors(ps, refined))))
}

// peakAtLimit compares the hit ratio at M_p0 with the best, for each cache size that has an M_p0.
func peakAtLimit(r Results) finding {
	atLimit := r[modelRenew].filter(func(p point) bool {
		limit, exists := p.figures[pushLimit]
		return exists && limit == p.number("consistency.renew")
	})
	best := atLimit.each(func(p point) float64 {
		return slices.Max(r[modelRenew].where("cache.size=" + p.settings["cache.size"]).figure(hits))
	})
	return atMost(0.02, negated(excess(atLimit.figure(hits), best))...).
		noting("The equations are up to %s off there", percent(slices.Max(hitErrors(atLimit, equations))))
}

const aboutToFill = "The equations take the cache's occupancy as constant, so they miss the evictions of a cache that is about to fill"

var modelClaims = []claim{
	{
		figures: "5", says: "The equations give the hit ratio within 1.2%, for four schemes and three distributions of intervals",
		why: aboutToFill,
		judge: func(r Results) finding {
			return accuracy(0.012, r[modelObjects].filter(func(p point) bool { return p.settings["consistency.scheme"] != "none" }))
		},
	},
	{
		figures: "6", says: "Detti's model of reactive invalidation is plain LRU, and so is 22% too high",
		why: "Detti's model is taken here as the paper describes it: the equations of LRU with no updates",
		judge: func(r Results) finding {
			ps := r[modelObjects].where(exponential)
			return near(excess(ps.of(noInvalidation, string(equations)+hits), ps.of(reactive, hits)), 0.2211)
		},
	},
	{
		figures: "7", says: "The equations fit removal, with exponential intervals (we allow Figure 5's 1.2%)",
		why:   aboutToFill,
		judge: func(r Results) finding { return accuracy(0.012, r[modelObjects].where(exponential).under(remove)) },
	},
	{
		figures: "8", says: "Removal has more hits than reactive invalidation",
		why:   "With the fastest updates a copy is outdated long before it could be evicted, so the room that removal frees is worth nothing",
		judge: func(r Results) finding { return always("higher by", r[modelPeriod].lead(remove, reactive, hits)) },
	},
	{
		figures: "8", says: "Optional renewal has the most hits, even more than renewing everything",
		why: "With the fastest updates only its 20 pushed objects hit, which is about what a full LRU cache gets",
		judge: func(r Results) finding {
			return always("higher by", r[modelPeriod].leadOverAll(optionalRenew, hits, reactive, remove, renew))
		},
	},
	{
		figures: "8", says: "Where the cache is about to fill, the equations are still within 4.28%",
		why:   aboutToFill,
		judge: func(r Results) finding { return accuracy(0.0428, r[modelPeriod].under(optionalRenew)) },
	},
	{
		figures: "9", says: "In a large cache, reactive invalidation and removal both reach the validity probability (we allow 2%)",
		why: "Reactive invalidation keeps outdated copies, so it needs more room than the largest cache here",
		judge: func(r Results) finding {
			gap := func(v variant) float64 {
				return math.Abs(last(excess(r[modelSize].of(v, hits), r[modelSize].of(v, validity))))
			}
			return atMost(0.02, gap(reactive), gap(remove))
		},
	},
	{
		figures: "10, 11", says: "Renewing everything loads the origin most",
		why: "A push pays for itself when the copy is read before its next update, as in the smallest caches",
		judge: func(r Results) finding {
			return always("higher by", slices.Concat(r[modelPeriod], r[modelSize]).leadOverAll(renew, originObjects, reactive, remove, optionalRenew))
		},
	},
	{
		figures: "11", says: "Optional renewal adds under 4.37% to the load of reactive invalidation or removal",
		why: "Its 20 objects cost 2 pushes a second, and save fewer misses than that",
		judge: func(r Results) finding {
			return atMost(0.0437, negated(r[modelSize].savingOverAll(optionalRenew, originObjects, reactive, remove))...)
		},
	},
	{
		figures: "9", says: "For that it has up to 29% more hits than either",
		why: "The lead is greatest in small caches, and the paper's text does not give its smallest",
		judge: func(r Results) finding {
			return near([]float64{slices.Max(r[modelSize].leadOverAll(optionalRenew, hits, reactive, remove))}, 0.2877)
		},
	},
	{
		figures: "12", says: "The hit ratio peaks when M_p0 objects are pushed (we allow 2% below the best)",
		why:   aboutToFill,
		judge: peakAtLimit,
	},
	{
		figures: "15", says: "With Wikipedia's intervals the four schemes coincide (we allow 1%)",
		why: "Updates are too rare to matter, so only chance can part them",
		judge: func(r Results) finding {
			return atMost(0.01, spread(r[modelWikipedia].where("updates.mean=45547s").figure(hits)))
		},
	},
	{
		figures: "16", says: "At a thousandth of those intervals, hits rise from reactive to removal, renewal and optional renewal",
		why: "The schemes are within a few percent of each other there",
		judge: func(r Results) finding {
			return always("each step is", growth(r[modelWikipedia].where("updates.mean=45s").figure(hits)))
		},
	},
}
