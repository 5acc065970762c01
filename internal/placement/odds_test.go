package placement

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestOddsFollowThePapersEquations(t *testing.T) {
	settings := Defaults()
	settings.Weights = Weights{Popularity: 5, Betweenness: 3, Distance: 2}
	settings.Popularity = Popularity{Old: 0.25, New: 0.75, Threshold: 10, Period: time.Second}
	o := newOdds(node{Config: Config{Settings: settings, Betweenness: 0.4}})
	interest := new(ndn.Pool).NewInterest(ndn.MustParseName("/a"), ndn.InterestOptions{})
	for _, step := range []struct {
		requests   int
		at         time.Duration
		routers    uint8
		popularity float64
	}{
		{4, 0, 0, 0},
		{0, time.Second, 1, 0},
		{0, 2 * time.Second, 4, 0.75 * 0.4 / 2},
		{50, 2 * time.Second, 4, 0.15},
		{0, 5 * time.Second, 2, 0.25*0.15 + 0.75/3},
	} {
		for range step.requests {
			o.count(step.at, interest)
		}
		want := 0.5*step.popularity + 0.3*0.4 + 0.2/max(float64(step.routers), 1)
		if got := o.of(step.at, Request{interest, ndn.Trail{Routers: step.routers}}); math.Abs(got-want) > 1e-12 {
			t.Errorf("%+v: the probability is %v, want %v", step, got, want)
		}
	}
}

func TestOddsAreBounded(t *testing.T) {
	settings := Defaults()
	settings.Weights, settings.Popularity.New = Weights{Popularity: 1}, 1e6
	o, pool := newOdds(node{Config: Config{Settings: settings}}), new(ndn.Pool)
	var interest *ndn.Message
	for i := range maxCounted + 10 {
		interest = pool.NewInterest(ndn.MustParseName(fmt.Sprint("/", i)), ndn.InterestOptions{})
		o.count(0, interest)
	}
	if p := o.of(2*time.Second, Request{Message: interest}); p != 1 || o.demands.Len() != maxCounted {
		t.Errorf("probability %v with %d names counted, want 1 with %d", p, o.demands.Len(), maxCounted)
	}
}
