package radio

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/topology"
)

func gridField(t rapid.TB, motion Motion, radius float64, seed uint64) *Field {
	graph, _, err := topology.Load("cells:2x2")
	if err != nil {
		t.Fatal(err)
	}
	return &Field{Plane: Plane{Side: 20, Range: radius, Cells: Spread(graph, []int{0, 1, 2, 3}, 20)}, Motion: motion, Seed: seed, Gap: 50 * time.Millisecond}
}

func collect(next func() (Move, bool)) (moves []Move) {
	for m, ok := next(); ok; m, ok = next() {
		moves = append(moves, m)
	}
	return moves
}

func TestGridLiesInTheMiddlesOfItsCells(t *testing.T) {
	want := []Cell{{0, topology.Point{X: 5, Y: 15}}, {1, topology.Point{X: 15, Y: 15}}, {2, topology.Point{X: 5, Y: 5}}, {3, topology.Point{X: 15, Y: 5}}}
	if got := gridField(t, Motion{}, 8, 1).Cells; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// TestCrossingsAgreeWithTicking follows the same path in small steps. Ranges under 7.1 leave holes.
func TestCrossingsAgreeWithTicking(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const tick, horizon, slack = 10 * time.Millisecond, 30 * time.Second, 1e-4
		motion := Motion{rapid.SampledFrom([]string{RandomWalk, RandomWaypoint}).Draw(t, "model"), rapid.Float64Range(1, 20).Draw(t, "speed"), rapid.Float64Range(1, 50).Draw(t, "leg")}
		f := gridField(t, motion, rapid.Float64Range(3, 12).Draw(t, "range"), rapid.Uint64().Draw(t, "seed"))
		f.Gap = time.Duration(rapid.IntRange(0, 100).Draw(t, "gap")) * time.Millisecond
		way, router := f.place(Node{}).path, f.Start(Node{})
		var last topology.Point
		distance := func(now time.Duration, router int) float64 {
			for way.end < now.Seconds() {
				way.turn()
			}
			last = way.at(now.Seconds())
			if min(last.X, last.Y) < -slack || max(last.X, last.Y) > f.Side+slack {
				t.Fatalf("at %v the node is outside, at %v", now, last)
			}
			return math.Sqrt(squaredDistance(last, f.Cells[router].At))
		}
		var up time.Duration
		for _, m := range collect(f.Moves([]Node{{}}, horizon)) {
			if m.From != router || m.Since != up || m.Down <= up || m.Up < m.Down+f.Gap || m.Reach[0] != router {
				t.Fatalf("%+v does not follow from router %d at %v", m, router, up)
			}
			for now := up; now < m.Down; now += tick {
				if distance(now, router) > f.Range+slack {
					t.Fatalf("out of range at %v, before %+v", now, m)
				}
			}
			for other := range f.Cells {
				d := distance(m.Down, other)
				if edge := math.Abs(d-f.Range) < slack; other == router && !edge || !edge && slices.Contains(m.Reach, other) != (d < f.Range) {
					t.Fatalf("router %d is %g away at %+v", other, d, m)
				}
			}
			for now := m.Down + f.Gap; now < m.Up-tick; now += tick {
				if distance(now, router); f.nearest(last) != nil {
					t.Fatalf("in range at %v, during %+v", now, m)
				}
			}
			for other := range f.Cells {
				if d := distance(m.Up, m.To); d > f.Range || distance(m.Up, other) < d-slack {
					t.Fatalf("router %d is nearer, or none in range, after %+v", other, m)
				}
			}
			router, up = m.To, m.Up
		}
	})
}

func TestMovesAreInOrderAndEachNodesOwn(t *testing.T) {
	f, first := gridField(t, Motion{RandomWalk, 5, 10}, 8, 1), Node{Producer: true}
	all := collect(f.Moves([]Node{{}, first, {Index: 1}}, time.Minute))
	if !slices.IsSortedFunc(all, func(a, b Move) int { return int(min(max(a.Down-b.Down, -1), 1)) }) {
		t.Error("the moves are out of order")
	}
	alone := collect(f.Moves([]Node{first}, time.Minute))
	if among := slices.DeleteFunc(all, func(m Move) bool { return m.Node != first }); len(alone) < 10 || !reflect.DeepEqual(alone, among) {
		t.Errorf("alone it makes %d moves, and among others %d that differ", len(alone), len(among))
	}
}

func TestNoMovesWithoutSpeedOrEdge(t *testing.T) {
	for name, f := range map[string]*Field{"still": gridField(t, Motion{RandomWalk, 0, 10}, 8, 1), "all in range": gridField(t, Motion{RandomWaypoint, 5, 10}, 30, 1)} {
		if m, moved := f.Moves([]Node{{}}, time.Hour)(); moved {
			t.Errorf("%s: got %+v", name, m)
		}
	}
}
