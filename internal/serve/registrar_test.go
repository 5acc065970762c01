package serve

import (
	"log/slog"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

func TestRegistrationIsRetriedAndRefreshed(t *testing.T) {
	for local, wantDue := range map[bool]time.Duration{true: ndn.Never, false: 3*minRetry + refreshInterval} {
		var pool ndn.Pool
		var out ndn.Outbox
		r := newRegistrar(prefix, ndn.DigestSigner{}, &pool, slog.New(slog.DiscardHandler))
		reply := func(now time.Duration, command int, status uint64) bool {
			var p ndn.Packet
			fields := ndn.DataFields{Name: out.Sends[command].Name, Content: nfdmgmt.Response{Status: status}.Append(nil)}
			check(t, pool.Decode(ndn.AppendData(nil, fields, ndn.DigestSigner{}), &p))
			return r.receive(now, &p)
		}
		r.faceUp(0, 7, local, &out) // gets no reply
		r.tick(minRetry-1, &out)
		r.tick(minRetry, &out)
		if reply(minRetry, 0, nfdmgmt.StatusOK) || !reply(minRetry, 1, nfdmgmt.StatusNoRoom) || r.state != failing {
			t.Fatal("a late reply or a refusal counted as success")
		}
		r.tick(r.due, &out)
		if !reply(3*minRetry, 2, nfdmgmt.StatusOK) || r.state != accepted || r.due != wantDue || len(out.Sends) != 3 {
			t.Fatalf("local %v: %d commands, the next due at %v", local, len(out.Sends), r.due)
		}
		r.faceDown()
		r.tick(time.Hour, &out)
		if r.faceUp(time.Hour, 8, local, &out); len(out.Sends) != 4 || out.Sends[3].Face != 8 {
			t.Fatalf("local %v: no one command on the new face", local)
		}
	}
}
