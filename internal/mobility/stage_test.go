package mobility_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const (
	ms  = time.Millisecond
	gap = 50 * ms
)

// stage is a tree with 1 ms links, whose configured routes lead to R5:
//
//	     R5
//	   /    \
//	  R3     R4
//	 /  \     \
//	R1  R2     R6
//
// The producer P has objects z/a and z/b, and starts at R1. Only the edge routers have caches.
type stage struct {
	*rig.Rig
	t                      *testing.T
	config                 mobility.Config
	p                      *rig.Origin
	r1, r2, r3, r4, r5, r6 *rig.Router
	clients                map[*rig.Router]*rig.Client
	// sent is the packets between routers and the producer since the last expect, receipts apart.
	sent []string
}

func newStage(t *testing.T, scheme, coherence string) *stage {
	s := &stage{Rig: rig.New(1), t: t, config: mobility.Config{Scheme: scheme}.WithDefaults(), clients: map[*rig.Router]*rig.Client{}}
	s.Wire = true
	add := func(name string, cache int, up *rig.Router) *rig.Router {
		r := s.AddRouter(name, router.Config{CacheSize: cache, Replacement: replacement.Trendiness, Mobility: s.config, Trust: rig.Trust(), SyntheticData: true})
		if up != nil {
			s.Link(r, up, ms)
		}
		s.clients[r] = s.AddClient("c")
		s.Link(s.clients[r], r, 0)
		return r
	}
	s.r5 = add("R5", 0, nil)
	s.r3, s.r4 = add("R3", 0, s.r5), add("R4", 0, s.r5)
	s.r1, s.r2, s.r6 = add("R1", 3, s.r3), add("R2", 3, s.r3), add("R6", 3, s.r4)
	s.p = s.AddOriginWith("P", origin.Config{
		Scheme: coherence, Settings: consistency.Settings{TableSize: 100}, Mobility: rig.Moving(s.config, "z/a", "z/b"),
	})
	s.Join(s.p, s.r1, ms)
	s.p.AttachTo(s.r1)
	s.RunFor(time.Second)
	s.OnSend = func(from, to *sim.Host, p *ndn.Packet) {
		if p.Op != ndn.OpReceipt && from.Name != "c" && to.Name != "c" {
			s.sent = append(s.sent, fmt.Sprintf("%s → %s %s %s", from.Name, to.Name, sortOf(p), p.Subject))
		}
	}
	t.Cleanup(func() {
		if err := s.Err(); err != nil {
			t.Error(err)
		}
	})
	return s
}

func sortOf(p *ndn.Packet) string {
	switch {
	case p.Op != ndn.OpNone:
		return map[ndn.Op]string{
			ndn.OpAnnounce: "Add", ndn.OpDeleteRoute: "Delete", ndn.OpGetTrendiness: "GETT", ndn.OpReportTrendiness: "REPT",
			ndn.OpCopy: "push", ndn.OpAddCopies: "Add-copies", ndn.OpDeleteCopy: "Delete-copy",
		}[p.Op]
	case p.Nack != 0:
		return "Nack"
	case p.Kind == ndn.Data:
		return "Data"
	}
	return "Interest"
}

// expect runs the network for a span, and holds it to a script of one packet a line.
func (s *stage) expect(span time.Duration, script string) {
	s.t.Helper()
	s.RunFor(span)
	var want []string
	for line := range strings.Lines(strings.TrimSpace(script)) {
		want = append(want, strings.TrimSpace(line))
	}
	if !slices.Equal(s.sent, want) {
		s.t.Fatalf("sent:\n%s\nwant:\n%s", strings.Join(s.sent, "\n"), strings.Join(want, "\n"))
	}
	s.sent = nil
}

// skip runs the network off the record.
func (s *stage) skip(span time.Duration) {
	s.RunFor(span)
	s.sent = nil
}

func (s *stage) get(at *rig.Router, object string) *rig.Read { return s.clients[at].Get(object) }

// read reads an object off the record, with no retransmission, and must succeed.
func (s *stage) read(at *rig.Router, object string) *rig.Read {
	s.t.Helper()
	read := s.get(at, object)
	if s.skip(20 * ms); read.Version == 0 {
		s.t.Fatalf("%s cannot read %s", at.Host.Name, object)
	}
	return read
}

// move is a handover with no notice.
func (s *stage) move(to *rig.Router) {
	s.p.Detach()
	s.RunFor(gap)
	s.p.AttachTo(to)
}

func isOp(op ndn.Op) func(*ndn.Packet) bool { return func(p *ndn.Packet) bool { return p.Op == op } }

func forEachScheme(t *testing.T, coherence string, test func(*testing.T, *stage)) {
	for _, scheme := range mobility.Names() {
		t.Run(scheme, func(t *testing.T) { test(t, newStage(t, scheme, coherence)) })
	}
}
