package sim

import (
	"fmt"
	"testing"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

func TestSingleMatchesANaiveSimulation(t *testing.T) {
	for _, row := range testenv.Expected(t, "model.csv") {
		t.Run(fmt.Sprint(row["scheme"], "/", row["distribution"], "/", row["mean_s"], "/", row["cache_size"]), func(t *testing.T) {
			t.Parallel()
			got := run(t, load(t, "single", "consistency.scheme="+row["scheme"], "consistency.renew="+row["renew"],
				"updates.distribution="+row["distribution"], "updates.mean="+row["mean_s"]+"s", "cache.size="+row["cache_size"]))
			t.Logf("hit ratio %.4f, off by %+.4f", got.HitRatio, got.HitRatio-row.Number(t, "simulated_hit_ratio"))
			near(t, "hit ratio", got.HitRatio, row.Number(t, "simulated_hit_ratio"), 0.003)
		})
	}
}
