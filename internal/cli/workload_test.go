package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

type ratios struct {
	Requests  int
	HitRatio  float64 `json:"hit_ratio"`
	MissRatio float64 `json:"miss_ratio"`
}

func mustRun(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := execute(t.Context(), newRootCommand(), args, &stdout, &stderr); code != exitSuccess {
		t.Fatalf("%q: exit %d: %s", args, code, &stderr)
	}
	return stdout.Bytes()
}

func firstRatios(t *testing.T, args ...string) ratios {
	t.Helper()
	var rows []ratios
	if err := json.Unmarshal(mustRun(t, append(args, "--json")...), &rows); err != nil || len(rows) == 0 {
		t.Fatalf("%q: %d rows, %v", args, len(rows), err)
	}
	return rows[0]
}

func TestBuiltinScenariosRunFromAnEmptyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range scenario.Builtins() {
		if got := firstRatios(t, "sim", name, "--set=warmup=0", "--set=requests=300"); got.Requests != 300 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestReplayOfAnExportGivesSinglesHitRatio(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, set := range map[string]string{"changing.csv.zst": "--set=updates.mean=100s", "constant.csv.gz": "--set=updates=none"} {
		single := []string{"single", set, "--set=warmup=0", "--set=requests=10000", "--set=consistency.scheme=remove"}
		mustRun(t, append([]string{"workload", "--out", file}, single...)...)
		simulated := firstRatios(t, append([]string{"sim"}, single...)...)
		replayed := firstRatios(t, "replay", file, "--size=100", "--replacement=lru")
		if replayed.Requests != simulated.Requests || math.Abs(1-replayed.MissRatio-simulated.HitRatio) > 1e-9 {
			t.Errorf("%s: replay %+v, sim %+v", file, replayed, simulated)
		}
	}
}
