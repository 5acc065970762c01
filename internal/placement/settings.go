package placement

import (
	"errors"
	"time"
)

// Settings tune the strategies. Each reads those it needs.
type Settings struct {
	// Probability is bernoulli's chance of keeping a copy.
	Probability float64
	// TimeWindow is ProbCache's T_tw.
	TimeWindow float64
	Weights    Weights
	Popularity Popularity
	// Hedge holds prob-ch's direct copy back until the mapped router is late:
	// later than its mean time by HedgeDeviations mean deviations.
	Hedge           bool
	HedgeDeviations float64
	Ring            RingSettings
}

// Weights are α, β and γ of Prob-CH's equation 1. They are scaled to sum to 1.
type Weights struct{ Popularity, Betweenness, Distance float64 }

// Popularity holds the constants of Prob-CH's equation 2.
type Popularity struct {
	// Old and New are ω1 and ω2.
	Old, New float64
	// Threshold is δ, in requests.
	Threshold int
	// Period is ε.
	Period time.Duration
}

// RingSettings are for the strategies that need a ring.
type RingSettings struct {
	// Points is how many places each member has on the ring.
	Points int
	// Timeout is how long a member may be silent before it is passed over.
	Timeout time.Duration
	// Retry is how often it is tried again after that.
	Retry time.Duration
}

// Defaults are Icarus's for the baselines. The Prob-CH paper gives no values, so its terms weigh the same.
func Defaults() Settings {
	return Settings{
		Probability:     0.2,
		TimeWindow:      10,
		Weights:         Weights{Popularity: 1, Betweenness: 1, Distance: 1},
		Popularity:      Popularity{Old: 0.5, New: 0.5, Threshold: 10, Period: time.Second},
		HedgeDeviations: 4,
		Ring:            RingSettings{Points: 256, Timeout: 500 * time.Millisecond, Retry: time.Second},
	}
}

func (s Settings) orDefaults() Settings {
	if s == (Settings{}) {
		return Defaults()
	}
	return s
}

// Check reports settings that are each in range, but make no sense together.
func (s Settings) Check() error {
	if s.Weights == (Weights{}) {
		return errors.New("the weights of popularity, betweenness and distance are all 0; give one a value")
	}
	return nil
}
