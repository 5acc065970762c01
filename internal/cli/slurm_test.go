//go:build linux

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSlurmRunsASweep(t *testing.T) {
	startSlurm(t)
	t.Chdir(t.TempDir())
	const out = "$(touch x) <script> 'a\" 100%j\n#SBATCH --hold"
	sweep := []string{"sim", "sweep.yaml", "--with-model", "--set=warmup=200", "--set=requests=500", "--repeats=2"}
	submit := slices.Concat(sweep, []string{"--slurm", "--out", out})
	writeScenario := func(text string) { succeed(t, os.WriteFile("sweep.yaml", []byte(text), 0o666)) }
	const scenario = "format: 1\ncatalog: {objects: 200}\nvary:\n  cache.size: [10, 20, 30, 40]\n"
	writeScenario(scenario)
	slurmCommand(t, "freshet", append(sweep, "--out", "whole")...)

	refusal, _ := exec.Command("freshet", append(submit, "--shards=8")...).CombinedOutput()
	wantPhrases(t, string(refusal), "MaxArraySize")

	// Slurm numbers jobs from 1, and gives an id of its own to each task that it starts or cancels.
	wantPhrases(t, slurmCommand(t, "freshet", append(submit, "--shards=3", "--sbatch=--time 5", "--", "--hold", "-c", "2")...),
		"Submitted job 1: shards 1-3 of 3.", "Submitted job 2: the merge.")
	wantPhrases(t, slurmCommand(t, "squeue", "--noheader", "--format=%i cores %C limit %l"), "1_[1-3] cores 2 limit 5:00", "2 cores 1 limit 5:00")
	wantPhrases(t, slurmCommand(t, "freshet", submit...), "queued or running: shards 1-3 of 3.", "Nothing to submit.")

	writeScenario("the jobs do not read this")
	slurmCommand(t, "scancel", "1_2")
	slurmCommand(t, "scontrol", "release", "1_1,1_3")
	awaitEmptyQueue(t)
	log, err := os.ReadFile(filepath.Join(out, "slurm", "merge-2.log"))
	succeed(t, err)
	wantPhrases(t, string(log), "lacks 3 of its 8 runs", "--shard 2/3")

	writeScenario(scenario)
	wantPhrases(t, slurmCommand(t, "freshet", submit...), ": shards 2 of 3.", ": the merge.")
	awaitEmptyQueue(t)
	wantSameTables(t, "whole", out)
	wantPhrases(t, slurmCommand(t, "freshet", submit...), "the sweep is finished")

	// Slurm reads log names in another way once they have a backslash.
	const moved = `a\%j`
	succeed(t, os.Rename(out, moved))
	succeed(t, os.Remove(filepath.Join(moved, "parts", "run-000004.json")))
	wantPhrases(t, slurmCommand(t, "freshet", append(sweep, "--slurm", "--out", moved)...), ": shards 1 of 3.")
	awaitEmptyQueue(t)
	log, err = os.ReadFile(filepath.Join(moved, "slurm", "shard.log"))
	succeed(t, err)
	wantPhrases(t, string(log), "2 of 3 runs were already in")
	wantSameTables(t, "whole", moved)
}

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("no %q in:\n%s", phrase, text)
		}
	}
}

func wantSameTables(t *testing.T, whole, other string) {
	t.Helper()
	files := []string{"manifest.json"}
	for _, table := range []string{"results", "runs", "routers", "links", "ranks", "timeline"} {
		files = append(files, table+".csv", table+".json")
	}
	for _, name := range files {
		want, err := os.ReadFile(filepath.Join(whole, name))
		succeed(t, err)
		if got, err := os.ReadFile(filepath.Join(other, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs from that of the sweep run whole (error: %v)", name, err)
		}
	}
}
