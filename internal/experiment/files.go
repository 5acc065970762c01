package experiment

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Processes share a folder without locks, which a cluster's file system may lack. Every file
// appears whole or not at all, and any two processes that write one write the same.

const (
	temporaryPrefix = ".freshet-"
	// abandonedAfter is the age at which a temporary file is taken for a killed process's.
	abandonedAfter = time.Hour
	// maxFileSize is far above any real file of a folder, and bounds what is read of a stranger's.
	maxFileSize = 2 << 30
)

var temporaryName = textfile.NewPattern(`^\.freshet-[A-Z2-7]{26}$`)

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// read returns a file of at most limit bytes.
func (f *Folder) read(name string, limit int64) ([]byte, error) {
	switch info, err := os.Stat(f.path(name)); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, foreignFile(name)
	case info.Size() > limit:
		return nil, fmt.Errorf("its %s has %d bytes; the limit is %d", name, info.Size(), limit)
	}
	return os.ReadFile(f.path(name))
}

func readJSON[T any](f *Folder, name string) (value T, err error) {
	text, err := f.read(name, maxFileSize)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(text, &value); err != nil {
		return value, fmt.Errorf("its %s is damaged: %w", name, err)
	}
	return value, nil
}

func asJSON[T any](value T, indent string) func(io.Writer) error {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", indent)
		return encoder.Encode(value)
	}
}

func asIs(text []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
}

// pendingFile is written under a temporary name, and put in place once it is on disk.
type pendingFile struct {
	*os.File
	target string
	place  func(temporary, target string) error
}

// create leaves permissions to the umask, which os.CreateTemp does not.
func (f *Folder) create(name string) (*pendingFile, error) {
	file, err := os.OpenFile(f.path(temporaryPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return &pendingFile{file, f.path(name), os.Rename}, err
}

// finish puts the file in place, or drops it if writing it failed.
func (p *pendingFile) finish(failure error) error {
	err := errors.Join(failure, p.Sync(), p.Close())
	if err == nil {
		err = p.place(p.Name(), p.target)
	}
	if removal := os.Remove(p.Name()); !errors.Is(removal, fs.ErrNotExist) {
		return errors.Join(err, removal)
	}
	return err
}

func (f *Folder) replace(name string, write func(io.Writer) error) error {
	file, err := f.create(name)
	if err != nil {
		return err
	}
	return file.finish(write(file))
}

// add writes a file unless it exists. Of several processes that try at once, the first wins.
func (f *Folder) add(name string, write func(io.Writer) error) error {
	if f.has(name) {
		return nil
	}
	file, err := f.create(name)
	if err != nil {
		return err
	}
	file.place = func(temporary, target string) error {
		if os.Link(temporary, target) == nil || f.has(name) {
			return nil
		}
		return os.Rename(temporary, target) // the file system has no hard links
	}
	return file.finish(write(file))
}

// tidy removes what killed processes left half written. What it cannot remove does no harm.
func (f *Folder) tidy() {
	entries, _ := os.ReadDir(f.dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && temporaryName().MatchString(entry.Name()) && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(f.path(entry.Name()))
		}
	}
}
