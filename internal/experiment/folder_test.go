package experiment

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, path := range slices.Concat(must(fs.Glob(os.DirFS(dir), "*")), must(fs.Glob(os.DirFS(dir), "*/*"))) {
		text, _ := os.ReadFile(filepath.Join(dir, path)) // a folder counts as empty
		files[path] = string(text)
	}
	return files
}

func writeFile(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// bySeed gives a hit ratio of a tenth of the seed, overall and at a router.
func bySeed(_ context.Context, s *scenario.Scenario, _ func(int)) (o Outcome, _ error) {
	o.Figures.HitRatio = float64(s.Seed) / 10
	o.Details.Routers = metrics.Table{
		Columns: []string{"router", "hit_ratio"},
		Rows:    [][]metrics.Cell{{metrics.Text("=1+1"), metrics.Number(o.Figures.HitRatio)}},
	}
	if s.Seed > 1 && s.Cache.Size == 5 {
		o.Warnings = []string{"cold"}
	}
	return o, nil
}

// sampleJob has two points of three repeats.
func sampleJob(sets ...string) Job {
	sweep := must(scenario.Load("testdata/plain.yaml", append(sets, "repeats=3"), []string{"cache.size+topology.delay=[5,1ms],[10,1s]"}))
	return Job{Sweep: sweep, Kind: "sim", Version: "v1", Runner: bySeed, Workers: 2}
}

func TestResumingRunsOnlyWhatIsMissing(t *testing.T) {
	whole, dir, job := t.TempDir(), filepath.Join(t.TempDir(), "new", "folder"), sampleJob()
	must(RunInto(t.Context(), whole, job))

	calls, failure := 0, errors.New("power cut")
	job.Workers, job.Runner = 1, func(ctx context.Context, s *scenario.Scenario, progress func(int)) (Outcome, error) {
		if calls++; calls == 5 {
			return Outcome{}, failure
		}
		return bySeed(ctx, s, progress)
	}
	if _, err := RunInto(t.Context(), dir, job); !errors.Is(err, failure) {
		t.Fatalf("got error %v", err)
	}
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "lacks 2 of its 6 runs") {
		t.Errorf("got error %v", err)
	}
	if got := must(must(OpenFolder(dir, job)).Missing(4)); !slices.Equal(got, []Shard{{1, 4}, {2, 4}}) {
		t.Errorf("missing %v", got)
	}
	writeFile(t, dir, "notes.txt", "mine")
	writeFile(t, whole, "notes.txt", "mine")
	must(RunInto(t.Context(), dir, job))
	if calls != 7 || !maps.Equal(contents(dir), contents(whole)) {
		t.Errorf("after %d calls, got %q\nwant %q", calls, contents(dir), contents(whole))
	}
}

func TestOnlyOneOfTwoScenariosGetsAFolder(t *testing.T) {
	jobs := []Job{sampleJob(), sampleJob("seed=7")}
	for range 5 {
		dir, errs := t.TempDir(), make([]error, 4)
		var group sync.WaitGroup
		for i := range errs {
			group.Go(func() { _, errs[i] = RunInto(t.Context(), dir, jobs[i%2]) })
		}
		group.Wait()
		won := slices.Index(errs, nil)
		if won < 0 || won > 1 || errs[won+2] != nil || errs[1-won] == nil || errs[3-won] == nil {
			t.Fatalf("got errors %v", errs)
		}
		if got := must(Open(dir)).Runs.Numbers("seed")[0]; got != float64(jobs[won].scenario(0).Seed) {
			t.Errorf("job %d won, and the first seed is %v", won, got)
		}
	}
}

func TestFolderRefusals(t *testing.T) {
	job := sampleJob()
	other := func(change func(*Job)) *Job {
		changed := job
		change(&changed)
		return &changed
	}
	for name, c := range map[string]struct {
		saved            *Job
		file, text, want string
	}{
		"other scenario":  {saved: new(sampleJob("seed=2")), want: "another scenario"},
		"other kind":      {saved: other(func(j *Job) { j.Kind = "live" }), want: `results of "live", not "sim"`},
		"other build":     {saved: other(func(j *Job) { j.Version = "v0" }), want: "another build, v0"},
		"with the model":  {saved: other(func(j *Job) { j.Model = &model.Options{} }), want: `"sim --with-model", not "sim"`},
		"edited scenario": {&job, scenarioFile, string(job.Sweep.YAML()) + "# mine\n", "has been edited"},
		"newer format":    {&job, manifestFile, `{"format": 3, "kind": {}}`, "has format 3"},
		"older format":    {nil, manifestFile, `{"format": 1, "scenario_digest": "5e"}`, "read but not added to"},
		"damaged run":     {&job, runFile(1), "{", "run-000002.json is damaged"},
		"damaged points":  {&job, gridFile, "{}", "points.json is damaged"},
		"user's table":    {other(func(j *Job) { j.Shard = Shard{1, 2} }), "links.csv", "a,b", "links.csv that Freshet did not write"},
		"user's scenario": {nil, scenarioFile, "seed: 3", "scenario.yaml that Freshet did not write"},
		"user's results":  {nil, "results.csv", "a,b", "results.csv that Freshet did not write"},
		"user's manifest": {nil, manifestFile, `{"name": "app"}`, "manifest.json that Freshet did not write"},
		"empty manifest":  {nil, manifestFile, "", "manifest.json that Freshet did not write"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if c.saved != nil {
				must(RunInto(t.Context(), dir, *c.saved))
			}
			if c.file != "" {
				writeFile(t, dir, c.file, c.text)
			}
			before := contents(dir)
			if _, err := RunInto(t.Context(), dir, job); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
				t.Errorf("got error %v, want %q", err, c.want)
			}
			if !maps.Equal(contents(dir), before) {
				t.Error("the folder was changed")
			}
		})
	}
}

func TestBuildsMixOnlyOnRequest(t *testing.T) {
	dirs := []string{t.TempDir(), t.TempDir()}
	for i, version := range []string{"v1", "v2"} {
		job := sampleJob()
		job.Version, job.Shard = version, Shard{i + 1, 2}
		must(RunInto(t.Context(), dirs[i], job))
	}
	if _, err := Merge(dirs, dirs[0], false); err == nil || !strings.Contains(err.Error(), "--mix-builds") {
		t.Errorf("got error %v", err)
	}
	if got := must(Merge(dirs, dirs[0], true)).Warnings; !slices.Contains(got, "the runs come from several builds: v1, v2") {
		t.Errorf("got warnings %q", got)
	}
}

func TestEditedTopologyIsAnotherScenario(t *testing.T) {
	dir, inputs := t.TempDir(), t.TempDir()
	writeFile(t, inputs, "s.yaml", "topology: {source: net.txt}\norigins: [a]\n")
	network := func(edges string) Job {
		writeFile(t, inputs, "net.txt", edges)
		return Job{Sweep: must(scenario.Load(filepath.Join(inputs, "s.yaml"), nil, nil))}
	}
	must(OpenFolder(dir, network("a b 1ms\n")))
	if _, err := OpenFolder(dir, network("a b 2ms\n")); err == nil {
		t.Error("the folder was opened for another network")
	}
}
