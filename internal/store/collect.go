package store

import (
	"bytes"
	"encoding/binary"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// collectBatch bounds one transaction of a collection, which writes wait for.
const collectBatch = 512

// retirement says that version by of a name took the place of version old, or of nothing.
type retirement struct {
	name    ndn.Name
	old, by uint64
}

// Collect removes the versions that were superseded by one up to horizon, and
// the deletions up to it, except what inUse wants kept. Horizon must be settled.
func (s *Store) Collect(horizon uint64, inUse func(version uint64) bool) error {
	for from := uint64(0); ; {
		due, err := s.retirements(from, horizon, inUse)
		if err != nil || len(due) == 0 {
			return err
		}
		var blobs []uint64
		err = s.update(func(t tables) error {
			for _, r := range due {
				blob, err := t.retire(r)
				if err != nil {
					return err
				}
				blobs = append(blobs, blob)
			}
			return nil
		})
		if err != nil {
			return err
		}
		for _, blob := range blobs {
			s.removeBlob(blob)
		}
		from = due[len(due)-1].by + 1
	}
}

func (s *Store) retirements(from, horizon uint64, inUse func(uint64) bool) (due []retirement, err error) {
	err = s.view(func(t tables) error {
		cursor := t.bucket(bucketRetired).Cursor()
		for key, value := cursor.Seek(encodeNumber(from)); key != nil && len(due) < collectBatch; key, value = cursor.Next() {
			r := retirement{bytes.Clone(value[8:]), binary.BigEndian.Uint64(value), binary.BigEndian.Uint64(key)}
			if r.by > horizon {
				break
			}
			if !inUse(r.old) {
				t.seek(r.name, r.old) // takes the page faults before writes have to wait
				due = append(due, r)
			}
		}
		return nil
	})
	return due, err
}

// retire removes the old version, and returns its blob for removal after the commit.
func (t tables) retire(r retirement) (blob uint64, err error) {
	versions := t.bucket(bucketVersions)
	if blob = t.get(r.name, r.old).blob; blob != 0 {
		if err := t.bucket(bucketBlobs).Delete(encodeNumber(blob)); err != nil {
			return 0, err
		}
	}
	if err := versions.Delete(versionKey(r.name, r.old)); err != nil {
		return 0, err
	}
	if t.get(r.name, r.by).Missing {
		if older, _, _ := t.seek(r.name, r.by-1); older != 0 {
			return blob, nil // still being read; without the deletion it would come back
		}
		if err := versions.Delete(versionKey(r.name, r.by)); err != nil {
			return 0, err
		}
		if err := t.setNumber(keyForgotten, max(t.number(keyForgotten), r.by)); err != nil {
			return 0, err
		}
	}
	return blob, t.bucket(bucketRetired).Delete(encodeNumber(r.by))
}

// get returns the zero Object for a record that is absent or damaged, so that
// damage cannot stop collection.
func (t tables) get(name ndn.Name, version uint64) (o Object) {
	key := versionKey(name, version)
	if decodeRecord(key, t.bucket(bucketVersions).Get(key), &o) != nil {
		return Object{}
	}
	return o
}
