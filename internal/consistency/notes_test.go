package consistency

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func FuzzNote(f *testing.F) {
	full := note{channel: 1 << 63, update: 2, prefixSize: 3, opens: true, span: 5, term: MaxLease, round: 7, asked: -8, nonce: 9, version: 10}
	f.Add(full.keep(new(ndn.Outbox)))
	f.Add([]byte{0x80})
	f.Fuzz(func(t *testing.T, detail []byte) {
		var n, again note
		if n.parse(detail) {
			if !again.parse(n.keep(new(ndn.Outbox))) || again != n || n.span < 0 || n.term < 0 {
				t.Fatalf("%+v came back as %+v", n, again)
			}
		}
	})
}

func FuzzReport(f *testing.F) {
	f.Add([]byte{5, 3, 8, 1, 'a', 1, 200})
	f.Fuzz(func(t *testing.T, report []byte) {
		size := 0
		for name := range reported(report) {
			if _, err := ndn.ParseName(name.String()); err != nil {
				t.Fatalf("%x is no name: %v", name, err)
			}
			size += 2 + len(name)
		}
		if size > len(report) {
			t.Fatalf("%d bytes of entries in a report of %d", size, len(report))
		}
	})
}

func TestEveryHitIsReportedOnceOnItsOwnFace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var reports HitReports
		want, got := map[string]uint32{}, map[string]uint32{}
		take := func(face ndn.FaceID) bool {
			report := reports.Take(face, new(ndn.Outbox))
			if len(report) > ndn.MaxDetailSize {
				t.Fatalf("a report of %d bytes", len(report))
			}
			for name, hits := range reported(report) {
				got[fmt.Sprint(face, name)] += hits
			}
			return len(report) > 0
		}
		for range 200 {
			face := ndn.FaceID(rapid.IntRange(1, 2).Draw(t, "face"))
			if rapid.IntRange(0, 9).Draw(t, "take") == 9 {
				take(face)
				continue
			}
			name := ndn.MustParseName("/" + strings.Repeat("a", rapid.IntRange(1, maxReportedName-4).Draw(t, "length")))
			hits := rapid.Uint32Range(1, 1<<20).Draw(t, "hits")
			reports.Add(face, name, name.Hash(), hits)
			want[fmt.Sprint(face, name)] += hits
		}
		for more := true; more; {
			more = take(1) || take(2)
		}
		if !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestLearnerChoosesNoMoreThanAskedAndForgetsTheRest(t *testing.T) {
	learner := NewLearner(4, Scheme{}, nil)
	name := func(i int) ndn.Name { return ndn.MustParseName(fmt.Sprint("/", i)) }
	for i := range 100_000 {
		for _, object := range []ndn.Name{name(100 + i), name(i % 4)} {
			learner.Count(object, object.Hash())
		}
	}
	for i := range 100_100 {
		if learner.IsPopular(name(i)) != (i < 4) {
			t.Fatalf("object %d: popular is %v", i, i >= 4)
		}
	}
	if learner.candidates.Len() > 500 {
		t.Errorf("%d candidates are kept", learner.candidates.Len())
	}
}
