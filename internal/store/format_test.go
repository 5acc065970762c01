package store

import (
	"archive/zip"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.etcd.io/bbolt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var newFixture = flag.Bool("new-fixture", false, "write the current format's fixture; never for a format that has been released")

// fill makes the store that format 1's fixture holds, with versions from 1000 to 1003.
func fill(t *testing.T) string {
	dir := t.TempDir()
	s := open(t, dir)
	s.clock = func() time.Time { return time.UnixMicro(1000) }
	write(t, s, nameA, []byte("superseded"))
	write(t, s, nameA, pattern(2*SegmentSize+1))
	write(t, s, nameB, []byte("a small object"))
	write(t, s, prefix, nil)
	s.Settle(1002)
	check(t, errors.Join(s.SaveLease(3*time.Second), s.Close()))
	return dir
}

// addTypes brings a filled store to format 2, with versions 1004 and 1005.
func addTypes(t *testing.T, dir string) {
	s := open(t, dir)
	s.clock = func() time.Time { return time.UnixMicro(1000) }
	for _, o := range typedObjects {
		content, err := s.Upload(bytes.NewReader(o.content))
		check(t, err)
		content.MediaType = o.mediaType
		result := make(chan error, 1)
		s.Put(o.name, content, nil, func(_ Object, err error) { result <- err })
		check(t, <-result)
	}
	check(t, s.Close())
}

var typedObjects = []struct {
	name      ndn.Name
	mediaType string
	content   []byte
}{{nameA, "image/png", pattern(SegmentSize + 1)}, {nameB, "text/plain; charset=utf-8", []byte("typed")}}

func fixturePath(format int) string { return fmt.Sprintf("testdata/format-%d.zip", format) }

// unpack returns a copy of a format's fixture, with a new key.
func unpack(t *testing.T, format int) string {
	fixture, err := zip.OpenReader(fixturePath(format))
	check(t, err)
	defer fixture.Close()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, fixture))
	_, err = makeKey(filepath.Join(dir, privateKeyFile))
	check(t, err)
	return dir
}

func TestReadsFormat2(t *testing.T) {
	if *newFixture {
		dir := fill(t)
		addTypes(t, dir)
		for _, name := range []string{privateKeyFile, publicKeyFile, lockFile} {
			check(t, os.Remove(filepath.Join(dir, name)))
		}
		var packed bytes.Buffer
		w := zip.NewWriter(&packed)
		check(t, errors.Join(w.AddFS(os.DirFS(dir)), w.Close(), os.WriteFile(fixturePath(format), packed.Bytes(), 0o644)))
	}
	s := open(t, unpack(t, 2))
	check(t, s.view(func(stored tables) error {
		if got := stored.number(keyFormat); got != 2 {
			t.Errorf("the fixture has format %d", got)
		}
		return nil
	}))
	for i, want := range typedObjects {
		o, err := s.Newest(want.name, math.MaxUint64)
		check(t, err)
		if version, content := read(t, s, want.name, math.MaxUint64); version != uint64(1004+i) || o.MediaType != want.mediaType || !bytes.Equal(content, want.content) {
			t.Errorf("%v: found version %d, of %d bytes and type %q", want.name, version, len(content), o.MediaType)
		}
	}
	if _, content := read(t, s, nameB, 1002); string(content) != "a small object" {
		t.Errorf("the version from format 1 is %q", content)
	}
}

func TestReadsFormat1(t *testing.T) {
	dir := unpack(t, 1)
	s := open(t, dir)
	if want := (State{1003, 1002, 3 * time.Second}); s.Earlier() != want {
		t.Errorf("state %+v, want %+v", s.Earlier(), want)
	}
	for _, want := range []struct {
		name    ndn.Name
		version uint64
		content []byte
	}{{nameA, 1000, []byte("superseded")}, {nameA, 1001, pattern(2*SegmentSize + 1)}, {nameB, 1002, []byte("a small object")}, {prefix, 1003, nil}} {
		if version, content := read(t, s, want.name, want.version); version != want.version || !bytes.Equal(content, want.content) {
			t.Errorf("version %d of %v: found version %d of %d bytes", want.version, want.name, version, len(content))
		}
	}
	check(t, s.Collect(1002, never))
	if _, content := read(t, s, nameA, 1000); content != nil {
		t.Error("the superseded version was not collected")
	}
}

