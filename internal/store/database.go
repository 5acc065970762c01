package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// A folder has firstFormat until a write has a media type, so that older programs can open it until then.
	firstFormat = 1
	format      = 2

	databaseFile = "objects.db"

	bucketMeta     = "freshet"
	bucketVersions = "versions"
	bucketRetired  = "retired"
	bucketBlobs    = "blobs"

	keyFormat  = "format"
	keyPrefix  = "prefix"
	keyVersion = "version"
	keySettled = "settled"
	keyLease   = "lease"
	keyEpoch   = "epoch"
	// keyForgotten is the version of the newest deletion that has been collected.
	keyForgotten = "forgotten"
)

var buckets = []string{bucketMeta, bucketVersions, bucketRetired, bucketBlobs}

// tables is a transaction. What it returns from a bucket lasts only as long as it does.
type tables struct{ tx *bbolt.Tx }

func (t tables) bucket(name string) *bbolt.Bucket { return t.tx.Bucket([]byte(name)) }

func (t tables) number(key string) uint64 {
	if value := t.bucket(bucketMeta).Get([]byte(key)); value != nil {
		return binary.BigEndian.Uint64(value)
	}
	return 0
}

func (t tables) setNumber(key string, value uint64) error {
	return t.bucket(bucketMeta).Put([]byte(key), encodeNumber(value))
}

func encodeNumber(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

// guard turns the ways in which bbolt meets a damaged page, a panic or a memory fault, into an error.
func guard(path string, f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(path, cause)
		}
	}()
	return f()
}

func damaged(path string, cause any) error {
	return fmt.Errorf("%s is %w: %v", path, ErrDamaged, cause)
}

func openDatabase(dir string, prefix ndn.Name) (db *bbolt.DB, state State, err error) {
	path := filepath.Join(dir, databaseFile)
	if _, err = os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		err = createDatabase(path, prefix)
	}
	if err != nil {
		return nil, state, err
	}
	err = guard(path, func() (err error) {
		if state, err = inspect(path, prefix); err != nil {
			return err
		}
		if db, err = bbolt.Open(path, 0o600, writeOptions()); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		db.AllocSize = 1 << 20
		// bbolt shows a commit before its last sync, which a killed process never made.
		return db.Sync()
	})
	return db, state, err
}

func writeOptions() *bbolt.Options {
	// Every commit writes out the list of free pages. The map type would first have to sort it.
	options := &bbolt.Options{Timeout: time.Nanosecond, FreelistType: bbolt.FreelistArrayType, NoStatistics: true}
	// Readers wait while bbolt maps a grown file anew, and every page then faults again. So map
	// ahead where that costs only address space. Windows would make the file as large as the map.
	if runtime.GOOS != "windows" && math.MaxInt > math.MaxInt32 {
		options.InitialMmapSize = min(16<<30, math.MaxInt)
	}
	return options
}

// createDatabase makes the file under another name first, so that a crash leaves all of it or none.
func createDatabase(path string, prefix ndn.Name) error {
	blobs := filepath.Join(filepath.Dir(path), blobFolder)
	if entries, _ := os.ReadDir(blobs); len(entries) > 0 {
		return fmt.Errorf("%s is missing, but %s is not empty: restore the file, or use another folder", path, blobs)
	}
	draft := path + draftSuffix
	if err := os.Remove(draft); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	db, err := bbolt.Open(draft, 0o600, nil)
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		for _, name := range buckets {
			if _, err := tx.CreateBucket([]byte(name)); err != nil {
				return err
			}
		}
		t := tables{tx}
		return errors.Join(t.setNumber(keyFormat, firstFormat), t.bucket(bucketMeta).Put([]byte(keyPrefix), []byte(prefix.String())))
	})
	if err = errors.Join(err, db.Close()); err != nil {
		return err
	}
	if err := rename(draft, path); err != nil {
		return err
	}
	return syncFolder(filepath.Join(filepath.Dir(path), "..")) // the folder itself may be new
}

// inspect opens the file read-only, as bbolt may write to one that it opens otherwise.
func inspect(path string, prefix ndn.Name) (state State, err error) {
	file, err := os.Stat(path)
	if err != nil {
		return state, err
	}
	if file.Size() == 0 {
		return state, damaged(path, "it is empty")
	}
	db, err := bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true, Timeout: time.Nanosecond})
	switch {
	case errors.Is(err, fs.ErrPermission):
		return state, err
	case errors.Is(err, bolterrors.ErrTimeout):
		return state, fmt.Errorf("%s is open in another program", path)
	case err != nil:
		return state, damaged(path, err)
	}
	defer db.Close()
	err = db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > file.Size() {
			return damaged(path, "it has been cut short")
		}
		t := tables{tx}
		if err := t.check(path, prefix); err != nil {
			return err
		}
		state = State{t.number(keyVersion), t.number(keySettled), time.Duration(t.number(keyLease))}
		return nil
	})
	return state, err
}

func (t tables) check(path string, prefix ndn.Name) error {
	if t.bucket(bucketMeta) == nil || t.number(keyFormat) == 0 {
		return damaged(path, "it states no format")
	}
	if found := t.number(keyFormat); found > format {
		return fmt.Errorf("%s has format %d, and this version of Freshet reads format %d: use a newer one", path, found, format)
	}
	for _, name := range buckets {
		if t.bucket(name) == nil {
			return damaged(path, "it lacks the bucket "+name)
		}
	}
	if found := string(t.bucket(bucketMeta).Get([]byte(keyPrefix))); found != prefix.String() {
		return fmt.Errorf("%s: %w: it holds %s, not %v", filepath.Dir(path), ErrOtherPrefix, found, prefix)
	}
	return nil
}
