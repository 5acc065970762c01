package slurm

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Folder is where, in a result folder, the logs and the list of submitted jobs are.
const Folder = "slurm"

// ledger lists the jobs that may be unfinished, oldest first.
type ledger struct {
	Shards int   `json:"shards"`
	Jobs   []Job `json:"jobs"`
}

func ledgerPath(dir string) string { return filepath.Join(dir, Folder, "jobs.json") }

func readLedger(dir string) (ledger, error) {
	var l ledger
	text, err := os.ReadFile(ledgerPath(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err != nil {
		return l, err
	}
	if err = json.Unmarshal(text, &l); err == nil && l.Shards < 1 {
		err = errors.New("no number of shards")
	}
	if err != nil {
		return l, fmt.Errorf("%s is damaged (%w); remove it once the sweep's jobs have ended", ledgerPath(dir), err)
	}
	return l, nil
}

func (l ledger) write(dir string) error {
	text, err := json.MarshalIndent(l, "", "  ")
	if err != nil {
		return err
	}
	path := ledgerPath(dir)
	if err := os.WriteFile(path+".new", append(text, '\n'), 0o666); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// lock keeps two submissions from sending the same shards. Some clusters'
// file systems have no locks, which is no reason to refuse the only one.
func lock(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Join(dir, Folder), 0o777); err != nil {
		return nil, err
	}
	file := flock.New(filepath.Join(dir, Folder, "lock"))
	if locked, err := file.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another command is submitting the sweep in %s", dir)
	}
	return func() { _ = file.Close() }, nil
}
