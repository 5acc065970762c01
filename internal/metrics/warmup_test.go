package metrics

import (
	"math/rand/v2"
	"testing"
)

// judge has a run hit with one chance in its first tenth, and with 0.3 after. An outcome repeats for a burst of reads.
func judge(seed uint64, requests, burst int64, early float64, steady bool) Warmup {
	s, random, hit := Settling{Requests: requests, Steady: steady}, rand.New(rand.NewPCG(seed, 0)), false
	for i := range requests {
		chance := 0.3
		if i < requests/10 {
			chance = early
		}
		if i%burst == 0 {
			hit = random.Float64() < chance
		}
		s.Read(i, hit)
	}
	return s.Verdict(1000, 1000)
}

func TestNoiseIsNotTakenForAShortWarmup(t *testing.T) {
	for seed := range uint64(200) {
		for _, run := range [][2]int64{{1, 1}, {45, 1}, {2000, 1}, {8000, 20}} {
			if got := judge(seed, run[0], run[1], 0.3, true); got.TooShort {
				t.Errorf("seed %d, reads and burst %v: %s", seed, run, got.Evidence)
			}
		}
	}
}

func TestADriftIsBlamedOnWarmupOnlyInASteadyScenario(t *testing.T) {
	for _, steady := range []bool{true, false} {
		if got := judge(1, 50_000, 1, 0.2, steady); got.TooShort != steady {
			t.Errorf("steady %v: %+v", steady, got)
		}
	}
}
