package store

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
)

const (
	blobFolder = "blobs"
	// sealedSize is what a whole segment takes in a blob file.
	sealedSize = SegmentSize + checksumSize
	// syncEvery is in segments. Some file systems make every sync wait for all
	// unwritten data, so an upload must not let much gather ahead of small writes.
	syncEvery = 512
)

// ErrUpload wraps the error of the reader given to Upload.
var ErrUpload = errors.New("the content was cut short")

func blobName(blob uint64) string { return fmt.Sprintf("%016x", blob) }

func (s *Store) blobPath(blob uint64) string { return filepath.Join(s.dir, blobFolder, blobName(blob)) }

func segmentLabel(blob, index uint64) []byte {
	return append(encodeNumber(blob), encodeNumber(index)...)
}

// Upload reads content to its end, for one Put. After an error nothing is left of it.
func (s *Store) Upload(r io.Reader) (Content, error) {
	first, err := readStart(r)
	if err != nil {
		return Content{}, fmt.Errorf("%w: %w", ErrUpload, err)
	}
	if len(first) <= SegmentSize {
		return Content{Size: int64(len(first)), first: first}, nil
	}
	c := Content{first: first[:SegmentSize], blob: 1 + rand.Uint64N(math.MaxUint64)}
	file, err := os.OpenFile(s.blobPath(c.blob), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return Content{}, err
	}
	c.Size, err = s.writeSegments(file, c.blob, io.MultiReader(bytes.NewReader(first), r))
	if err = errors.Join(err, file.Close()); err == nil {
		err = syncFolder(filepath.Dir(file.Name()))
	}
	if err != nil {
		s.removeBlob(c.blob)
		return Content{}, err
	}
	return c, nil
}

// starts holds buffers for readStart, so that a small write allocates only its own size.
var starts = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// readStart reads a segment and, to tell whether that is all, one more byte.
func readStart(r io.Reader) ([]byte, error) {
	start := starts.Get().(*bytes.Buffer)
	defer starts.Put(start)
	start.Reset()
	_, err := start.ReadFrom(io.LimitReader(r, SegmentSize+1))
	return bytes.Clone(start.Bytes()), err
}

func (s *Store) writeSegments(file *os.File, blob uint64, r io.Reader) (size int64, err error) {
	w := bufio.NewWriterSize(file, 8*sealedSize)
	var segment bytes.Buffer
	for index := uint64(0); ; index++ {
		segment.Reset()
		// Unlike ReadFull, this tells the end from a reader's own ErrUnexpectedEOF.
		n, err := segment.ReadFrom(io.LimitReader(r, SegmentSize))
		if err != nil {
			return 0, fmt.Errorf("%w: %w", ErrUpload, err)
		}
		if size += n; size > s.maxSize {
			return 0, ErrTooLarge
		}
		if n > 0 {
			if _, err := w.Write(seal(segmentLabel(blob, index), segment.Bytes())); err != nil {
				return 0, err
			}
		}
		last := n < SegmentSize
		if last || (index+1)%syncEvery == 0 {
			if err := errors.Join(w.Flush(), file.Sync()); err != nil || last {
				return size, err
			}
		}
	}
}

// Segment returns one of c.Segments() segments, which the caller must not change.
func (s *Store) Segment(c Content, index uint64) ([]byte, error) {
	if c.blob == 0 {
		return c.first, nil
	}
	file, err := os.Open(s.blobPath(c.blob))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	segment := make([]byte, min(SegmentSize, c.Size-int64(index)*SegmentSize)+checksumSize)
	if _, err = file.ReadAt(segment, int64(index)*sealedSize); err == nil {
		segment, err = unseal(segmentLabel(c.blob, index), segment)
	}
	if err != nil {
		return nil, damaged(file.Name(), fmt.Errorf("segment %d: %w", index, err))
	}
	return segment, nil
}

// removeBlob leaves a file that it cannot remove to the next start's sweep.
func (s *Store) removeBlob(blob uint64) {
	if blob != 0 {
		_ = os.Remove(s.blobPath(blob))
	}
}

// sweepBlobs removes the files that a crash left with no record.
func (s *Store) sweepBlobs() error {
	path := filepath.Join(s.dir, blobFolder)
	if err := errors.Join(os.MkdirAll(path, 0o700), syncFolder(s.dir)); err != nil {
		return err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	return s.view(func(t tables) error {
		for _, entry := range entries {
			blob, _ := strconv.ParseUint(entry.Name(), 16, 64)
			if entry.Name() == blobName(blob) && t.bucket(bucketBlobs).Get(encodeNumber(blob)) == nil {
				s.removeBlob(blob)
			}
		}
		return nil
	})
}
