package sim

import (
	"fmt"
	"testing"
)

func TestRenewAutoComesNearTheBestFixedNumber(t *testing.T) {
	// Each case's fixed numbers bracket the best one.
	for name, c := range map[string]struct {
		source string
		sets   []string
		fixed  []int
	}{
		"fast updates":  {"single", []string{"consistency.scheme=optional-renew", "updates.mean=1s"}, []int{70, 90, 110}},
		"a large cache": {"single", []string{"consistency.scheme=strict", "cache.size=400"}, []int{200, 300, 400}},
		"shifts":        {"single", []string{"consistency.scheme=pior", "catalog.shift.every=2500s"}, []int{80, 100, 120}},
		"a network":     {"abilene", []string{"consistency.scheme=pior"}, []int{140, 170, 200}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			with := func(renew string) (hitRatio float64, renewed uint64) {
				sets := append([]string{"consistency.renew=" + renew, "consistency.popularity=learned", "warmup=60000", "requests=80000"}, c.sets...)
				figures := run(t, load(t, c.source, sets...))
				return figures.HitRatio, figures.RenewedObjects
			}
			auto, chosen := with("auto")
			for _, n := range c.fixed {
				if fixed, renewed := with(fmt.Sprint(n)); auto < 0.98*fixed || renewed != uint64(n) {
					t.Errorf("auto pushes %d and hits %.4f; renew %d pushes %d and hits %.4f", chosen, auto, n, renewed, fixed)
				}
			}
		})
	}
}

func TestRenewAutoPushesFewWhereMoreGainsNothing(t *testing.T) {
	s := load(t, "single", "consistency.scheme=optional-renew", "consistency.renew=auto", "updates.mean=1000h", "warmup=0", "requests=20000")
	if renewed := run(t, s).RenewedObjects; renewed != 1 {
		t.Errorf("%d objects are pushed, though hardly any changes", renewed)
	}
}
