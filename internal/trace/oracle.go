package trace

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"
)

const (
	// oracleRecord is, little-endian: u32 seconds, u64 id, u32 size, i64 position of the next access.
	oracleRecord = 24
	oracleSample = 16 * oracleRecord
)

// oracle decodes libCacheSim's oracleGeneral.
type oracle struct {
	content *bufio.Reader
	columns Columns
	records int64
}

// plausible checks the next access, the one field with impossible values. Text and
// misaligned records fail it. Converters write -1 or the largest value for "never".
func plausible(record []byte) bool {
	next := int64(binary.LittleEndian.Uint64(record[16:]))
	return next >= -1 && next < 1<<40 || next == math.MaxInt64
}

func looksLikeOracle(sample []byte) bool {
	const utf32Mark = "\xff\xfe\x00\x00"
	if len(sample) < oracleRecord || bytes.HasPrefix(sample, []byte(utf32Mark)) || len(bytes.Trim(sample, "\x00")) == 0 {
		return false
	}
	for record := range slices.Chunk(sample, oracleRecord) {
		if len(record) == oracleRecord && !plausible(record) {
			return false
		}
	}
	return true
}

func (o *oracle) decode(batch []Record) (n int, err error) {
	timed, sized := o.columns.Time != NoColumn, o.columns.Size != NoColumn
	for n < len(batch) {
		chunk, err := o.content.Peek(min(len(batch)-n, o.content.Size()/oracleRecord) * oracleRecord)
		whole := len(chunk) - len(chunk)%oracleRecord
		for ; len(chunk) >= oracleRecord; chunk = chunk[oracleRecord:] {
			if !plausible(chunk) {
				return n, o.fault(errors.New("its next access is impossible: the trace is damaged, or is not oracleGeneral"))
			}
			record := &batch[n]
			*record = Record{Key: binary.LittleEndian.Uint64(chunk[4:])}
			if timed {
				record.Time = time.Duration(binary.LittleEndian.Uint32(chunk)) * time.Second
			}
			if sized {
				record.Size = int(binary.LittleEndian.Uint32(chunk[12:]))
			}
			n++
			o.records++
		}
		_, _ = o.content.Discard(whole) // cannot fail: these bytes are in the buffer
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return n, o.fault(err)
		case len(chunk) > 0:
			return n, o.fault(fmt.Errorf("it is cut short, with %d of its %d bytes", len(chunk), oracleRecord))
		default:
			return n, io.EOF
		}
	}
	return n, nil
}

func (o *oracle) fault(cause error) error {
	return fmt.Errorf("record %d, at byte %d: %w", o.records+1, o.records*oracleRecord, cause)
}

func (o *oracle) notes() []string { return nil }
