package live

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

const (
	// A shortened sweep shares sweepTime among its points, within the bounds for one.
	sweepTime    = 36 * time.Second
	minPointTime = 5 * time.Second
	maxPointTime = 8 * time.Second
	warmupShare  = 0.25

	trialTime = 600 * time.Millisecond
	// latencySlack allows a trial's reads their timers' jitter and their routers' work.
	latencySlack = 10 * time.Millisecond
)

// paces are the request rates that are tried, a second. Links keep their delays,
// so above the first too many Interests would meet a pending one. The last is
// taken untried: any slower, and the caches would not warm up in time.
var paces = []float64{4400, 3300, 2200, 1320, 880}

// Shortened is the default scenario, cut to about a minute.
type Shortened struct {
	Sweep *scenario.Sweep
	// Speedup is the factor on its request and update rates.
	Speedup int
}

// Shorten finds how fast this machine can run the default scenario with the
// given --set and --vary values, and loads it at that pace with fewer requests.
// The values describe the scenario before it is sped up; numbers of requests stand.
func Shorten(ctx context.Context, sets, varies, command []string) (Shortened, error) {
	return shorten(sets, varies, func(s *scenario.Scenario) (Result, error) { return Run(ctx, s, command) })
}

func shorten(sets, varies []string, run func(*scenario.Scenario) (Result, error)) (Shortened, error) {
	full, err := scenario.Load(scenario.Default, sets, varies)
	if err != nil {
		return Shortened{}, err
	}
	var short Shortened
	for i, pace := range paces {
		if short, err = atPace(full, sets, varies, pace); err != nil || i == len(paces)-1 {
			break
		}
		trial := *busiest(short.Sweep)
		trial.Consistency.Scheme = "nocache" // every read goes the whole way
		trial.Warmup, trial.Requests = 0, requestsIn(trialTime, min(pace, trial.RequestRate()))
		if result, err := run(&trial); err != nil || keptUp(&trial, result) {
			return short, err
		}
	}
	return short, err
}

// keptUp looks at latency too, which is where routers that fall behind show.
func keptUp(s *scenario.Scenario, r Result) bool {
	var farthest time.Duration
	for _, origin := range s.OriginNodes {
		for _, hops := range s.Graph.RoutesTo(origin) {
			if len(hops) > 0 {
				farthest = max(farthest, hops[0].Cost.Delay)
			}
		}
	}
	latency := time.Duration(r.Figures.LatencyMsMean * float64(time.Millisecond))
	return len(r.Doubts()) == 0 && latency <= 2*farthest+latencySlack
}

func busiest(sweep *scenario.Sweep) *scenario.Scenario {
	most := sweep.Points[0].Scenario
	for _, p := range sweep.Points {
		if p.Scenario.RequestRate() > most.RequestRate() {
			most = p.Scenario
		}
	}
	return most
}

func requestsIn(span time.Duration, rate float64) int64 { return max(1, int64(span.Seconds()*rate)) }

// atPace goes by way of flags, so that the sweep's own file says what was run.
func atPace(full *scenario.Sweep, sets, varies []string, pace float64) (Shortened, error) {
	rate := busiest(full).RequestRate()
	speedup := max(1, int(pace/rate))
	pointTime := min(max(sweepTime/time.Duration(len(full.Points)), minPointTime), maxPointTime)
	total := requestsIn(pointTime, min(pace, rate*float64(speedup)))
	for _, p := range full.Points {
		if t := p.Scenario.Trace; t != nil {
			total = min(total, t.Reads)
		}
	}
	warmup := int64(warmupShare * float64(total))

	var counts []string
	if !slices.Contains(full.Keys, "warmup") {
		counts = append(counts, fmt.Sprint("warmup=", warmup))
	}
	if !slices.Contains(full.Keys, "requests") {
		counts = append(counts, fmt.Sprint("requests=", total-warmup))
	}
	sets, varies = slices.Concat(counts, sets), slices.Clone(varies) // a later flag overrides an earlier one

	for _, setting := range pacedSettings {
		var values []string
		for _, p := range full.Points {
			if value := setting.faster(p.Scenario, speedup); value != "" && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
		// A key with several values that is not varied follows one that is, and will again.
		if flag := setting.key + "=" + strings.Join(values, ","); slices.Contains(full.Keys, setting.key) {
			varies = append(varies, flag)
		} else if len(values) == 1 {
			sets = append(sets, flag)
		}
	}
	sweep, err := scenario.Load(scenario.Default, sets, varies)
	return Shortened{sweep, speedup}, err
}

// pacedSettings must change together for hit ratios to stay as they are. Each
// gives its value at a speed-up, or nothing if the scenario does not use it.
var pacedSettings = []struct {
	key    string
	faster func(s *scenario.Scenario, speedup int) string
}{
	{"consumers.rate", func(s *scenario.Scenario, speedup int) string {
		return fmt.Sprint(s.Consumers.Rate * float64(speedup))
	}},
	{"trace.speed", func(s *scenario.Scenario, speedup int) string {
		if s.Trace == nil {
			return ""
		}
		return fmt.Sprint(s.Trace.Speed * float64(speedup))
	}},
	{"updates.mean", func(s *scenario.Scenario, speedup int) string {
		if s.Updates == nil {
			return ""
		}
		return shorter(s.Updates.Mean, speedup, time.Microsecond)
	}},
	{"updates.deviation", func(s *scenario.Scenario, speedup int) string {
		if s.Updates == nil {
			return ""
		}
		return shorter(s.Updates.Deviation, speedup, 0)
	}},
	{"catalog.shift.every", func(s *scenario.Scenario, speedup int) string {
		if s.Catalog.Shift.Every == 0 {
			return "never"
		}
		return shorter(s.Catalog.Shift.Every, speedup, time.Microsecond)
	}},
	{"consistency.ttl", func(s *scenario.Scenario, speedup int) string {
		return shorter(s.Consistency.TTL, speedup, time.Microsecond)
	}},
	{"consistency.table_expiry", func(s *scenario.Scenario, speedup int) string {
		return shorter(s.Consistency.TableExpiry, speedup, time.Millisecond)
	}},
	{"topology.speed", func(s *scenario.Scenario, speedup int) string {
		return fmt.Sprint(s.Topology.Speed * float64(speedup))
	}},
}

func shorter(d time.Duration, speedup int, least time.Duration) string {
	return max(d/time.Duration(speedup), least).String()
}

// Seconds is how long a sweep's requests take in real time.
func Seconds(sweep *scenario.Sweep) (seconds float64) {
	for _, p := range sweep.Points {
		seconds += float64(p.Scenario.Warmup+p.Scenario.Requests) / p.Scenario.RequestRate()
	}
	return seconds
}
