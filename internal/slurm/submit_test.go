//go:build unix

package slurm

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

// The stand-ins keep their records in $RECORDS. Jobs are numbered from 1.
const (
	recordingSbatch = `#!/bin/sh
cd "$RECORDS"
n=1; while [ -e "job$n" ]; do n=$((n+1)); done
[ -e "refuse$n" ] && { /bin/cat "refuse$n" >&2; exit 1; }
echo "$*$SBATCH_ARRAY_INX$SBATCH_EXCLUSIVE$SLURM_CLUSTERS" >"job$n"
echo "Welcome"; echo "$n$SUFFIX"
`
	recordingSqueue = `#!/bin/sh
cd "$RECORDS"
echo "$*$SQUEUE_STATES$SLURM_CLUSTERS" >asked
/bin/cat queue
`
)

type bench struct {
	*testing.T
	Sweep
	records string
	missing []int
	merged  bool
	seen    int
}

func newBench(t *testing.T, options ...string) *bench {
	b := &bench{T: t, records: t.TempDir(), missing: []int{1, 2, 3, 4}}
	b.put("sbatch", recordingSbatch)
	b.put("squeue", recordingSqueue)
	b.put("queue", "")
	t.Setenv("PATH", b.records)
	t.Setenv("RECORDS", b.records)
	t.Setenv("SBATCH_ARRAY_INX", " leaked")
	t.Setenv("SQUEUE_STATES", " leaked")
	parsed, err := ParseOptions(options)
	if err != nil {
		t.Fatal(err)
	}
	b.Sweep = Sweep{
		Dir: t.TempDir(), Runs: 8, Shards: 4, Shard: []string{"shard"}, Merge: []string{"merge"}, Options: parsed, Notes: io.Discard,
		Progress: func(int) ([]int, bool, error) { return b.missing, b.merged, nil },
	}
	return b
}

func (b *bench) put(name, text string) {
	if err := os.WriteFile(filepath.Join(b.records, name), []byte(text), 0o755); err != nil {
		b.Fatal(err)
	}
}

// submit expects an error that holds fault, if that is not empty, and these new jobs.
func (b *bench) submit(fault string, want ...string) {
	b.Helper()
	if _, err := b.Submit(b.Context()); (err != nil) != (fault != "") || !strings.Contains(fmt.Sprint(err), fault) {
		b.Fatalf("error %v, want %q", err, fault)
	}
	var got []string
	for ; ; b.seen++ {
		text, err := os.ReadFile(fmt.Sprintf("%s/job%d", b.records, b.seen+1))
		if err != nil {
			break
		}
		options := strings.ReplaceAll(strings.TrimSpace(string(text)), b.Dir+"/", "")
		got = append(got, strings.TrimPrefix(options, "--parsable --open-mode=append --chdir="+b.Dir+" "))
	}
	if !slices.Equal(got, want) {
		b.Fatalf("submitted\n%q\nwant\n%q", got, want)
	}
}

func array(tasks string) string {
	return "--job-name=freshet --array=" + tasks + " --output=slurm/shard-%a-%A.log"
}

const merge = "--job-name=freshet-merge --output=slurm/merge-%j.log"

func mergeAfter(ids string) string { return merge + " --dependency=afterany:" + ids }

func TestOnlyWhatIsMissingIsSubmitted(t *testing.T) {
	b := newBench(t)
	b.submit("", array("1-4"), mergeAfter("1"))
	b.put("queue", "1 1 PENDING\n1 2 PENDING\n1 3 PENDING\n1 4 PENDING\n2 N/A PENDING\n")
	b.submit("")

	// Shard 1 is done, 2 and 4 have failed, 3 is suspended, and job 77 is another sweep's.
	b.missing, b.Shards = []int{2, 3, 4}, 5
	b.put("queue", "1 1 COMPLETED\n1 2 FAILED\n1 3 SUSPENDED\n1 4 TIMEOUT\n2 N/A PENDING\n77 2 PENDING\n")
	b.submit("in 4 shards")
	b.Shards = 0
	b.submit("", array("2,4"), mergeAfter("1:2:3"))

	b.missing = nil
	b.put("queue", "")
	b.submit("", merge)
	b.merged = true
	b.submit("")
}

func TestOptionsAndClusterReachBothJobs(t *testing.T) {
	b := newBench(t, "-p", "short", "-c4", "--hold", "-d afterok:9", "-M", "a,b", "--array=%2")
	t.Setenv("SUFFIX", ";b")
	b.submit("", array("1-4%2")+" --partition=short --cpus-per-task=4 --hold --dependency=afterok:9 --clusters=a,b",
		mergeAfter("1")+" --clusters=b --partition=short")
	b.put("queue", "CLUSTER: b\n1 1 PENDING\n1 2 PENDING\n1 3 PENDING\n1 4 PENDING\n2 N/A PENDING\n")
	b.submit("")
	if asked, _ := os.ReadFile(b.records + "/asked"); !strings.HasSuffix(string(asked), " --clusters=b\n") {
		t.Errorf("squeue was given %q", asked)
	}
}

