package experiment

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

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
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func writeFile(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, dir string, sweep *scenario.Sweep, results *Sheet) {
	t.Helper()
	if err := must(OpenFolder(dir, "sim", "v1", sweep)).Save(results); err != nil {
		t.Fatal(err)
	}
}

func TestSavingAgainReplacesOnlyTheResults(t *testing.T) {
	dir, sweep := filepath.Join(t.TempDir(), "new", "folder"), must(scenario.Load("single", nil, nil))
	save(t, dir, sweep, sampleResults("seed=1"))
	writeFile(t, dir, "notes.txt", "mine")
	want := contents(dir)

	results := sampleResults("seed=2")
	save(t, dir, sweep, results)
	want[scenarioFile] = string(sweep.YAML())
	want[jsonFile], want[csvFile] = written(t, results.WriteJSON), written(t, results.WriteCSV)
	if got := contents(dir); len(got) != 5 || !maps.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestFolderRefusals(t *testing.T) {
	sweep := must(scenario.Load("single", nil, nil))
	otherSeed := must(scenario.Load("single", []string{"seed=2"}, nil))
	for name, c := range map[string]struct {
		saved            *scenario.Sweep
		file, text, kind string
		want             string
	}{
		"other scenario":  {saved: otherSeed, kind: "sim", want: "another scenario"},
		"other kind":      {saved: sweep, kind: "live", want: `results of "sim", not "live"`},
		"edited scenario": {sweep, scenarioFile, string(sweep.YAML()) + "# mine\n", "sim", "has been edited"},
		"newer format":    {sweep, manifestFile, `{"format": 2, "kind": {}}`, "sim", "has format 2"},
		"user's scenario": {nil, scenarioFile, "seed: 3", "sim", "scenario.yaml that Freshet did not write"},
		"user's results":  {nil, csvFile, "a,b", "sim", "results.csv that Freshet did not write"},
		"user's manifest": {nil, manifestFile, `{"name": "app"}`, "sim", "manifest.json that Freshet did not write"},
		"empty manifest":  {nil, manifestFile, "", "sim", "manifest.json that Freshet did not write"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			openedEarlier := must(OpenFolder(dir, c.kind, "v1", sweep))
			if c.saved != nil {
				save(t, dir, c.saved, sampleResults("seed=1"))
			}
			if c.file != "" {
				writeFile(t, dir, c.file, c.text)
			}
			before := contents(dir)

			_, openErr := OpenFolder(dir, c.kind, "v1", sweep)
			for _, err := range []error{openErr, openedEarlier.Save(sampleResults("seed=2"))} {
				if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
					t.Errorf("got error %v, want %q", err, c.want)
				}
			}
			if !maps.Equal(contents(dir), before) {
				t.Error("the folder was changed")
			}
		})
	}
}

func TestEditedTopologyIsAnotherScenario(t *testing.T) {
	dir, inputs := t.TempDir(), t.TempDir()
	writeFile(t, inputs, "s.yaml", "topology: {source: net.txt}\norigins: [a]\n")
	network := func(edges string) *scenario.Sweep {
		writeFile(t, inputs, "net.txt", edges)
		return must(scenario.Load(filepath.Join(inputs, "s.yaml"), nil, nil))
	}
	save(t, dir, network("a b 1ms\n"), sampleResults("seed=1"))
	if _, err := OpenFolder(dir, "sim", "v1", network("a b 2ms\n")); err == nil {
		t.Error("the folder was opened for another network")
	}
}

// The fixture is a format 1 folder with sample figures. Never regenerate it: later
// versions must still know it, and keep its files, keys and values.
func TestFormat1(t *testing.T) {
	const fixture = "testdata/format1"
	dir, old := t.TempDir(), contents(fixture)
	if err := os.CopyFS(dir, os.DirFS(fixture)); err != nil {
		t.Fatal(err)
	}
	folder := Folder{dir, manifest{folderFormat, "sim", "v0.1.0", strings.Repeat("5e", 32)}, []byte(old[scenarioFile])}
	if err := folder.Save(sampleResults("consistency.scheme=pior")); err != nil {
		t.Fatal(err)
	}
	now := contents(dir)

	for _, name := range []string{manifestFile, jsonFile} {
		members := func(text string) (object map[string]json.RawMessage) {
			if err := json.Unmarshal([]byte(strings.Trim(text, "[]\r\n")), &object); err != nil {
				t.Fatal(err)
			}
			return object
		}
		got := members(now[name])
		for key, want := range members(old[name]) {
			if !slices.Equal(got[key], want) {
				t.Errorf("%s: %s is %s, want %s", name, key, got[key], want)
			}
		}
	}
	got := must(csv.NewReader(strings.NewReader(now[csvFile])).ReadAll())
	want := must(csv.NewReader(strings.NewReader(old[csvFile])).ReadAll())
	for i, key := range want[0] {
		if k := slices.Index(got[0], key); k < 0 || got[1][k] != want[1][i] {
			t.Errorf("%s: %s is not %s", csvFile, key, want[1][i])
		}
	}
}
