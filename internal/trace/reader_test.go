package trace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

func readAll(content io.Reader, options Options) (records []Record, r *Reader, err error) {
	if r, err = NewReader(content, "t", options); err != nil {
		return nil, nil, err
	}
	defer r.Close()
	for {
		record, err := r.Next()
		if errors.Is(err, io.EOF) {
			return records, r, nil
		} else if err != nil {
			return records, r, err
		}
		records = append(records, record)
	}
}

func gzipped(text string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

func zstdPacked(text string) string {
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	return string(w.EncodeAll([]byte(text), nil))
}

func utf16(text string, mark unicode.BOMPolicy) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, mark).NewEncoder().String(text)
	return wide
}

func oracleOf(records ...Record) string {
	var b []byte
	for _, r := range records {
		b = binary.LittleEndian.AppendUint32(b, uint32(r.Time/time.Second))
		b = binary.LittleEndian.AppendUint64(b, r.Key)
		b = binary.LittleEndian.AppendUint32(b, uint32(r.Size))
		b = binary.LittleEndian.AppendUint64(b, 1<<64-1)
	}
	return string(b)
}

func keys(names ...string) (records []Record) {
	for _, name := range names {
		records = append(records, Record{Key: xxhash.Sum64String(name)})
	}
	return records
}

const cleanCSV = "time,key,size,op\n1.5,7,100,get\n2,8,200,set\n3,7,,delete\n"

