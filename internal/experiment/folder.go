package experiment

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

// folderFormat is the version of a result folder's layout.
const folderFormat = 1

const (
	manifestFile = "manifest.json"
	scenarioFile = "scenario.yaml"
	jsonFile     = "results.json"
	csvFile      = "results.csv"
)

// maxManifestSize is far above any real manifest, and bounds what is read of a stranger's.
const maxManifestSize = 1 << 20

// manifest says whose results a folder holds.
type manifest struct {
	Format  int    `json:"format"`
	Kind    string `json:"kind"`
	Version string `json:"version"`
	// Digest covers the scenario and its topologies, counts and intervals, whose files it only names.
	Digest string `json:"scenario_digest"`
}

// Folder is a directory that may take one sweep's results.
type Folder struct {
	dir      string
	manifest manifest
	scenario []byte
}

// OpenFolder makes dir if need be, and checks that results can be saved there
// without replacing anything but those of the same sweep and kind. The kind is
// the command's name, and the version the program's.
func OpenFolder(dir, kind, version string, sweep *scenario.Sweep) (*Folder, error) {
	text := sweep.YAML()
	f := &Folder{dir, manifest{folderFormat, kind, version, digest(text, sweep)}, text}
	if err := f.prepare(); err != nil {
		return nil, f.describe(err)
	}
	return f, nil
}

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

// Save writes the results. Each file is replaced whole or not at all.
func (f *Folder) Save(s *Sheet) error {
	// Someone else may have used the folder during the run.
	if err := f.prepare(); err != nil {
		return f.describe(err)
	}
	// The manifest goes first, so that a folder left half done is still known as ours.
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{
		{manifestFile, f.writeManifest},
		{scenarioFile, f.writeScenario},
		{jsonFile, s.WriteJSON},
		{csvFile, s.WriteCSV},
	} {
		if err := f.replace(file.name, file.write); err != nil {
			return f.describe(err)
		}
	}
	return nil
}

func (f *Folder) describe(err error) error {
	return fmt.Errorf("cannot save results in %s: %w", f.dir, err)
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *Folder) prepare() error {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	probe, err := f.createTemporary()
	if err != nil {
		return err
	}
	if err := errors.Join(probe.Close(), os.Remove(probe.Name())); err != nil {
		return err
	}
	return f.checkContents()
}

// checkContents refuses a folder in which saving would destroy something.
func (f *Folder) checkContents() error {
	ours := false
	for _, name := range []string{manifestFile, scenarioFile, jsonFile, csvFile} {
		info, err := os.Lstat(f.path(name))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case err != nil:
		case !info.Mode().IsRegular(), name != manifestFile && !ours:
			err = foreignFile(name)
		case name == manifestFile:
			ours, err = true, f.checkManifest()
		case name == scenarioFile:
			err = f.checkScenario()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) checkManifest() error {
	text, err := f.read(manifestFile, maxManifestSize)
	if err != nil {
		return err
	}
	var found manifest
	switch err := json.Unmarshal(text, &found); {
	case found.Format > folderFormat:
		return fmt.Errorf("its %s has format %d, and this program knows only format %d; choose another folder",
			manifestFile, found.Format, folderFormat)
	case err != nil || found.Format < 1 || found.Digest == "":
		return foreignFile(manifestFile)
	case found.Kind != f.manifest.Kind:
		return fmt.Errorf("it holds the results of %q, not %q; choose another folder", found.Kind, f.manifest.Kind)
	case found.Digest != f.manifest.Digest:
		return errors.New("it holds the results of another scenario or topology; choose another folder")
	}
	return nil
}

func (f *Folder) checkScenario() error {
	text, err := f.read(scenarioFile, len(f.scenario)+1)
	if err == nil && !bytes.Equal(text, f.scenario) {
		return fmt.Errorf("its %s has been edited; move that file or choose another folder", scenarioFile)
	}
	return err
}

func foreignFile(name string) error {
	return fmt.Errorf("it has a %s that Freshet did not write; move that or choose another folder", name)
}

// read returns at most limit bytes of a file.
func (f *Folder) read(name string, limit int) ([]byte, error) {
	file, err := os.Open(f.path(name))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, int64(limit)))
	return text, errors.Join(err, file.Close())
}

func (f *Folder) writeManifest(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(f.manifest)
}

func (f *Folder) writeScenario(w io.Writer) error {
	_, err := w.Write(f.scenario)
	return err
}

// replace writes a file under another name, and renames it once it is on disk.
func (f *Folder) replace(name string, write func(io.Writer) error) error {
	file, err := f.createTemporary()
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), f.path(name))
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

// createTemporary leaves permissions to the umask, which os.CreateTemp does not.
func (f *Folder) createTemporary() (*os.File, error) {
	return os.OpenFile(f.path(".freshet-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}
