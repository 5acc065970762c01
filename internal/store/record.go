package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Object is one version of a name.
type Object struct {
	Name    ndn.Name
	Version uint64
	// Missing marks a deletion, or a name that was never written.
	Missing bool
	// Created tells Done that a Put found no object to replace. It is not stored.
	Created bool
	Content
}

// Content is an object's bytes, or the file that holds them.
type Content struct {
	Size int64
	// MediaType has at most ndn.MaxMediaTypeSize bytes, and may be empty.
	MediaType string
	// first is segment 0. That of a blob is here only between Upload and Done.
	first []byte
	blob  uint64 // zero if first is all
}

// First is segment 0 of content that came from Upload. Unlike Segment it cannot fail.
func (c Content) First() []byte { return c.first }

// Segments is the number of segments. Empty content has one.
func (c Content) Segments() uint64 { return uint64(max(1, (c.Size+SegmentSize-1)/SegmentSize)) }

// A record is a kind, that kind's fields, and a checksum of its key and itself.
const (
	kindDeleted = iota // no fields
	kindInline         // the content
	kindBlob           // the size and the file's number
	kindTyped          // since format 2: a byte of length, a media type, and another kind with its fields

	checksumSize = 4
)

var (
	castagnoli  = crc32.MakeTable(crc32.Castagnoli)
	errChecksum = errors.New("wrong checksum")
)

func checksum(label, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(label, castagnoli), castagnoli, body)
}

// seal appends a checksum. It covers a label too, so that bytes in the wrong place fail it.
func seal(label, body []byte) []byte {
	return binary.BigEndian.AppendUint32(body, checksum(label, body))
}

func unseal(label, sealed []byte) ([]byte, error) {
	end := len(sealed) - checksumSize
	if end < 0 || binary.BigEndian.Uint32(sealed[end:]) != checksum(label, sealed[:end]) {
		return nil, errChecksum
	}
	return sealed[:end], nil
}

// versionKey sorts a name's versions together, newest first. No component starts with the zero between.
func versionKey(name ndn.Name, version uint64) []byte {
	key := append(make([]byte, 0, len(name)+1+8), name...)
	return binary.BigEndian.AppendUint64(append(key, 0), math.MaxUint64-version)
}

func encodeRecord(key []byte, o Object) []byte {
	record := make([]byte, 0, 2+len(o.MediaType)+1+16+len(o.first)+checksumSize)
	if o.MediaType != "" {
		record = append(append(record, kindTyped, byte(len(o.MediaType))), o.MediaType...)
	}
	switch {
	case o.Missing:
		record = append(record, kindDeleted)
	case o.blob == 0:
		record = append(append(record, kindInline), o.first...)
	default:
		record = binary.BigEndian.AppendUint64(append(record, kindBlob), uint64(o.Size))
		record = binary.BigEndian.AppendUint64(record, o.blob)
	}
	return seal(key, record)
}

func isDeletion(sealed []byte) bool { return len(sealed) == 1+checksumSize && sealed[0] == kindDeleted }

// decodeRecord copies what it keeps.
func decodeRecord(key, sealed []byte, o *Object) error {
	record, err := unseal(key, sealed)
	if len(record) > 2 && record[0] == kindTyped {
		if end := 2 + int(record[1]); end > 2 && end < len(record) {
			o.MediaType, record = string(record[2:end]), record[end:]
		}
	}
	switch {
	case err != nil:
		return err
	case len(record) == 1 && record[0] == kindDeleted:
		o.Missing = true
	case len(record) > 0 && record[0] == kindInline:
		o.first, o.Size = bytes.Clone(record[1:]), int64(len(record)-1)
	case len(record) == 17 && record[0] == kindBlob && binary.BigEndian.Uint64(record[9:]) != 0:
		o.Size, o.blob = int64(binary.BigEndian.Uint64(record[1:])), binary.BigEndian.Uint64(record[9:])
	default:
		return errors.New("unknown kind of record")
	}
	return nil
}

// seek finds a name's newest version that is not above limit. Zero is none.
func (t tables) seek(name ndn.Name, limit uint64) (version uint64, key, record []byte) {
	from := versionKey(name, limit)
	key, record = t.bucket(bucketVersions).Cursor().Seek(from)
	if len(key) != len(from) || !bytes.HasPrefix(key, from[:len(name)+1]) {
		return 0, nil, nil
	}
	return math.MaxUint64 - binary.BigEndian.Uint64(key[len(name)+1:]), key, record
}

// Newest returns a name's newest version that is not above limit. If there is
// none, the object is Missing, with a version no lower than any that the name had.
func (s *Store) Newest(name ndn.Name, limit uint64) (o Object, err error) {
	err = s.view(func(t tables) (err error) {
		o, err = t.newest(name, limit)
		return err
	})
	return o, err
}

func (t tables) newest(name ndn.Name, limit uint64) (Object, error) {
	version, key, record := t.seek(name, limit)
	if version == 0 {
		return Object{Name: name, Version: t.number(keyForgotten), Missing: true}, nil
	}
	o := Object{Name: name, Version: version}
	if err := decodeRecord(key, record, &o); err != nil {
		return o, damaged(t.tx.DB().Path(), fmt.Errorf("version %d of %v: %w", version, name, err))
	}
	return o, nil
}