func TestSavedFormsReadAlike(t *testing.T) {
	want := []Record{{Time: 1500 * time.Millisecond, Key: 7, Size: 100}, {Time: 2 * time.Second, Key: 8, Size: 200, Op: Write}, {Time: 3 * time.Second, Key: 7, Op: Delete}}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanCSV) }
	for name, text := range map[string]string{
		"clean":            cleanCSV,
		"BOM and CRLF":     "\ufeff" + replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"UTF-16":           utf16(cleanCSV, unicode.UseBOM),
		"unmarked UTF-16":  utf16(cleanCSV, unicode.IgnoreBOM),
		"German":           "sep=;\n" + replace(",", ";", ".", ","),
		"tabs":             replace(",", "\t"),
		"padded":           replace(",", " , "),
		"upper case":       strings.ToUpper(cleanCSV),
		"title":            "Cache key trace,,,\n\n" + cleanCSV,
		"blank rows":       replace("\n", "\n,,,\n\n"),
		"empty columns":    replace("\n", ",,\n"),
		"quoted":           replace("7", `"7"`, "key", `"key"`),
		"no last line end": strings.TrimSpace(cleanCSV),
		"commented header": "# " + cleanCSV,
		"joined files":     replace("set\n", "set\ntime,key,size,op\n# part two\n"),
		"gzip":             gzipped(cleanCSV),
		"two gzip members": gzipped(cleanCSV[:20]) + gzipped(cleanCSV[20:]),
		"zstd of UTF-16":   zstdPacked(utf16(cleanCSV, unicode.UseBOM)),
		"pzstd":            "\x50\x2a\x4d\x18\x00\x00\x00\x00" + zstdPacked(cleanCSV),
	} {
		got, _, err := readAll(iotest.OneByteReader(strings.NewReader(text)), Options{})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFormats(t *testing.T) {
	binaryRecords := []Record{{Time: 5 * time.Second, Key: 1 << 63, Size: 512}, {Time: 6 * time.Second, Key: 2}}
	for name, c := range map[string]struct {
		text    string
		options Options
		format  Format
		want    []Record
	}{
		"numbers":          {"1\n0\n18446744073709551615\n", Options{}, Keys, []Record{{Key: 1}, {}, {Key: 1<<64 - 1}}},
		"nearly numbers":   {"01\n18446744073709551616\n1.0\n", Options{}, Keys, keys("01", "18446744073709551616", "1.0")},
		"odd keys":         {"//cdn/a\n%2F\n/a,b\n/A\nname\n", Options{}, Keys, keys("//cdn/a", "%2F", "/a,b", "/A", "name")},
		"empty cells":      {"a,,\n,,\nb,,\n", Options{}, Keys, keys("a", "b")},
		"comma in a key":   {"a\na,\n", Options{}, Keys, keys("a", "a,")},
		"path like a name": {"/content\n/b\n", Options{}, Keys, keys("/content", "/b")},
		"keys with header": {"My trace\nURL\n/a\n", Options{}, Keys, keys("/a")},
		"whole lines":      {"key\nGET /a\nGET /b\n", Options{Format: Keys}, Keys, keys("key", "GET /a", "GET /b")},
		"numbered":         {"9 5\n8 6\n", Options{Columns: Columns{Key: "2", Size: "1"}}, CSV, []Record{{Key: 5, Size: 9}, {Key: 6, Size: 8}}},
		"numbered, header": {"a,b\n9,5\n", Options{Columns: Columns{Key: "2"}}, CSV, []Record{{Key: 5}}},
		"stated header":    {"a,b\nx,y\n", Options{Columns: Columns{Key: "2"}, Header: true}, CSV, keys("y")},
		"named":            {"key,Block No\n1,2\n", Options{Columns: Columns{Key: "block_no"}}, CSV, []Record{{Key: 2}}},
		"url before id":    {"id,url\n1,\"/a,\"\"b\"\"\"\n", Options{}, CSV, keys(`/a,"b"`)},
		"unit in name":     {"time_ms,key,client\n1.5,1,4\n", Options{}, CSV, []Record{{Time: 1500 * time.Microsecond, Key: 1, Client: 4}}},
		"date":             {"time,key\n1970-01-01T01:00:02+01:00,1\n", Options{}, CSV, []Record{{Time: 2 * time.Second, Key: 1}}},
		"unread column":    {"time,key\nnoon,1\n", Options{Columns: Columns{Time: NoColumn}}, CSV, []Record{{Key: 1}}},
		"op values": {"op,key\n2A,1\n28,1\nset,1\n", Options{WriteOps: []string{"2a"}, ReadOps: []string{"set"}}, CSV,
			[]Record{{Key: 1, Op: Write}, {Key: 1}, {Key: 1}}},
		"twitter": {"0,7,10,90,3,get,0\n1,a,b,3,5,4,cas,60\n", Options{}, Twitter,
			[]Record{{Key: 7, Size: 100, Client: 3}, {Time: time.Second, Key: xxhash.Sum64String("a,b"), Size: 8, Client: 4, Op: Write}}},
		"oracleGeneral": {oracleOf(binaryRecords...), Options{}, OracleGeneral, binaryRecords},
	} {
		got, r, err := readAll(strings.NewReader(c.text), c.options)
		if err != nil || r.Format() != c.format || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v as %s", name, got, err, c.want, c.format)
		}
	}
}

func TestNotesSayWhatWasAssumed(t *testing.T) {
	_, r, err := readAll(strings.NewReader("Disk 3\nop,lbn\n2a,1\n# pause\n28,1\nget,2\n"), Options{})
	want := []string{"skipped 1 row above line 2 as a title", `columns read: key "lbn", op "op"`,
		"skipped 1 comment line among the records", `took 2 records with an unknown op ("28", "2a") for reads`}
	if err != nil || !slices.Equal(r.Notes(), want) {
		t.Errorf("got %q, %v", r.Notes(), err)
	}
}