func TestAVariableIsWithheldLikeItsOption(t *testing.T) {
	b := newBench(t, "--tres-per-task=cpu=8", "-M", "a,b")
	t.Setenv("SBATCH_EXCLUSIVE", " whole node")
	commands, err := b.DryRun(t.Context())
	if err != nil || len(commands) != 2 || !strings.HasPrefix(commands[1], "env -u SBATCH_ARRAY_INX -u SBATCH_EXCLUSIVE sbatch ") ||
		!strings.Contains(commands[1], " --clusters=ARRAY_CLUSTER ") {
		t.Errorf("a dry run gave %q, %v", commands, err)
	}
	t.Setenv("SUFFIX", ";a")
	b.submit("", array("1-4")+" --tres-per-task=cpu=8 --clusters=a,b whole node", mergeAfter("1")+" --clusters=a")
}

func TestJobsOnTheDefaultClusterAreFoundAndJoinedThere(t *testing.T) {
	b := newBench(t)
	b.submit("", array("1-4"), mergeAfter("1"))
	b.put("queue", "1 1 RUNNING\n2 N/A PENDING\n")
	b.Options.words = []string{"--clusters=other"}
	t.Setenv("SLURM_CLUSTERS", " other")
	b.submit("", array("2-4"), mergeAfter("1:2:3"))
	if asked, _ := os.ReadFile(b.records + "/asked"); strings.Contains(string(asked), "other") {
		t.Errorf("squeue was given %q", asked)
	}
}

func TestARefusedMergeIsAddedLater(t *testing.T) {
	b := newBench(t)
	b.put("refuse2", "QOSMaxSubmitJobPerUserLimit")
	b.submit("submitted as job 1, but not the merge", array("1-4"))
	_ = os.Remove(b.records + "/refuse2")
	b.put("queue", "1 1 PENDING\n1 2 PENDING\n1 3 PENDING\n1 4 PENDING\n")
	b.submit("", mergeAfter("1"))
}

func TestNothingIsSubmittedInDoubt(t *testing.T) {
	b := newBench(t)
	b.submit("", array("1-4"), mergeAfter("1"))
	_ = os.Remove(b.records + "/queue")
	b.submit("cannot tell which jobs are still queued")

	unlock, err := lock(b.Dir)
	if err != nil {
		t.Fatal(err)
	}
	b.submit("another command is submitting")
	unlock()

	if err := os.WriteFile(ledgerPath(b.Dir), []byte("{"), 0o666); err != nil {
		t.Fatal(err)
	}
	b.submit("jobs.json is damaged")
}

func TestRefusedOptions(t *testing.T) {
	for _, words := range [][]string{
		{"--array=1-3"}, {"-a", "1"}, {"--arr 1"}, {"-olog"}, {"--out=log"}, {"-e", "log"}, {"-D", "/"}, {"--wrap=true"},
		{"-W"}, {"--wait"}, {"-Q"}, {"--test-only"}, {"-n", "4"}, {"--nodes=2"}, {"job.sh"}, {"--time=1", "job.sh"}, {"--"}, {""}, {"-Z"},
	} {
		if _, err := ParseOptions(words); err == nil {
			t.Errorf("%q was accepted", words)
		}
	}
	got, err := ParseOptions([]string{"-N1", "--wait-all-nodes=1", "--comment a b", "--nice=-1", "--exclusive", "--time", "5"})
	want := []string{"--nodes=1", "--wait-all-nodes=1", "--comment=a b", "--nice=-1", "--exclusive", "--time=5"}
	if err != nil || !slices.Equal(got.words, want) {
		t.Errorf("got %q, %v; want %q", got.words, err, want)
	}
}

func TestTextStaysTextInTheScript(t *testing.T) {
	words := []string{"$(x)", "`x`", "<script>", "=1+1", `it's "so"`, "a b", "%j", `a\nb`, "", "~", "*", "é\xff\t7", "a'\\\r\n#SBATCH --hold\nSCRIPT\n"}
	sweep := Sweep{Shard: append([]string{"printf", `%s\0`}, words...)}
	script := sweep.arrayBatch(&Submission{Sent: []int{1}, Shards: 9}).script
	if strings.Count(script, "\n") != 2 {
		t.Errorf("the command is not one line:\n%s", script)
	}
	cmd := exec.Command(testenv.Program(t, "bash"), "-c", script)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "SLURM_ARRAY_TASK_ID=3", "SLURM_CPUS_ON_NODE=6")
	output, err := cmd.Output()
	if want := strings.Join(append(words, "--shard", "3/9", "--jobs", "6", ""), "\x00"); err != nil || string(output) != want {
		t.Errorf("got %q, %v; want %q", output, err, want)
	}
}

func TestTextStaysTextInALogsName(t *testing.T) {
	for dir, want := range map[string]string{
		"/a%j/100%": "--output=/a%%j/100%%/slurm/merge-%j.log",
		`/a\%j`:     `--output=/a\\%j/slurm/merge.log`,
	} {
		if got := (&Sweep{Dir: dir}).output("merge", "-%j"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
