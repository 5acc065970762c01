package experiment

import (
	"strings"
	"testing"
)

func TestTableAlignsWideCharacters(t *testing.T) {
	const figures = "       3  0.3125  0.1100   1200   150.7     1.96    10.46    20.00  2.75    0.00\n"
	want := "" +
		"cache  failed     hit  lookup  stale  origin    extra  latency  latency  hops   write\n" +
		"at      reads   ratio   ratio  reads   KiB/s  % bytes  mean ms   p99 ms  mean  p99 ms\n" +
		"all  " + figures +
		"東京 " + figures
	if got := written(t, sampleResults("cache.at=all,東京").WriteTable); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestControlCharactersAreQuoted(t *testing.T) {
	if got, want := printable("東\x1b[2J\n"), `"東\x1b[2J\n"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTableDropsFiguresToFit(t *testing.T) {
	for length, lastHeading := range map[int]string{20: "write", 21: "hops", 50: "extra", 200: "origin"} {
		table := written(t, sampleResults("origins="+strings.Repeat("x", length)).WriteTable)
		if line, _, _ := strings.Cut(table, "\n"); !strings.HasSuffix(line, lastHeading) {
			t.Errorf("with a value of %d characters, %s is not last:\n%s", length, lastHeading, table)
		}
	}
}