func TestFaultsHavePlaceAndCause(t *testing.T) {
	damaged := []byte(gzipped("1\n2\n"))
	damaged[len(damaged)-5] ^= 1
	two := oracleOf(Record{Key: 1}, Record{Key: 2})
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"", Options{}, "t: the trace holds no records"},
		{"key,size\n", Options{}, "t: the trace holds no records"},
		{"key,size\na,1\nb,big\n", Options{}, `t:3: the size "big", in column 2, is not a whole number`},
		{"key;size\na;1.000\n", Options{}, `t:2: the size "1.000"`},
		{"key,size\na,2e12\n", Options{}, "above the limit"},
		{"key,size\na,1\n,1\n", Options{}, "t:3: the key, in column 1, is missing"},
		{"key,size\na,1\n#N/A,1\n", Options{}, "t:3: the row starts with a spreadsheet's error"},
		{"size,key\n1,#N/A\n", Options{}, `t:2: the key "#N/A", in column 2, is a spreadsheet's error`},
		{"key,size\na,1\nb,1,024\n", Options{}, "t:3: the row has 3 fields, not 2"},
		{"key,x,y\na,1,2\nb,1", Options{}, "t:3: the last row is cut short"},
		{"key,size\na,1\n\"b,1\n", Options{}, "t:3: a quote is never closed"},
		{"time,key\n1700000000000,a\n", Options{}, "292 years"},
		{"time,key\n-1,a\n", Options{}, `t:2: the time "-1"`},
		{"key,key\na,b\n", Options{}, "two columns are named"},
		{"1,2\n3,4\n", Options{}, "cannot tell which column holds the key: the trace has 2 columns and no header"},
		{"a,b\n3,4\n", Options{Columns: Columns{Key: "c"}}, `no column "c" for the key: the header has ["a" "b"]`},
		{"1,2\n3,4\n", Options{Columns: Columns{Key: "0"}}, "numbered from 1 to 2"},
		{"0,k,1,1,1,get,0\n0,k,1\n", Options{}, "t:2: the row has 3 of the 7 fields"},
		{"n/a,k,1,1,1,get,0\n0,k,1,1,1,get,0\n", Options{}, `t:1: the time "n/a"`},
		{"a\ncaf\xe9\n", Options{}, "t:2: invalid text"},
		{"a\n" + strings.Repeat("x", MaxLine+1) + "\n", Options{}, "t:2: the line is longer than the limit of 64 KiB"},
		{two[:40], Options{}, "t: record 2, at byte 24: it is cut short, with 16 of its 24 bytes"},
		{two, Options{Columns: Columns{Key: "1"}}, "only in a CSV"},
		{cleanCSV, Options{Format: OracleGeneral}, "record 1, at byte 0: its next access is impossible"},
		{string(damaged), Options{}, "the gzip stream is damaged"},
		{"\x28\xb5\x2f\xfd\x00\xa0\x11\x00\x001\n", Options{}, "needs a window above the limit of 128 MiB"},
		{"\xfd7zXZ\x00\x00", Options{}, "is packed with xz"},
		{cleanCSV, Options{ReadOps: []string{"x"}, WriteOps: []string{"X"}}, "both a read and a write"},
	} {
		_, _, err := readAll(strings.NewReader(c.text), c.options)
		if _, named := errors.AsType[*textfile.Error](err); !named || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// sampleTraces has each format, with n records.
func sampleTraces(n int) map[string]string {
	var list, csv, twitter, binary strings.Builder
	csv.WriteString("time,key,size,op\n")
	for i := range n {
		key := uint64(i) * 2654435761 % 1_000_003
		fmt.Fprintf(&list, "%d\n", key)
		fmt.Fprintf(&csv, "%d.25,\"/video/%d\",%d,%s\n", i, key, key%9000, []string{"GET", "2a"}[i%2])
		fmt.Fprintf(&twitter, "%d,q:%d,9,%d,4,get,0\n", i, key, key%9000)
		binary.WriteString(oracleOf(Record{Key: key, Size: 512}))
	}
	return map[string]string{"keys": list.String(), "csv": csv.String(), "twitter": twitter.String(), "oracleGeneral": binary.String()}
}

func TestCutStreamIsNeverTakenForWhole(t *testing.T) {
	for format, text := range sampleTraces(12_000) {
		for _, packed := range []string{gzipped(text), zstdPacked(text)} {
			for _, length := range []int{5, 20, len(packed) / 2, len(packed) - 5, len(packed) - 1} {
				_, _, err := readAll(strings.NewReader(packed[:length]), Options{})
				if err == nil || !strings.Contains(err.Error(), "stream is cut short") {
					t.Errorf("%s, %d of %d bytes: %v", format, length, len(packed), err)
				}
			}
		}
	}
}

func TestReadingAllocatesNothing(t *testing.T) {
	for format, text := range sampleTraces(12_000) {
		r, err := NewReader(strings.NewReader(text), format, Options{})
		if err != nil {
			t.Fatal(err)
		}
		batch := make([]Record, 1000)
		if allocations := testing.AllocsPerRun(10, func() { _, err = r.ReadBatch(batch) }); allocations > 0 || err != nil {
			t.Errorf("%s: %v allocations a batch, %v", format, allocations, err)
		}
	}
}

func TestWrittenTraceReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fields := rapid.Make[Fields]().Draw(t, "fields")
		want := make([]Record, rapid.IntRange(1, 5).Draw(t, "records"))
		var text bytes.Buffer
		w := NewWriter(&text, fields)
		for i := range want {
			r := &want[i]
			r.Key = rapid.Uint64().Draw(t, "key")
			if fields.Time {
				r.Time = time.Duration(rapid.Int64Range(0, 9e18).Draw(t, "time"))
			}
			if fields.Size {
				r.Size = rapid.IntRange(0, MaxSize).Draw(t, "size")
			}
			if fields.Op {
				r.Op = rapid.SampledFrom([]Op{Read, Write, Delete}).Draw(t, "op")
			}
			if fields.Client {
				r.Client = rapid.Uint64().Draw(t, "client")
			}
			if err := w.Write(*r); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Flush(); err != nil {
			t.Fatal(err)
		}
		if got, r, err := readAll(&text, Options{}); err != nil || r.Fields() != fields || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

// FuzzSplit holds the fast splitter to textfile's.
func FuzzSplit(f *testing.F) {
	for _, line := range []string{`a, "b c" ,,d,`, `"a,b";'c'`, "a\tb  c", `“a”,b # c`, `"" a "`} {
		for i := range uint8(len(textfile.Separators)) {
			f.Add(line, i)
		}
	}
	f.Fuzz(func(t *testing.T, line string, choice uint8) {
		separator := textfile.Separators[int(choice)%len(textfile.Separators)]
		got, err := split(nil, []byte(line), separator)
		want, wantErr := textfile.SplitFields(line, rune(separator))
		if (err == nil) != (wantErr == nil) || !slices.EqualFunc(got, want, func(a []byte, b textfile.Field) bool { return string(a) == b.Text }) {
			t.Fatalf("got %q, %v; want %v, %v", got, err, want, wantErr)
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, text := range sampleTraces(3) {
		for choice := range uint8(5) {
			f.Add(text, choice)
		}
		f.Add(gzipped(text), uint8(0))
		f.Add(zstdPacked(text), uint8(0))
	}
	choices := []Options{{}, {Format: Twitter}, {Format: CSV, Header: true}, {Format: Keys}, {Columns: Columns{Key: "2", Time: "1"}}}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		records, r, err := readAll(strings.NewReader(text), choices[int(choice)%len(choices)])
		if _, named := errors.AsType[*textfile.Error](err); !named && (err != nil || len(records) == 0) {
			t.Fatalf("%d records, and the error %v", len(records), err)
		}
		if r != nil && slices.Contains(r.Notes(), "") {
			t.Fatal("an empty note")
		}
		for _, record := range records {
			if record.Time < 0 || record.Size < 0 || record.Size > MaxSize {
				t.Fatalf("impossible record %v", record)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const records = 200_000
	traces := sampleTraces(records)
	for _, format := range []string{"keys", "csv", "twitter", "oracleGeneral"} {
		b.Run(format, func(b *testing.B) {
			batch := make([]Record, 512)
			for b.Loop() {
				r, err := NewReader(strings.NewReader(traces[format]), format, Options{})
				for err == nil {
					_, err = r.ReadBatch(batch)
				}
				if !errors.Is(err, io.EOF) {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N)*records/b.Elapsed().Seconds(), "records/s")
		})
	}
}
