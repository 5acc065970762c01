package store

import (
	"cmp"
	"errors"
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxBatch bounds the writes in one transaction.
const maxBatch = 1024

// Done hears that a write is on disk, or has failed. Calls for stored writes come
// one at a time and in version order, and hold up the next commit.
type Done func(Object, error)

type submission struct {
	object    Object
	condition Condition
	done      Done
	// refusal is why this write alone was left out of its transaction.
	refusal error
}

// Put makes uploaded content a name's newest version. It keeps name.
func (s *Store) Put(name ndn.Name, content Content, condition Condition, done Done) {
	s.submit(submission{object: Object{Name: name, Content: content}, condition: condition, done: done})
}

// Delete makes a name's newest version a deletion. It keeps name.
func (s *Store) Delete(name ndn.Name, condition Condition, done Done) {
	s.submit(submission{object: Object{Name: name, Missing: true}, condition: condition, done: done})
}

func (s *Store) submit(w submission) {
	s.submitting.RLock()
	defer s.submitting.RUnlock()
	if s.closed {
		s.removeBlob(w.object.blob)
		w.done(Object{}, ErrClosed)
		return
	}
	s.touch(w.object.Name)
	s.queue <- w
}

// touch brings in the pages that a write will change. Writers thus take their page
// faults side by side, where the committer would take them one after another.
func (s *Store) touch(name ndn.Name) {
	_ = s.view(func(t tables) error { // the commit meets any damage again, and reports it
		t.seek(name, math.MaxUint64)
		return nil
	})
}

// commitQueue commits together whatever arrived during the last commit. Unlike
// bbolt's Batch, which waits on a timer, that costs a lone write nothing.
func (s *Store) commitQueue() {
	defer close(s.drained)
	var batch []submission
	for first := range s.queue {
		batch = append(batch[:0], first)
		for len(batch) < maxBatch && len(s.queue) > 0 {
			batch = append(batch, <-s.queue)
		}
		err := s.commit(batch)
		for _, w := range batch {
			if w.refusal != nil || err != nil && !errors.Is(err, errInDoubt) {
				s.removeBlob(w.object.blob)
			}
			w.done(w.object, cmp.Or(err, w.refusal))
		}
		clear(batch)
	}
}

func (s *Store) commit(batch []submission) error {
	return s.update(func(t tables) error {
		var version uint64 // the last one given, or zero
		last := max(t.number(keyVersion), uint64(max(s.clock().UnixMicro(), 1))-1)
		for i := range batch {
			if batch[i].refusal = t.meets(batch[i].object.Name, batch[i].condition); batch[i].refusal != nil {
				continue
			}
			version = max(version, last) + 1
			batch[i].object.Version = version
			if err := t.add(&batch[i].object); err != nil {
				return err
			}
		}
		return t.setNumber(keyVersion, max(version, t.number(keyVersion)))
	})
}

func (t tables) add(o *Object) error {
	previous, _, record := t.seek(o.Name, math.MaxUint64)
	o.Created = !o.Missing && (previous == 0 || isDeletion(record))
	if previous != 0 || o.Missing {
		retired := t.bucket(bucketRetired)
		retired.FillPercent = 1 // keys only grow
		if err := retired.Put(encodeNumber(o.Version), append(encodeNumber(previous), o.Name...)); err != nil {
			return err
		}
	}
	var err error
	if o.blob != 0 {
		err = t.bucket(bucketBlobs).Put(encodeNumber(o.blob), encodeNumber(o.Version))
	}
	if o.MediaType != "" {
		err = errors.Join(err, t.setNumber(keyFormat, format))
	}
	key := versionKey(o.Name, o.Version)
	return errors.Join(err, t.bucket(bucketVersions).Put(key, encodeRecord(key, *o)))
}
