package papers

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/chart"
)

var (
	tMove    = variant{"T-Move", []string{"mobility.scheme=t-move", "cache.replacement=trendiness"}}
	tMoveLRU = variant{"T-Move, LRU", []string{"mobility.scheme=t-move", "cache.replacement=lru"}}
	plainNDN = variant{"Plain NDN", []string{"mobility.scheme=reannounce"}}
	mapMe    = variant{"MAP-Me", []string{"mobility.scheme=map-me", "cache.size=0"}}
	mapMeLRU = variant{"MAP-Me, LRU", []string{"mobility.scheme=map-me", "cache.size=100"}}

	allMobility = []variant{tMove, plainNDN, tMoveLRU, mapMe, mapMeLRU}
)

// Each of these experiments has a twin for the large topology.
const tMoveNodes, tMoveSpeed, tMoveSize, large = "t-move-nodes", "t-move-speed", "t-move-size", "-large"

var tMovePaper = Paper{
	Name:     "t-move",
	title:    "T-Move",
	citation: "Korla and Chilukuri, 2019",
	setting: "Nodes walk in a small area (a) and a large one (b). The wired core, the radio and the ranges of the axes are ours. " +
		"As in the paper, plain NDN evicts by FIFO and MAP-Me has no caches. The two variants with LRU are ours. " +
		"The small area is run with three seeds. Short runs flatter T-Move, so the quick verdicts are kinder.",
	Experiments: []Experiment{
		{Name: tMoveNodes, Quick: once(10_000, 10_000)},
		{Name: tMoveNodes + large, Quick: lengths(10_000, 6_000)},
		{Name: tMoveSpeed, Quick: once(10_000, 10_000)},
		{Name: tMoveSpeed + large, Quick: lengths(10_000, 6_000)},
		{Name: tMoveSize, Quick: once(10_000, 10_000)},
		{Name: tMoveSize + large, Quick: lengths(10_000, 6_000)},
	},
	figures: tMoveFigures,
	claims:  tMoveClaims,
}

func tMoveFigures(r Results) []panel {
	pair := func(number, experiment string, x quantity, y measure, variants []variant) []panel {
		return []panel{
			newPanel(number+"a", "small", curves(r[experiment], x, y, variants...)),
			newPanel(number+"b", "large", curves(r[experiment+large], x, y, variants...)),
		}
	}
	withMisses := func(number, experiment string, x quantity) []panel {
		panels := pair(number, experiment, x, hitRatio, []variant{tMove, plainNDN, tMoveLRU})
		return append(panels, asMisses(panels[0]), asMisses(panels[1]))
	}
	return slices.Concat(
		withMisses("5", tMoveNodes, setting("mobility.nodes", "Nodes")),
		pair("6", tMoveSpeed, setting("mobility.speed", "Speed (m/s)"), measure{latency, "Mean retrieval time (ms)", 1}, allMobility),
		[]panel{newPanel("7", "", trafficBars(r))},
		withMisses("8", tMoveSize, cacheSize),
	)
}

// asMisses redraws hit ratios that are too near 1 to tell apart.
func asMisses(p panel) panel {
	p.detail += ", misses"
	p.chart.Y.Label, p.chart.Series = "Miss ratio (per read)", slices.Clone(p.chart.Series)
	for i, s := range p.chart.Series {
		p.chart.Series[i].Y = mapped(s.Y, func(hit float64) float64 { return 1 - hit })
	}
	return p
}

func trafficBars(r Results) chart.Figure {
	y := measure{traffic, "Core traffic (MiB/s)", 1.0 / (1 << 20)}
	f := chart.Figure{Y: chart.Axis{Label: y.label}, X: chart.Axis{Label: "Topology"}, Categories: []string{"50 nodes, 1 m/s", "500 nodes, 10 m/s"}}
	for _, v := range allMobility {
		f.Series = append(f.Series, y.series(v.name, atPaperSpeeds(r).under(v), simulated))
	}
	return f
}

