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
		var inHand *delivery
		var held sent
		m := new(ndn.Pool).NewSignal(nil)
		for nonce := range uint32(200) {
			if wait := time.Duration(rapid.IntRange(-3, 4).Draw(t, "wait")); wait >= 0 {
				q.push(now+wait, nil, 0, &ndn.Packet{Message: m.Retain(), Nonce: nonce, Header: ndn.Header{Detail: []byte{byte(nonce)}}})
				twin = append(twin, sent{now + wait, nonce})
			} else if len(twin) > 0 {
				slices.SortStableFunc(twin, func(a, b sent) int { return cmp.Compare(a.at, b.at) })
				if early := q.pop(twin[0].at - 1); early != nil || q.hasDue(twin[0].at-1) || !q.hasDue(twin[0].at) {
					t.Fatalf("one due at %v came by %v", early.at, twin[0].at-1)
				}
				inHand, held = q.pop(twin[0].at), twin[0]
				now = inHand.at
				twin = twin[1:]
			}
			// The one in hand outlasts any pushes.
			if inHand != nil && (sent{inHand.at, inHand.packet.Nonce} != held || inHand.packet.Detail[0] != byte(held.nonce)) {
				t.Fatalf("got %+v, want %v", inHand, held)
			}
		}
	})
}
