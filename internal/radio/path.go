package radio

import (
	"math"
	"math/rand/v2"

	"github.com/freshet-ndn/freshet/internal/topology"
)

// The ways to move.
const (
	// RandomWalk goes a fixed distance in a random direction, again and again, and bounces off the edges.
	RandomWalk = "random-walk"
	// RandomWaypoint goes straight to a random place, and on to the next without a pause.
	RandomWaypoint = "random-waypoint"
)

// Motion is how nodes move.
type Motion struct {
	Model string
	// Speed is in metres a second, and Leg is the metres between the turns of a random walk.
	Speed, Leg float64
}

// path is a node's way, one straight stretch at a time. Times are in seconds.
type path struct {
	Motion
	side   float64
	random *rand.Rand

	from, velocity topology.Point
	begin, end     float64
	// untilTurn is what is left of a walk's leg after this stretch.
	untilTurn float64
}

func (p *path) at(t float64) topology.Point {
	return topology.Point{X: p.from.X + product(p.velocity.X, t-p.begin), Y: p.from.Y + product(p.velocity.Y, t-p.begin)}
}

func (p *path) randomPlace() topology.Point {
	return topology.Point{X: product(p.side, p.random.Float64()), Y: product(p.side, p.random.Float64())}
}

// turn begins the next stretch.
func (p *path) turn() {
	p.from, p.begin = p.at(p.end), p.end
	if p.Model == RandomWaypoint {
		to := p.randomPlace()
		p.end += p.head(to.X-p.from.X, to.Y-p.from.Y) / p.Speed
		return
	}
	if p.untilTurn == 0 {
		p.head(p.random.NormFloat64(), p.random.NormFloat64())
		p.untilTurn = p.Leg / p.Speed
	}
	span := min(p.untilTurn, p.untilEdge(p.from.X, &p.velocity.X), p.untilEdge(p.from.Y, &p.velocity.Y))
	p.end, p.untilTurn = p.end+span, p.untilTurn-span
}

// head sets off along a vector, and returns its length.
func (p *path) head(x, y float64) float64 {
	length := max(math.Sqrt(square(x)+square(y)), math.SmallestNonzeroFloat32)
	p.velocity = topology.Point{X: x / length * p.Speed, Y: y / length * p.Speed}
	return length
}

// untilEdge bounces one coordinate off an edge that it has reached, and returns the time to the next.
func (p *path) untilEdge(at float64, velocity *float64) float64 {
	const touching = 1e-6 // of the side
	room := at
	if *velocity > 0 {
		room = p.side - at
	}
	if room < touching*p.side {
		room, *velocity = p.side-room, -*velocity
	}
	return room / math.Abs(*velocity)
}

// within returns when the line of this stretch enters a circle and when it leaves, or false if it misses.
func (p *path) within(centre topology.Point, radius float64) (enters, leaves float64, ok bool) {
	a := square(p.Speed)
	b := product(p.from.X-centre.X, p.velocity.X) + product(p.from.Y-centre.Y, p.velocity.Y)
	discriminant := square(b) - product(a, squaredDistance(p.from, centre)-square(radius))
	if discriminant <= 0 {
		return 0, 0, false
	}
	root := math.Sqrt(discriminant)
	return p.begin + (-b-root)/a, p.begin + (-b+root)/a, true
}
