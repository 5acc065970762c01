package store

import (
	"cmp"
	"errors"
	"io"
	"math"
	"testing"

	"go.etcd.io/bbolt"
)

func TestNoTransactionFollowsOneWhoseLastSyncFailed(t *testing.T) {
	transactions := map[string]func(*Store) error{
		"a write": func(s *Store) error {
			result := make(chan error, 1)
			s.Delete(nameB, nil, func(_ Object, err error) { result <- err })
			return <-result
		},
		"a collection": func(s *Store) error {
			return s.Collect(math.MaxUint64, func(version uint64) bool { return version == 0 })
		},
		"a lease": func(s *Store) error { return s.SaveLease(1) },
	}
	for what, transaction := range transactions {
		s := open(t, t.TempDir())
		write(t, s, nameA, pattern(1))
		write(t, s, nameA, pattern(2))

		s.transact = func(f func(*bbolt.Tx) error) error {
			return s.db.Update(func(tx *bbolt.Tx) error { return cmp.Or(f(tx), io.ErrShortWrite) })
		}
		if err := transaction(s); !errors.Is(err, io.ErrShortWrite) || errors.Is(err, errInDoubt) {
			t.Errorf("%s that was rolled back: %v", what, err)
		}

		s.transact = func(f func(*bbolt.Tx) error) error { return cmp.Or(s.db.Update(f), io.ErrShortWrite) }
		if err := transaction(s); !errors.Is(err, errInDoubt) {
			t.Errorf("%s that shows though it failed: %v", what, err)
		}

		s.transact = s.db.Update
		if write, lease := transactions["a write"](s), s.SaveLease(2); !errors.Is(write, errInDoubt) || !errors.Is(lease, errInDoubt) {
			t.Errorf("after %s: %v; %v", what, write, lease)
		}
	}
}
