package sim

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestQueueMatchesAStableSort(t *testing.T) {
	type sent struct {
		at    time.Duration
		nonce uint32
	}
	rapid.Check(t, func(t *rapid.T) {
		var q queue
		var twin []sent
		var now time.Duration
		m := new(ndn.Pool).NewSignal(nil)
		for nonce := range uint32(200) {
			if wait := time.Duration(rapid.IntRange(-3, 4).Draw(t, "wait")); wait >= 0 {
				q.push(now+wait, nil, &ndn.Packet{Message: m.Retain(), Nonce: nonce})
				twin = append(twin, sent{now + wait, nonce})
			} else if len(twin) > 0 {
				slices.SortStableFunc(twin, func(a, b sent) int { return cmp.Compare(a.at, b.at) })
				d := q.earliest
				now = d.at
				q.pop()
				if got := (sent{now, d.packet.Nonce}); got != twin[0] {
					t.Fatalf("got %v, want %v", got, twin[0])
				}
				q.done(d)
				twin = twin[1:]
			}
		}
	})
}
