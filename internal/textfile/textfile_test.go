package textfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func inUTF16(text string, bigEndian bool) string {
	var out []byte
	for _, u := range utf16.Encode([]rune(text)) {
		if bigEndian {
			u = u<<8 | u>>8
		}
		out = append(out, byte(u), byte(u>>8))
	}
	return string(out)
}

func decode(raw string) (string, error) {
	text, err := io.ReadAll(NewReader(strings.NewReader(raw), "f", NoLimit))
	return string(text), err
}

func TestEverySavedFormReadsAsTheCleanText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines := rapid.SliceOfN(rapid.StringMatching(`[a-z ]{4,90}[\tü一😀]{0,2}`), 1, 100).Draw(t, "lines")
		saved := rapid.SampledFrom([]string{"", "\ufeff"}).Draw(t, "mark") +
			strings.Join(lines, rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")) +
			rapid.SampledFrom([]string{"", "\x1a"}).Draw(t, "file end")
		if rapid.Bool().Draw(t, "UTF-16") {
			saved = inUTF16(saved, rapid.Bool().Draw(t, "big-endian"))
		}
		var raw io.Reader = strings.NewReader(saved)
		if rapid.Bool().Draw(t, "byte by byte") {
			raw = iotest.OneByteReader(raw)
		}
		got, err := io.ReadAll(NewReader(raw, "f", int64(len(saved))))
		if want := strings.Join(lines, "\n"); err != nil || string(got) != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func TestUnmarkedUTF16WithZerosOnBothSides(t *testing.T) {
	const want = "abcd一一" // U+4E00 has its zero where ASCII has none
	for _, bigEndian := range []bool{false, true} {
		if got, err := decode(inUTF16(want, bigEndian)); err != nil || got != want {
			t.Errorf("big-endian %v: got %q, %v", bigEndian, got, err)
		}
	}
}

func TestUTF32(t *testing.T) {
	for _, raw := range []string{"\xff\xfe\x00\x00a\x00\x00\x00", "\x00\x00\xfe\xff\x00\x00\x00a"} {
		if got, err := decode(raw); got != "a" || err != nil {
			t.Errorf("%q: got %q, %v", raw, got, err)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for name, c := range map[string]struct {
		raw   string
		cause error
		line  int
	}{
		"Latin-1":       {"a\r\nb\r\nZ\xfcrich\r\n", ErrEncoding, 3},
		"far down":      {strings.Repeat("a b\n", 9000) + "\xff", ErrEncoding, 9001},
		"cut UTF-8":     {"a\n\xc3", ErrEncoding, 2},
		"cut UTF-16":    {inUTF16("a b\nc d", false) + "e", ErrEncoding, 2},
		"zip":           {"PK\x03\x04\x14\x00\x00\x00", ErrBinary, 1},
		"zeros":         {strings.Repeat("\x00", 1000), ErrBinary, 1},
		"terminal code": {"a\n\x1b[2J", ErrBinary, 2},
	} {
		_, err := decode(c.raw)
		if e, ok := errors.AsType[*Error](err); !ok || !errors.Is(err, c.cause) || e.Line != c.line {
			t.Errorf("%s: got %v, want %v on line %d", name, err, c.cause, c.line)
		}
	}
}

func TestRead(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if err := os.WriteFile(path, []byte("a\r\nb"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Read(path, 4); got != "a\nb" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for path, want := range map[string]error{path: ErrTooLarge, dir: ErrFolder, path + "x": fs.ErrNotExist} {
		if _, err := Read(path, 3); !errors.Is(err, want) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("got %v, want %v with the path once", err, want)
		}
	}
}

func TestStreamFailsPastItsLimit(t *testing.T) {
	for _, size := range []int{10, 100_000} {
		_, err := io.ReadAll(NewReader(strings.NewReader(strings.Repeat("a", size)), "f", int64(size-1)))
		if !errors.Is(err, ErrTooLarge) {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("a\r\nb")
	f.Add(inUTF16("\ufeffa\r\nb", true))
	f.Fuzz(func(t *testing.T, raw string) {
		if text, _ := decode(raw); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00\ufeff") {
			t.Fatalf("unclean text %q", text)
		}
	})
}
