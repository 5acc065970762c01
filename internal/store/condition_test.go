package store

import (
	"bytes"
	"errors"
	"math"
	"testing"
)

func TestAConditionSeesTheWritesBeforeItInItsBatch(t *testing.T) {
	s := open(t, t.TempDir())
	absent := func(current uint64) bool { return current == 0 }
	batch := []submission{
		{object: Object{Name: nameA}, condition: absent},
		{object: Object{Name: nameA}, condition: absent},
		{object: Object{Name: nameA, Missing: true}},
		{object: Object{Name: nameA}, condition: absent},
	}
	check(t, errors.Join(s.commit(batch), batch[0].refusal, batch[2].refusal, batch[3].refusal))
	if conflict, ok := errors.AsType[*ConflictError](batch[1].refusal); !ok || conflict.Version != batch[0].object.Version {
		t.Errorf("the second creation: %v", batch[1].refusal)
	}
}

func TestARefusedWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	s, result := open(t, dir), make(chan error)
	version := write(t, s, nameA, []byte("kept"))
	content, err := s.Upload(bytes.NewReader(pattern(2 * SegmentSize)))
	check(t, err)
	s.Put(nameA, content, func(uint64) bool { return false }, func(_ Object, err error) { result <- err })
	if err := <-result; err == nil || len(blobs(t, dir)) != 0 {
		t.Fatalf("got %v, and the files %v", err, blobs(t, dir))
	}
	check(t, s.Close())
	if last := open(t, dir).Earlier().Version; last != version {
		t.Errorf("the last version is %d, want %d", last, version)
	}
}

func TestTheFirstMediaTypeRaisesTheFormat(t *testing.T) {
	dir := fill(t)
	s, result := open(t, dir), make(chan error)
	wantFormat := func(want uint64) {
		t.Helper()
		check(t, s.view(func(tx tables) error {
			if found := tx.number(keyFormat); found != want {
				t.Errorf("format %d, want %d", found, want)
			}
			return nil
		}))
	}
	wantFormat(1)
	s.Put(nameA, Content{MediaType: "a/b", Size: 1, first: []byte("x")}, nil, func(_ Object, err error) { result <- err })
	check(t, errors.Join(<-result, s.Close()))
	s = open(t, dir)
	wantFormat(2)
	o, err := s.Newest(nameA, math.MaxUint64)
	check(t, err)
	if record := encodeRecord(nil, o); string(record[:len(record)-checksumSize]) != "\x03\x03a/b\x01x" {
		t.Errorf("the record is %q", record)
	}
}
