package mobility_test

import (
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
)

// Section 4.2.3, case 1 (Figure 2): R3 has both updates, on different faces, and drops them.
func TestPaperCase1(t *testing.T) {
	s := newStage(t, mobility.TMove, "nocache")
	s.move(s.r2)
	s.expect(time.Second, `
		R1 → R3 Delete /p
		P → R2 Add /p
		R2 → R3 Add /p`)
	s.get(s.r5, "z/a")
	s.expect(time.Second, `
		R5 → R3 Interest /p/z/a
		R3 → R2 Interest /p/z/a
		R2 → P Interest /p/z/a
		P → R2 Data /p/z/a
		R2 → R3 Data /p/z/a
		R3 → R5 Data /p/z/a`)
}

// Case 1 again: an Add too late for R3's window follows the Delete to R5. That has both on one face, and keeps its route.
func TestPaperCase1OnOneFace(t *testing.T) {
	s := newStage(t, mobility.TMove, "nocache")
	s.p.Detach()
	s.expect(s.config.Window+gap, `
		R1 → R3 Delete /p
		R3 → R5 Delete /p`)
	s.p.AttachTo(s.r2)
	s.expect(time.Second, `
		P → R2 Add /p
		R2 → R3 Add /p
		R3 → R5 Add /p`)
	s.read(s.r6, "z/a")
}

// Section 4.2.3, case 2 (Figures 3 and 4). R3 has only the Delete, for its only face, and passes
// it on. R4 has only the Add. The paper drops it there, which would leave R5 with no route.
func TestPaperCase2(t *testing.T) {
	s := newStage(t, mobility.TMove, "nocache")
	s.move(s.r6)
	s.expect(time.Second, `
		R1 → R3 Delete /p
		P → R6 Add /p
		R6 → R4 Add /p
		R4 → R5 Add /p
		R3 → R5 Delete /p`)
	s.read(s.r1, "z/a")
	if moved := s.r1.Counters().Mobility.Moved + s.r3.Counters().Mobility.Moved; moved != 0 {
		t.Errorf("the old branch keeps %d routes", moved)
	}
}

// Case 2 with Figure 3's two objects: R3 keeps its other face for a, which R2 has, and none for b.
func TestPaperCase2WithACopy(t *testing.T) {
	s := newStage(t, mobility.TMove, "none")
	s.Catch(s.p, s.r2, func(p *ndn.Packet) bool { return p.Subject.Equal(rig.Name("z/b")) })
	s.p.Leave(s.r2)
	s.skip(s.config.Notice())
	s.move(s.r6)
	s.skip(time.Second)
	s.get(s.r3, "z/a")
	s.expect(time.Second, `
		R3 → R2 Interest /p/z/a
		R2 → R3 Data /p/z/a`)
	s.get(s.r3, "z/b")
	s.expect(2*ms+ms/2, `
		R3 → R5 Interest /p/z/b
		R5 → R4 Interest /p/z/b
		R4 → R6 Interest /p/z/b`)
}

// pushToR2 is section 4.2.1 (Figure 1): both routers have a, and R2 has related content too, so it is favoured for b.
func pushToR2(t *testing.T) *stage {
	s := newStage(t, mobility.TMove, "none")
	s.read(s.r2, "z/a")
	s.read(s.r2, "v/c")
	s.read(s.r2, "v/c")
	s.read(s.r2, "v/c")
	s.read(s.r2, "v/c")
	s.p.Leave(s.r1, s.r2)
	s.expect(s.config.Notice(), `
		P → R1 GETT /p
		P → R2 GETT /p
		R1 → P REPT /p
		R2 → P REPT /p
		P → R2 push /p/z/b
		R2 → R3 Add-copies /p`)
	return s
}

func TestTheTrendierRouterIsFavouredOverTheNewOne(t *testing.T) {
	s := newStage(t, mobility.TMove, "none")
	s.read(s.r1, "z/a")
	s.p.Leave(s.r2, s.r1)
	s.expect(s.config.Notice(), `
		P → R2 GETT /p
		P → R1 GETT /p
		R2 → P REPT /p
		R1 → P REPT /p
		P → R2 push /p/z/a
		P → R1 push /p/z/b
		R2 → R3 Add-copies /p
		R1 → R3 Add-copies /p`)
}

func TestAPushedCopyAnswersDuringTheHandover(t *testing.T) {
	s := pushToR2(t)
	s.p.Detach()
	if read := s.read(s.r5, "z/b"); !read.Hit {
		t.Errorf("got %+v", read)
	}
}

