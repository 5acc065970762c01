package cli

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// splitSweep has 16 runs, on a network with a name that a spreadsheet would take for a formula.
const splitSweep = `topology: {source: net.txt}
origins: [b]
catalog: {objects: 200}
updates: {mean: 5s}
consistency: {scheme: pior}
warmup: 1000
requests: 4000
repeats: 2
vary:
  cache.size+consistency.renew: 10..40 step 10
  updates.mean: 1s..2s times 2
`

// sweepDesk runs the real program in a folder that holds splitSweep.
type sweepDesk struct {
	*testing.T
	dir string
}

func (d sweepDesk) start(line string) (*exec.Cmd, *bytes.Buffer) {
	cmd, stderr := exec.CommandContext(d.Context(), "freshet", strings.Fields(line)...), new(bytes.Buffer)
	cmd.Dir, cmd.Stderr = d.dir, stderr
	if err := cmd.Start(); err != nil {
		d.Fatal(err)
	}
	return cmd, stderr
}

// run runs the lines at once, and returns what they wrote to standard error.
func (d sweepDesk) run(code int, lines ...string) (stderr string) {
	d.Helper()
	cmds, texts := make([]*exec.Cmd, len(lines)), make([]*bytes.Buffer, len(lines))
	for i, line := range lines {
		cmds[i], texts[i] = d.start(line)
	}
	for i, cmd := range cmds {
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != code {
			d.Errorf("%s: %v, want exit code %d\n%s", lines[i], err, code, texts[i])
		}
		stderr += texts[i].String()
	}
	return stderr
}

func (d sweepDesk) read(folder, name string) string {
	text, err := os.ReadFile(filepath.Join(d.dir, folder, name))
	if err != nil {
		d.Fatal(err)
	}
	return string(text)
}

// killMidway kills a sweep once it has saved a run.
func (d sweepDesk) killMidway(line, folder string) {
	cmd, _ := d.start(line)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if _, err := os.Stat(filepath.Join(d.dir, folder, "parts", "run-000001.json")); err == nil {
			break
		}
	}
	// On a loaded machine the sweep may end first, so a missed kill is only logged.
	d.Log("killed:", errors.Join(cmd.Process.Kill(), cmd.Wait()))
}

func TestWholeShardedAndKilledSweepsAgree(t *testing.T) {
	d := sweepDesk{t, t.TempDir()}
	for name, text := range map[string]string{"s.yaml": splitSweep, "net.txt": "=1+1 b\n"} {
		if err := os.WriteFile(filepath.Join(d.dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const sim = "sim s.yaml --with-model "
	d.run(0, sim+"--out whole")

	d.run(0, sim+"--shard 1/2 --out shared", sim+"--shard 2/2 --out shared")
	d.run(0, "merge shared")

	d.run(0, sim+"--shard 1/3 --out first", sim+"--shard 3/3 --out third")
	const missing = "sim --with-model joined/scenario.yaml --shard 2/3 --out joined"
	if got := filepath.ToSlash(d.run(1, "merge first third --out joined")); strings.ReplaceAll(got, "'", "") !=
		"freshet: joined lacks 5 of its 16 runs; to make them:\n  freshet "+missing+"\n" {
		t.Errorf("got %q", got)
	}
	d.run(0, missing)
	d.run(0, "merge first third --out joined")

	d.killMidway(sim+"--jobs 1 --out killed", "killed")
	if got := d.run(0, sim+"--out killed"); !strings.Contains(got, "of 16 runs were already in killed") {
		t.Errorf("got %q", got)
	} else {
		t.Log(got)
	}

	names := []string{"manifest.json", "scenario.yaml", "topologies.json"}
	for _, table := range []string{"results", "runs", "routers", "links", "ranks", "timeline"} {
		names = append(names, table+".csv", table+".json")
	}
	for _, folder := range []string{"shared", "joined", "killed"} {
		if i := slices.IndexFunc(names, func(name string) bool { return d.read(folder, name) != d.read("whole", name) }); i >= 0 {
			t.Errorf("%s/%s differs from that of the whole sweep", folder, names[i])
		}
	}
	if csv := d.read("whole", "links.csv"); !strings.Contains(csv, ",'=1+1,b,") || strings.Contains(csv, ",=") {
		t.Errorf("a name is not text in\n%s", csv)
	}
}
