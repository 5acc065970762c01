package drawing

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"unicode"
)

const (
	fontSize      = 13
	labelHeight   = fontSize + 3
	maxLabelRunes = 24
	// Up to labelAll nodes each get a label. A larger network gets them for its
	// labelHubs best-connected nodes, where there is room.
	labelAll  = 64
	labelHubs = 20
	// nearRings is how many steps from its node a hub's label may lie.
	nearRings = 3
)

type label struct {
	node   int
	text   string
	box    box
	leader bool // it is far enough from its node to need a line
}

func (p *picture) placeLabels() {
	degrees := p.graph.Degrees()
	order := make([]int, len(degrees))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(degrees[b], degrees[a]) })
	rings := 10 * labelAll // past the edge of any picture
	if len(order) > labelAll {
		order, rings = order[:labelHubs], nearRings
	}
	for _, node := range order {
		if l, found := p.bestLabel(node, rings); found {
			p.labels = append(p.labels, l)
		}
	}
}

// bestLabel tries places in widening rings around a node. A label covers no node
// or other label, and is as near and as clear of links as it can be.
func (p *picture) bestLabel(node, rings int) (best label, found bool) {
	const directions, ringStep, ringCost = 16, 12, 2.5
	text := shorten(p.graph.Nodes[node].Name)
	width, lowest := textWidth(text), math.Inf(1)
	for ring := 0; ring < rings && float64(ring)*ringCost < lowest; ring++ {
		for i := range directions {
			way := cmplx.Rect(1, -2*math.Pi*float64(i)/directions)
			// The box's nearest side or corner touches the ring.
			corner := scaled(way, 1/max(math.Abs(real(way)), math.Abs(imag(way))))
			centre := p.at[node] + scaled(way, p.radius+2+float64(ring*ringStep)) + complex(real(corner)*width/2, imag(corner)*labelHeight/2)
			l := label{node, text, boxAround(centre, width, labelHeight), ring > 0}
			cost := float64(ring)*ringCost + 0.1*float64(min(i%4, 1))
			if cost += p.clutter(l); cost < lowest {
				best, lowest, found = l, cost, true
			}
		}
	}
	return best, found
}

// clutter counts the lines that cross a label and the nodes that it might be
// taken for. It is infinite if the label would cover something.
func (p *picture) clutter(l label) float64 {
	const maxCrossings = 2 // in a thicket, one place is as good as another
	cost, crossings := 0.0, 0.0
	for n, at := range p.at {
		switch distance := cmplx.Abs(l.box.nearest(at) - at); {
		case n == l.node:
		case distance < p.radius+1:
			return math.Inf(1)
		case distance < p.radius+8:
			cost += 1.5
		}
	}
	for _, other := range p.labels {
		if l.box.overlaps(other.box) {
			return math.Inf(1)
		}
		if other.leader && l.box.crossedBy(p.leader(other)) || l.leader && other.box.crossedBy(p.leader(l)) {
			cost += 3
		}
	}
	for _, link := range p.graph.Links {
		if crossings < maxCrossings && l.box.crossedBy(p.at[link.A], p.at[link.B]) {
			crossings++
		}
	}
	return cost + crossings
}

// leader returns the ends of the line from a node to its label.
func (p *picture) leader(l label) (from, to point) { return p.at[l.node], l.box.nearest(p.at[l.node]) }

func shorten(name string) string {
	if runes := []rune(name); len(runes) > maxLabelRunes {
		return string(runes[:maxLabelRunes/2]) + "…" + string(runes[len(runes)-maxLabelRunes/2+1:])
	}
	return name
}

// textWidth errs on the wide side, since the viewer chooses the font.
func textWidth(text string) float64 {
	ems := 0.2
	for _, r := range text {
		switch {
		case r > unicode.MaxLatin1 && !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic) || strings.ContainsRune("mwMW@%", r):
			ems++
		case strings.ContainsRune("iljtfrI .,'-", r):
			ems += 0.38
		case unicode.IsUpper(r):
			ems += 0.76
		default:
			ems += 0.63
		}
	}
	return ems * fontSize
}