func edit(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, change(content), 0o600))
}

func editDatabase(t *testing.T, path string, change func(tables) error) {
	t.Helper()
	db, err := bbolt.Open(path, 0o600, nil)
	check(t, err)
	check(t, errors.Join(db.Update(func(tx *bbolt.Tx) error { return change(tables{tx}) }), db.Close()))
}

func TestARefusedFolderIsLeftAlone(t *testing.T) {
	page := os.Getpagesize()
	rewrite := func(change func([]byte) []byte) func(*testing.T, string) {
		return func(t *testing.T, path string) { edit(t, path, change) }
	}
	update := func(change func(tables) error) func(*testing.T, string) {
		return func(t *testing.T, path string) { editDatabase(t, path, change) }
	}
	remove := func(t *testing.T, path string) { check(t, os.Remove(path)) }
	for name, c := range map[string]struct {
		file  string
		spoil func(*testing.T, string)
		want  string
	}{
		"empty":   {databaseFile, rewrite(func([]byte) []byte { return nil }), "it is empty"},
		"text":    {databaseFile, rewrite(func([]byte) []byte { return bytes.Repeat([]byte("text\n"), 9999) }), "not Freshet's"},
		"short":   {databaseFile, rewrite(func(b []byte) []byte { return b[:3*page] }), "cut short"},
		"zeroed":  {databaseFile, rewrite(func(b []byte) []byte { clear(b[2*page:]); return b }), "damaged"},
		"missing": {databaseFile, remove, "restore the file"},
		"foreign": {databaseFile, update(func(t tables) error { return t.tx.DeleteBucket([]byte(bucketMeta)) }), "states no format"},
		"newer":   {databaseFile, update(func(t tables) error { return t.setNumber(keyFormat, 3) }), "has format 3"},
		"prefix": {databaseFile, update(func(t tables) error {
			return t.bucket(bucketMeta).Put([]byte(keyPrefix), []byte("/sport"))
		}), "it holds /sport, not /news"},
		"bad key":  {privateKeyFile, rewrite(func(b []byte) []byte { return b[:40] }), "expected an Ed25519 private key"},
		"lost key": {privateKeyFile, remove, "restore it"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := fill(t)
			path := filepath.Join(dir, c.file)
			c.spoil(t, path)
			before, _ := os.ReadFile(path)
			for range 2 { // the first refusal must free the lock
				if _, err := Open(dir, prefix); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
					t.Fatalf("got %v, want the place and %q", err, c.want)
				}
			}
			if after, _ := os.ReadFile(path); !bytes.Equal(before, after) || len(blobs(t, dir)) != 1 {
				t.Fatal("the folder was changed")
			}
		})
	}
}

func TestDamagedContentIsNeverReturned(t *testing.T) {
	dir := fill(t)
	edit(t, filepath.Join(dir, databaseFile), func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("small"), []byte("smell")) })
	edit(t, blobs(t, dir)[0], func(b []byte) []byte { b[sealedSize+9]++; return b[:len(b)-1] })
	s := open(t, dir)
	if _, err := s.Newest(nameB, math.MaxUint64); !errors.Is(err, ErrDamaged) {
		t.Errorf("a changed record: %v", err)
	}
	large, err := s.Newest(nameA, math.MaxUint64)
	check(t, err)
	for i, want := range []error{nil, ErrDamaged, ErrDamaged} {
		if _, err := s.Segment(large.Content, uint64(i)); !errors.Is(err, want) {
			t.Errorf("segment %d: %v, want %v", i, err, want)
		}
	}
}

func FuzzRecord(f *testing.F) {
	f.Add([]byte{kindDeleted})
	f.Add([]byte{kindTyped, 3, 'a', '/', 'b', kindInline, 'x'})
	f.Add([]byte{kindInline, 'x'})
	f.Add(append([]byte{kindBlob}, pattern(16)...))
	f.Fuzz(func(t *testing.T, record []byte) {
		key := versionKey(nameA, 1)
		sealed := seal(key, bytes.Clone(record))
		var o Object
		if decodeRecord(key, sealed, &o) == nil && !bytes.Equal(encodeRecord(key, o), sealed) {
			t.Fatalf("%x does not survive as %+v", record, o)
		}
	})
}
