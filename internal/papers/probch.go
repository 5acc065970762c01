package papers

import "slices"

var (
	everywhere = variant{"Always", []string{"cache.placement=everywhere"}}
	probBP     = variant{"Prob-BP", []string{"cache.placement=prob-bp"}}
	hash       = variant{"Hash", []string{"cache.placement=hash"}}
	probCH     = variant{"Prob-CH", []string{"cache.placement=prob-ch", "cache.hedge=false"}}
	hedged     = variant{"Hedged", []string{"cache.placement=prob-ch", "cache.hedge=true"}}
)

const probCHEach, probCHTotal = "prob-ch-each", "prob-ch-total"

var probCHPaper = Paper{
	Name:     "prob-ch",
	title:    "Prob-CH",
	citation: "Qin, Yang and Liu, IEEE HotICN, 2018 (doi:10.1109/hoticn.2018.8606014)",
	setting: "GEANT, with a workload of ours, as the paper gives none. From 2.5% each, hashed caches hold the whole catalogue, so " +
		"each figure is also drawn with the sizes as the network's total, and claims are judged over both. " +
		"Hedged is Prob-CH with its direct copy held back until the mapped router is late.",
	Experiments: []Experiment{
		{Name: probCHEach, Quick: lengths(25_000, 6_000)},
		{Name: probCHTotal, Quick: lengths(12_000, 6_000)},
	},
	figures: probCHFigures,
	claims:  probCHClaims,
}

func probCHFigures(r Results) []panel {
	var panels []panel
	both := func(number, suffix string, y measure) {
		variants := []variant{probCH, hash, probBP, everywhere, hedged}
		each, total := setting("cache.size", "Each cache (% of catalogue)"), setting("cache.total", "All caches (% of catalogue)")
		panels = append(panels,
			newPanel(number, "each"+suffix, curves(r[probCHEach], each, y, variants...)),
			newPanel(number, "total"+suffix, curves(r[probCHTotal], total, y, variants...)))
	}
	both("5", "", hitRatio)
	both("5", ", per look-up", lookupHitRatio)
	both("6", "", measure{hops, "Mean distance (hops)", 1})
	both("7", "", originLoad)
	return panels
}

func bothSizings(r Results) points { return slices.Concat(r[probCHEach], r[probCHTotal]) }

var probCHClaims = []claim{
	{
		figures: "5 to 7", says: "Prob-BP has more hits, fewer hops and less origin load than Always",
		why: "Prob-BP fills its caches more slowly, and the smallest caches leave little between the two",
		judge: func(r Results) finding {
			ps := bothSizings(r)
			savings := lesser(ps.savingOverAll(probBP, hops, everywhere), ps.savingOverAll(probBP, originObjects, everywhere))
			return always("the least lead is", lesser(ps.lead(probBP, everywhere, hits), savings))
		},
	},
	{
		figures: "5, 7", says: "Hash has more hits and less origin load than either",
		why: "Hashed caches fill slowly, as each object has one place",
		judge: func(r Results) finding {
			ps := bothSizings(r)
			return always("the lesser lead is",
				lesser(ps.leadOverAll(hash, hits, probBP, everywhere), ps.savingOverAll(hash, originObjects, probBP, everywhere)))
		},
	},
	{
		figures: "5", says: "Prob-CH answers more reads from a cache than Hash",
		why:   "The origin's answer to the direct copy mostly comes before the mapped router's",
		judge: func(r Results) finding { return always("higher by", bothSizings(r).lead(probCH, hash, hits)) },
	},
	{
		figures: "5", says: "Counted per look-up, it has more hits than Hash",
		why:   "Keeping by chance favours popular objects while room is short. With room to spare it only fills the caches more slowly",
		judge: func(r Results) finding { return always("higher by", bothSizings(r).lead(probCH, hash, lookupHits)) },
	},
	{
		figures: "6", says: "Prob-CH has the fewest hops",
		why: "The mapped router is seldom nearer than the origin, while caches on the path always are. It leads only when those are tiny",
		judge: func(r Results) finding {
			return always("lower by", bothSizings(r).savingOverAll(probCH, hops, hash, probBP, everywhere))
		},
	},
	{
		figures: "7", says: "Prob-CH loads the origin far less than Prob-BP and Always",
		why: "Every read sends a copy to the origin, hit or not, and a miss sends two",
		judge: func(r Results) finding {
			saving := func(v variant) []float64 { return bothSizings(r).savingOverAll(v, originObjects, probBP, everywhere) }
			return always("lower by", saving(probCH)).noting("Hedged: %s to %s", percent(slices.Min(saving(hedged))), percent(slices.Max(saving(hedged))))
		},
	},
}