// evictFromR2 fills R2's cache with content that is trendier than b.
func (s *stage) evictFromR2() {
	s.read(s.r2, "v/d")
	s.read(s.r2, "v/e")
	s.read(s.r2, "v/f")
}

func TestAnEvictedCopyIsWithdrawn(t *testing.T) {
	for _, onPath := range []bool{false, true} {
		s := pushToR2(t)
		s.move(map[bool]*rig.Router{false: s.r6, true: s.r2}[onPath])
		s.skip(time.Second)
		withdrawn := s.Record(s.r2, s.r3, isOp(ndn.OpDeleteCopy))
		s.evictFromR2()
		if len(withdrawn.Packets) != 1 || s.r3.Counters().Mobility.Copies != 0 {
			t.Errorf("on path %v: %d withdrawals, and R3 has %+v", onPath, len(withdrawn.Packets), s.r3.Counters().Mobility)
		}
		s.read(s.r3, "z/b")
	}
}

func TestAStaleRouteToACopyStillLeadsToTheProducer(t *testing.T) {
	s := pushToR2(t)
	s.move(s.r1)
	s.r2.Restart()
	s.skip(time.Second)
	s.get(s.r3, "z/b")
	s.expect(time.Second, `
		R3 → R2 Interest /p/z/b
		R2 → R3 Nack /p/z/b
		R3 → R1 Interest /p/z/b
		R1 → P Interest /p/z/b
		P → R1 Data /p/z/b
		R1 → R3 Data /p/z/b`)
	if got := s.r3.Counters().Mobility; got.Copies != 0 {
		t.Errorf("R3 has %+v", got)
	}
}

func TestAnOldBranchThatSendsNoDeleteIsTurnedRound(t *testing.T) {
	s := newStage(t, mobility.TMove, "nocache")
	s.p.AttachTo(s.r2)
	s.expect(s.config.Window, `
		P → R2 Add /p
		R2 → R3 Add /p`)
	s.expect(time.Second, `R3 → R1 Add /p`)
}

func TestAPushIsRefused(t *testing.T) {
	for name, spoil := range map[string]func(*stage, *rig.Trap){
		"never": func(*stage, *rig.Trap) {},
		"late":  func(s *stage, _ *rig.Trap) { s.RunFor(s.config.Gamma) },
		"with other bytes": func(s *stage, pushes *rig.Trap) {
			for _, p := range pushes.Packets {
				p.Message = s.Pool.NewData(p.Name, ndn.DataOptions{Size: 1})
			}
		},
		"from another face": func(s *stage, pushes *rig.Trap) {
			for _, p := range pushes.Packets {
				s.Inject(s.Port(s.r2, s.r3), p)
			}
			pushes.Packets = nil
		},
		"with no REPT": func(s *stage, _ *rig.Trap) { s.r2.Restart() },
	} {
		s := newStage(t, mobility.TMove, "none")
		s.Join(s.p, s.r2, ms)
		pushes := s.Catch(s.p, s.r2, isOp(ndn.OpCopy))
		s.p.Leave(s.r2)
		s.RunFor(s.config.Notice())
		spoil(s, pushes)
		pushes.Release()
		s.RunFor(ms)
		stored := map[bool]int{true: 2}[name == "never"]
		if got := s.r2.Counters(); got.Cached != stored || int(got.RefusedControl) != 2-stored {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestUnderStrictAPushedCopyAnswersOnlyByName(t *testing.T) {
	s := newStage(t, mobility.TMove, "strict")
	s.p.Leave(s.r2)
	s.skip(s.config.Notice())
	s.move(s.r6)
	write := s.p.Put("z/a")
	s.skip(time.Second)
	byName := s.clients[s.r3].GetVersion("z/a", rig.InitialVersion)
	s.expect(time.Second, `
		R3 → R2 Interest /p/z/a
		R2 → R3 Data /p/z/a`)
	for _, at := range []*rig.Router{s.r3, s.r2} {
		if head := s.read(at, "z/a"); head.Version != write.Version || byName.Version != rig.InitialVersion {
			t.Errorf("at %s the head is %+v; by name, %+v", at.Host.Name, head, byName)
		}
	}
}

// R3 still has the route of two moves ago, but R5 no longer leads to it.
func TestAnAddPassesThroughADeadBranch(t *testing.T) {
	s := newStage(t, mobility.TMove, "nocache")
	s.move(s.r6)
	s.skip(10 * ms)
	s.p.Detach()
	s.p.AttachTo(s.r2)
	s.expect(10*ms, `
		R6 → R4 Delete /p
		P → R2 Add /p
		R2 → R3 Add /p
		R3 → R5 Add /p`)
	s.skip(time.Second)
	s.read(s.r6, "z/a")
}
