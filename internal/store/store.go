// Package store keeps an origin's objects, their recent versions and its key in one folder.
//
// Records, and content that fits one segment, are in a bbolt file. Larger
// content is in a file of its own, which is on disk before a record names it.
package store

import (
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"go.etcd.io/bbolt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// SegmentSize is the unit in which content is checksummed and read. It is part of the format.
	SegmentSize = 7000
	// MaxObjectSize bounds an object's content, in bytes.
	MaxObjectSize = 16 << 30

	lockFile = "lock"
)

var (
	// ErrInUse reports a folder that another store has open.
	ErrInUse = errors.New("another origin is running on this folder")
	// ErrOtherPrefix reports a folder that was made for another prefix.
	ErrOtherPrefix = errors.New("the folder belongs to another prefix")
	// ErrDamaged reports stored bytes that are not what was written.
	ErrDamaged = errors.New("damaged, or not Freshet's")
	// ErrTooLarge reports content above MaxObjectSize.
	ErrTooLarge = fmt.Errorf("an object may be at most %d GiB", MaxObjectSize>>30)
	// ErrClosed is the error of a write that came after Close.
	ErrClosed = errors.New("the store is closed")

	errInDoubt = errors.New("the disk failed during a commit, so the origin takes no writes until it is restarted")
)

// Store is an open folder. Its methods may be called from any goroutine, and
// reads never wait for the disk to sync.
type Store struct {
	dir     string
	lock    *flock.Flock
	db      *bbolt.DB
	key     ed25519.PrivateKey
	earlier State

	clock   func() time.Time
	maxSize int64
	settled atomic.Uint64

	submitting sync.RWMutex // keeps Close from closing queue under a sender
	closed     bool
	queue      chan submission
	drained    chan struct{}

	updating sync.Mutex
	// transact is db.Update, except where a test fails the disk.
	transact func(func(*bbolt.Tx) error) error
	// inDoubt, once set, is every update's error.
	inDoubt error
}

// State is what one life of an origin leaves to the next.
type State struct {
	// Version is the highest version stored.
	Version uint64
	// Settled is a version up to which every write has completed.
	Settled uint64
	// Lease is the longest term of any lease that may still be running.
	Lease time.Duration
}

// Open opens the folder that holds prefix's objects, and makes it if need be.
// It changes nothing in a store that it refuses.
func Open(dir string, prefix ndn.Name) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	s := &Store{
		dir: dir, lock: flock.New(filepath.Join(dir, lockFile)),
		clock: time.Now, maxSize: MaxObjectSize,
		queue: make(chan submission, maxBatch), drained: make(chan struct{}),
	}
	if locked, err := s.lock.TryLock(); !locked {
		return nil, fmt.Errorf("%s: %w", dir, cmp.Or(err, ErrInUse))
	}
	if err := s.load(prefix); err != nil {
		return nil, errors.Join(err, s.release())
	}
	go s.commitQueue()
	return s, nil
}

func (s *Store) load(prefix ndn.Name) (err error) {
	if s.db, s.earlier, err = openDatabase(s.dir, prefix); err != nil {
		return err
	}
	s.transact = s.db.Update
	s.settled.Store(s.earlier.Settled)
	if s.key, err = loadKey(s.dir, s.earlier.Version == 0); err != nil {
		return err
	}
	return s.sweepBlobs()
}

// Close commits the writes already submitted, saves the settled version and frees the folder.
func (s *Store) Close() error {
	s.submitting.Lock()
	s.closed = true
	close(s.queue)
	s.submitting.Unlock()
	<-s.drained
	return errors.Join(s.SaveSettled(), s.release())
}

func (s *Store) release() (err error) {
	if s.db != nil {
		err = s.db.Close()
	}
	return errors.Join(err, s.lock.Unlock())
}

// Key is the origin's signing key.
func (s *Store) Key() ed25519.PrivateKey { return s.key }

// Earlier is the state in which Open found the folder.
func (s *Store) Earlier() State { return s.earlier }

// SaveLease records the longest term of any lease that may be running.
func (s *Store) SaveLease(term time.Duration) error { return s.saveNumber(keyLease, uint64(term)) }

// NextEpoch returns a number above any that it has returned for this folder, once
// that is on disk. It is at least the time in seconds, in case the folder is an old copy.
func (s *Store) NextEpoch() (epoch uint64, err error) {
	err = s.update(func(t tables) error {
		epoch = max(t.number(keyEpoch)+1, uint64(max(s.clock().Unix(), 0)))
		return t.setNumber(keyEpoch, epoch)
	})
	return epoch, err
}

// Settle notes that every write up to a version has completed. It does not
// wait: the note reaches the disk with the next commit.
func (s *Store) Settle(version uint64) { s.settled.Store(version) }

// SaveSettled puts what Settle noted on disk, if it is not there yet.
func (s *Store) SaveSettled() error { return s.saveNumber(keySettled, s.settled.Load()) }

// saveNumber writes only a change, so that an origin can start and idle on a full disk.
func (s *Store) saveNumber(key string, value uint64) error {
	same := false
	err := s.view(func(t tables) error {
		same = t.number(key) == value
		return nil
	})
	if err != nil || same {
		return err
	}
	return s.update(func(t tables) error { return t.setNumber(key, value) })
}

func (s *Store) view(f func(tables) error) error {
	return guard(s.db.Path(), func() error {
		return s.db.View(func(tx *bbolt.Tx) error { return f(tables{tx}) })
	})
}

func (s *Store) update(f func(tables) error) error {
	s.updating.Lock()
	defer s.updating.Unlock()
	if s.inDoubt != nil {
		return s.inDoubt
	}
	id := 0
	err := guard(s.db.Path(), func() error {
		return s.transact(func(tx *bbolt.Tx) error {
			id = tx.ID()
			t := tables{tx}
			if err := t.setNumber(keySettled, s.settled.Load()); err != nil {
				return err
			}
			return f(t)
		})
	})
	// If only its last sync failed, bbolt shows a commit that may not be on disk. A later
	// one would expose it, and might overwrite pages that the disk's last commit needs.
	if err != nil && id != 0 && s.mayShow(id) {
		s.inDoubt = fmt.Errorf("%w: %w", errInDoubt, err)
		return s.inDoubt
	}
	return err
}

func (s *Store) mayShow(transaction int) (shown bool) {
	err := s.view(func(t tables) error {
		shown = t.tx.ID() == transaction
		return nil
	})
	return shown || err != nil
}
