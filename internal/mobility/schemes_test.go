package mobility_test

import (
	"crypto/ed25519"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/rig"
)

func TestMapMeTurnsTheOldRouteRound(t *testing.T) {
	s := newStage(t, mobility.MapMe, "nocache")
	s.move(s.r2)
	s.expect(time.Second, `
		P → R2 Add /p
		R2 → R3 Add /p
		R3 → R1 Add /p`)
}

func TestMapMeAnswersAnOlderUpdateWithTheNewer(t *testing.T) {
	s := newStage(t, mobility.MapMe, "nocache")
	slow := s.Catch(s.r2, s.r3, nil)
	s.move(s.r2)
	s.RunFor(2 * ms)
	s.p.Detach()
	s.p.AttachTo(s.r6)
	s.skip(10 * ms)
	slow.Release()
	s.expect(time.Second, `R3 → R2 Add /p`)
	s.read(s.r2, "z/a")
}

func TestReannounceFloodsAndThenConverges(t *testing.T) {
	s := newStage(t, mobility.Reannounce, "nocache")
	s.move(s.r2)
	s.expect(10*ms, `
		P → R2 Add /p
		R2 → R3 Add /p
		R3 → R5 Add /p
		R3 → R1 Add /p
		R5 → R4 Add /p
		R4 → R6 Add /p`)
	attached, read := s.Now()-10*ms, s.get(s.r6, "z/a")
	s.RunFor(time.Second)
	if wait := read.Ended - attached - s.config.Convergence; wait < 0 || wait > 10*ms {
		t.Errorf("got %+v after attaching at %v", read, attached)
	}
}

func TestPendingInterestsFollowTheProducer(t *testing.T) {
	forEachScheme(t, "nocache", func(t *testing.T, s *stage) {
		var reads []*rig.Read
		for _, to := range []*rig.Router{s.r2, s.r6, s.r6, s.r1, s.r5, s.r4, s.r1} {
			for range 100 {
				for _, at := range []*rig.Router{s.r1, s.r2, s.r3, s.r4, s.r5, s.r6} {
					reads = append(reads, nil)
					i := len(reads) - 1
					s.After(time.Duration(i%600)*ms/2, func() { reads[i] = s.get(at, string(rune('a'+i%7))) })
				}
			}
			s.RunFor(10 * ms)
			s.move(to)
			s.RunFor(time.Second)
		}
		for i, read := range reads {
			if read.Version == 0 || read.Ended-read.Begun > 350*ms {
				t.Fatalf("read %d: %+v", i, read)
			}
		}
	})
}

func TestHeldInterestsAreRefusedInTheEnd(t *testing.T) {
	forEachScheme(t, "nocache", func(t *testing.T, s *stage) {
		nacks := s.Record(s.r6, s.clients[s.r6], func(p *ndn.Packet) bool { return p.Nack == ndn.NackNoRoute })
		s.p.Detach()
		s.get(s.r6, "z/a")
		s.RunFor(s.config.Hold - ms)
		early := len(nacks.Packets)
		if s.RunFor(s.config.Hold); early != 0 || len(nacks.Packets) != 1 {
			t.Errorf("%d Nacks during the hold, and %d in all", early, len(nacks.Packets))
		}
	})
}

func TestOnlyTheOwnerMovesItsRoute(t *testing.T) {
	forEachScheme(t, "nocache", func(t *testing.T, s *stage) {
		old := s.Record(s.p, s.r2, isOp(ndn.OpAnnounce))
		s.move(s.r2)
		s.RunFor(time.Second)
		s.move(s.r1)
		s.RunFor(time.Second)

		for _, claim := range []struct {
			prefix ndn.Name
			key    ed25519.PrivateKey
		}{
			{rig.Prefix, ed25519.NewKeyFromSeed(slices.Repeat([]byte{1}, ed25519.SeedSize))},
			{ndn.Name{}, rig.Moving(s.config).Key},
			{ndn.MustParseName("/q"), rig.Moving(s.config).Key},
		} {
			other := s.AddOriginWith("other", origin.Config{Prefix: claim.prefix, Scheme: "nocache", Mobility: mobility.ProducerConfig{Config: s.config, Key: claim.key}})
			s.Join(other, s.r3, ms)
			other.AttachTo(s.r3)
			s.RunFor(2 * ms)
			s.Crash(other.Host)
		}
		replayed, from := old.Packets[0], s.Port(s.r3, s.clients[s.r3])
		var unsigned ndn.Packet
		fields := ndn.DataFields{Name: rig.Prefix, ContentType: replayed.ContentType, Content: replayed.Content}
		if err := s.Pool.Decode(ndn.AppendData(nil, fields, ndn.DigestSigner{}), &unsigned); err != nil {
			t.Fatal(err)
		}
		unsigned.Op = ndn.OpAnnounce
		stale := s.r3.Counters().Mobility.Stale
		s.Inject(from, &unsigned)
		s.Inject(from, replayed)
		s.RunFor(time.Second)
		if got := s.r3.Counters().Mobility; got.Forged != 4 || got.Stale != stale+1 || got.Moved != 1 {
			t.Errorf("got %+v", got)
		}
		s.read(s.r6, "z/a")

		s.Crash(s.p.Host)
		s.RunFor(s.config.Lifetime())
		s.Inject(from, replayed)
		if s.RunFor(ms); s.r3.Counters().Mobility.Moved != 0 {
			t.Error("a replay brought back a route that had expired")
		}
	})
}

func TestStrictHoldsAndLeasesResumeAfterAMove(t *testing.T) {
	forEachScheme(t, "strict", func(t *testing.T, s *stage) {
		edges := []*rig.Router{s.r1, s.r2, s.r6}
		for _, to := range []*rig.Router{s.r6, s.r2, s.r1} {
			for _, at := range edges {
				s.read(at, "z/a")
			}
			s.move(to)
			write := s.p.Put("z/a")
			s.RunFor(300 * ms)
			for _, at := range edges {
				if s.read(at, "to/"+to.Host.Name); !s.read(at, "to/"+to.Host.Name).Hit {
					t.Errorf("%s has no lease after the move to %s", at.Host.Name, to.Host.Name)
				}
			}
			for !write.Done && s.Now() < write.Begun+consistency.DefaultLease {
				s.RunFor(ms)
			}
			for _, at := range edges {
				if read := s.read(at, "z/a"); read.Version != write.Version {
					t.Errorf("%s read %+v after %+v", at.Host.Name, read, write)
				}
			}
		}
	})
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, config := range map[string]mobility.Config{
		"there are reannounce, map-me, t-move": {Scheme: "kite"},
		"hold of -1s":                          {Scheme: mobility.MapMe, Hold: -time.Second},
		"must be above its tau":                {Scheme: mobility.TMove, Tau: time.Second, Gamma: time.Second},
	} {
		if err := config.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", config, err, want)
		}
	}
}
