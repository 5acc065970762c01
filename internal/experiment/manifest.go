package experiment

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// folderFormat is the version of a result folder's layout.
const folderFormat = 2

const maxManifestSize = 16 << 20

// Manifest says whose results a folder holds. One of format 1 ends with Digest.
type Manifest struct {
	Format  int    `json:"format"`
	Kind    string `json:"kind"`
	Version string `json:"version"`
	// Digest covers the scenario and its topologies, counts and intervals, whose files it only names.
	Digest string `json:"scenario_digest"`
	// Build tells apart programs that have one Version.
	Build string `json:"build"`
	// Command is the line for a POSIX shell that began the folder.
	Command string   `json:"command"`
	Keys    []string `json:"keys"`
	Repeats int      `json:"repeats"`
	// Model names the equations whose predictions are beside the results, if any are.
	Model string `json:"model,omitempty"`
}

func (j *Job) manifest(scenarioText []byte) Manifest {
	m := Manifest{
		Format: folderFormat, Kind: j.Kind, Version: j.Version, Digest: digest(scenarioText, j.Sweep), Build: buildOf(j.Version),
		Command: ShellLine(j.Command...), Keys: append([]string{}, j.Sweep.Keys...), Repeats: j.Sweep.Repeats(),
	}
	if j.Model != nil {
		m.Model = EquationsNames[j.Model.Equations]
	}
	return m
}

// EquationsNames are what users call each of model.Equations.
var EquationsNames = []string{model.Refined: "refined", model.Paper: "paper"}

func digest(text []byte, sweep *scenario.Sweep) string {
	hash, points := sha256.New(), sweep.Points
	hash.Write(text)
	hash.Write(sweep.DataDigest)
	for i, p := range points {
		if graph := p.Scenario.Graph; i == 0 || graph != points[i-1].Scenario.Graph {
			hash.Write(fmt.Appendf(nil, "%q %v", graph.Names(), graph.Links))
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// buildOf is the version if that names the code, and otherwise adds a digest of the program.
func buildOf(version string) string {
	if version == "(devel)" || strings.HasSuffix(version, "+dirty") {
		return version + " " + programDigest()
	}
	return version
}

var programDigest = sync.OnceValue(func() string {
	const unknown = "unreadable"
	path, err := os.Executable()
	if err != nil {
		return unknown
	}
	file, err := os.Open(path)
	if err != nil {
		return unknown
	}
	hash := sha256.New()
	if _, err := io.Copy(hash, file); errors.Join(err, file.Close()) != nil {
		return unknown
	}
	return hex.EncodeToString(hash.Sum(nil)[:6])
})

func (f *Folder) readManifest() (m Manifest, err error) {
	text, err := f.read(manifestFile, maxManifestSize)
	if err != nil {
		return m, err
	}
	switch err := json.Unmarshal(text, &m); {
	case m.Format > folderFormat:
		return m, fmt.Errorf("its %s has format %d, and this program knows only formats up to %d", manifestFile, m.Format, folderFormat)
	case err != nil || m.Format < 1 || m.Digest == "":
		return m, foreignFile(manifestFile)
	}
	return m, nil
}

// admits reports why results described by other cannot join those described by m.
func (m *Manifest) admits(other *Manifest, mixBuilds bool) error {
	switch {
	case m.Format != other.Format:
		return fmt.Errorf("it holds results of format %d, which can be read but not added to; choose another folder", m.Format)
	case m.Kind != other.Kind:
		return fmt.Errorf("it holds the results of %q, not %q; choose another folder", m.Kind, other.Kind)
	case m.Digest != other.Digest:
		return errors.New("it holds the results of another scenario or topology; choose another folder")
	case m.Model != other.Model:
		return fmt.Errorf("it holds the results of %q, not %q; choose another folder",
			strings.Join(m.subcommand(), " "), strings.Join(other.subcommand(), " "))
	case m.Build != other.Build && !mixBuilds:
		return fmt.Errorf("it holds the results of another build, %s, and not of %s; choose another folder, or pass --mix-builds",
			printable(m.Build), printable(other.Build))
	}
	return nil
}

// subcommand is the words that give such results from the folder's scenario.
func (m *Manifest) subcommand() []string {
	switch m.Model {
	case "":
		return strings.Fields(m.Kind)
	case EquationsNames[model.Refined]:
		return []string{m.Kind, "--with-model"}
	}
	return []string{m.Kind, "--with-model", "--equations", m.Model}
}
