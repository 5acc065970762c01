package drawing

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/freshet-ndn/freshet/internal/topology"
)

// point is a place in the plane: x is its real part, and y, downwards, its imaginary one.
type point = complex128

const (
	maxSprings   = 600_000 // every pair of about 1,000 nodes
	stressRounds = 30
)

func random() *rand.Rand { return rand.New(rand.NewPCG(1, 0)) }

// arrange places the nodes, at any scale: where the source does, if it places
// at least half of them and not all on one spot.
func arrange(g *topology.Graph) []point {
	var stated []topology.Point
	for _, n := range g.Nodes {
		if n.Placed {
			stated = append(stated, n.At)
		}
	}
	if 2*len(stated) < len(g.Nodes) || !slices.ContainsFunc(stated, func(p topology.Point) bool { return p != stated[0] }) {
		return byStress(g)
	}
	project := func(p topology.Point) point { return complex(p.X, -p.Y) }
	if g.Geographic {
		project = projection(stated)
	}
	at := make([]point, len(g.Nodes))
	var placed []point
	var strays []int
	for i, n := range g.EstimatePlaces() {
		if at[i] = project(n.At); n.Placed {
			placed = append(placed, at[i])
		} else {
			strays = append(strays, i)
		}
	}
	frame := boundsOf(placed)
	for i, n := range strays { // in a row underneath
		at[n] = complex(frame.left+frame.width()*(float64(i)+0.5)/float64(len(strays)), frame.bottom+max(frame.width(), frame.height())/20)
	}
	return at
}

// projection is equirectangular, true at the middle latitude, and cut at the
// widest span of longitude without a node.
func projection(places []topology.Point) func(topology.Point) point {
	eastOf := func(from, to float64) float64 { return math.Mod(to-from+1080, 360) }
	longitudes, latitude := make([]float64, len(places)), 0.0
	for i, p := range places {
		longitudes[i] = eastOf(0, p.X)
		latitude += p.Y / float64(len(places))
	}
	slices.Sort(longitudes)
	longitudes = append(longitudes, longitudes[0]+360)
	cut, widest := 0.0, 0.0
	for i, west := range longitudes[:len(places)] {
		if gap := longitudes[i+1] - west; gap > widest {
			cut, widest = west+gap/2, gap
		}
	}
	squeeze := max(0.2, math.Cos(latitude*math.Pi/180))
	return func(p topology.Point) point { return complex(eastOf(cut, p.X)*squeeze, -p.Y) }
}

// spring pulls node towards a distance from anchor, and a mutual one the anchor too.
type spring struct {
	node, anchor int32
	length       float32
	mutual       bool
}

// byStress makes distances on the page match hops, by stochastic gradient descent
// (Zheng, Pawar and Goodman, IEEE TVCG 25(9), 2019).
func byStress(g *topology.Graph) []point {
	r := random()
	springs, longest := springsOf(g, r)
	at := make([]point, len(g.Nodes))
	for i := range at {
		at[i] = complex(r.Float64(), r.Float64())
	}
	const lastStep = 0.02
	for round := range stressRounds {
		step := longest * longest * math.Pow(lastStep/longest/longest, float64(round)/(stressRounds-1))
		r.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			apart, length := at[s.node]-at[s.anchor], float64(s.length)
			distance := max(1e-9, math.Sqrt(real(apart)*real(apart)+imag(apart)*imag(apart)))
			move := scaled(apart, min(1, step/(length*length))*(distance-length)/(2*distance))
			if at[s.node] -= move; s.mutual {
				at[s.anchor] += move
			}
		}
	}
	layFlat(at)
	return at
}

// springsOf ties every pair of nodes or, in a large network, every node to its
// neighbours and to a sample of anchors.
func springsOf(g *topology.Graph, r *rand.Rand) (springs []spring, longest float64) {
	n := len(g.Nodes)
	anchors, all := r.Perm(n), n*(n-1)/2 <= maxSprings
	if !all {
		anchors = anchors[:maxSprings/n]
		for _, l := range g.Links {
			springs = append(springs, spring{int32(l.A), int32(l.B), 1, true})
		}
	}
	longest = 1
	for anchor, hops := range g.HopsFrom(anchors) {
		for node, h := range hops {
			if node > anchor || node < anchor && !all {
				springs = append(springs, spring{int32(node), int32(anchor), float32(h), all})
				longest = max(longest, float64(h))
			}
		}
	}
	for i := range springs {
		if springs[i].length < 0 { // separate components lie side by side
			springs[i].length = float32(1 + 0.6*longest)
		}
	}
	return springs, longest + 1
}

// layFlat turns the points so that their longest axis runs across the page, with
// the first on the left.
func layFlat(at []point) {
	var centre, moment point
	for _, p := range at {
		centre += scaled(p, 1/float64(len(at)))
	}
	for _, p := range at {
		moment += (p - centre) * (p - centre)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(moment)/2)
	if real((at[0]-centre)*turn) > 0 {
		turn = -turn
	}
	for i := range at {
		at[i] = (at[i] - centre) * turn
	}
}

// fit scales the points into a frame of the given size.
func fit(at []point, width, height float64) {
	frame := boundsOf(at)
	scale := min(width/max(frame.width(), 1e-9), height/max(frame.height(), 1e-9))
	for i := range at {
		at[i] = scaled(at[i]-complex(frame.left, frame.top), scale)
	}
}

// separate nudges apart points that lie nearer than gap, such as routers in one city.
func separate(at []point, gap float64) {
	const rounds = 50
	if len(at)*(len(at)-1)/2 > maxSprings {
		return
	}
	r := random()
	for round, moved := 0, true; moved && round < rounds; round++ {
		moved = false
		for i := range at {
			for j := range i {
				apart := at[i] - at[j]
				if math.Abs(real(apart)) >= gap || cmplx.Abs(apart) >= 0.99*gap {
					continue
				}
				distance, angle := cmplx.Polar(apart)
				if distance < gap/10 {
					angle = 2 * math.Pi * r.Float64()
				}
				push := cmplx.Rect((gap-distance)/2, angle)
				at[i], at[j], moved = at[i]+push, at[j]-push, true
			}
		}
	}
}