// atPaperSpeeds is the small topology at 1 m/s, then the large one at 10.
func atPaperSpeeds(r Results) points {
	return slices.Concat(r[tMoveSpeed].where("mobility.speed=1"), r[tMoveSpeed+large].where("mobility.speed=10"))
}

func bothAreas(r Results, experiments ...string) (ps points) {
	for _, name := range experiments {
		ps = slices.Concat(ps, r[name], r[name+large])
	}
	return ps
}

const trendinessLoses = "Trendiness credits an object with its relatives' reads, so a busy producer's rare objects displace a quiet one's popular ones"

var tMoveClaims = []claim{
	{
		figures: "5, 8", says: "T-Move has a higher hit ratio than plain NDN",
		why: trendinessLoses,
		judge: func(r Results) finding {
			ps := bothAreas(r, tMoveNodes, tMoveSize)
			return always("higher by", ps.lead(tMove, plainNDN, hits)).
				noting("With LRU it is higher at %d", count(ps.lead(tMoveLRU, plainNDN, hits), isPositive))
		},
	},
	{
		figures: "5", says: "More nodes raise its hit ratio",
		why: "The caches already answer nearly every read, so the steps are small, and chance can reverse one",
		judge: func(r Results) finding {
			return always("each step is", slices.Concat(growth(r[tMoveNodes].of(tMove, hits)), growth(r[tMoveNodes+large].of(tMove, hits))))
		},
	},
	{
		figures: "8", says: "Larger caches raise its hit ratio",
		why: "The caches already answer nearly every read",
		judge: func(r Results) finding {
			return always("each step is", slices.Concat(growth(r[tMoveSize].of(tMove, hits)), growth(r[tMoveSize+large].of(tMove, hits))))
		},
	},
	{
		figures: "6, 7", says: "It retrieves faster than MAP-Me without caches, and with less traffic",
		why:   "Its caches hit too seldom to make up for its slower handover",
		judge: func(r Results) finding { return fasterAndLighter(r, mapMe) },
	},
	{
		figures: "6, 7", says: "It still does when MAP-Me has the same caches (our test of where the gain comes from)",
		why:   "The gain is that of having caches at all, and LRU uses them better",
		judge: func(r Results) finding { return fasterAndLighter(r, mapMeLRU) },
	},
	{
		figures: "6", says: "It retrieves faster than plain NDN",
		why: "It misses more often. Its routes mend sooner, which makes up for that only when handovers are frequent",
		judge: func(r Results) finding {
			return always("faster by", bothAreas(r, tMoveSpeed).savingOverAll(tMove, latency, plainNDN))
		},
	},
	{
		figures: "7", says: "It makes less traffic than plain NDN",
		why: "It misses more often. Only in the large topology do plain NDN's floods cost about as much",
		judge: func(r Results) finding {
			return always("lower by", atPaperSpeeds(r).savingOverAll(tMove, traffic, plainNDN))
		},
	},
	{
		figures: "7", says: "It gains on plain NDN in the larger, faster network",
		why: trendinessLoses,
		judge: func(r Results) finding {
			savings := atPaperSpeeds(r).savingOverAll(tMove, traffic, plainNDN)
			return tally(count(savings[1:], func(s float64) bool { return s > savings[0] }), 1).
				noting("Traffic is lower by %s, then by %s", percent(savings[0]), percent(savings[1]))
		},
	},
	{
		figures: "7", says: "It has more control traffic than MAP-Me and plain NDN",
		why: "Its pushed objects are most of it. Only in the large topology do plain NDN's floods cost more",
		judge: func(r Results) finding {
			ps := atPaperSpeeds(r)
			return always("higher by", slices.Concat(ps.lead(tMove, mapMe, control), ps.lead(tMove, plainNDN, control)))
		},
	},
}

func fasterAndLighter(r Results, rival variant) finding {
	ps := bothAreas(r, tMoveSpeed)
	return always("the lesser lead is", lesser(ps.savingOverAll(tMove, latency, rival), ps.savingOverAll(tMove, traffic, rival)))
}
