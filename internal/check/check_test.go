package check

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/sim"
)

func checker(t testing.TB, sets ...string) *Checker {
	t.Helper()
	sweep, err := scenario.LoadFlags(sets)
	if err != nil {
		t.Fatal(err)
	}
	fixed, err := Fix(sweep)
	if err != nil {
		t.Fatal(err)
	}
	return New(fixed)
}

func run(t testing.TB, c *Checker, seeds int64, jobs int) Result {
	t.Helper()
	result, err := c.Run(t.Context(), 1, seeds, jobs, func() {})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestStrictPasses(t *testing.T) {
	for _, sets := range [][]string{nil, {"topology.source=abilene", "consistency.lease=2s"}} {
		c := checker(t, sets...)
		got := run(t, c, 500, 2)
		for _, seed := range got.ViolatingSeeds {
			t.Errorf("%v, seed %d: %s", sets, seed, c.Explain(seed))
		}
		if !got.Passed() || got.Histories != 500 || got.FailedOperations == 0 || got.FailedOperations > got.Operations/5 || got.CacheHits < got.Reads/4 {
			t.Errorf("%v: %+v", sets, got)
		}
	}
}

func TestWeakerSchemesAreRefutedAtAnyJobs(t *testing.T) {
	for _, scheme := range []string{"pior", "renew", "ttl"} {
		c := checker(t, "consistency.scheme="+scheme)
		got := run(t, c, 60, 1)
		if again := run(t, c, 60, 4); got.Violations < 10 || got.Passed() || !reflect.DeepEqual(got, again) {
			t.Fatalf("%s: %+v, and with more jobs %+v", scheme, got, again)
		}
		for _, seed := range got.ViolatingSeeds {
			if text := c.Explain(seed); !strings.Contains(text, "not linearizable") || !strings.Contains(text, "Interest /p/") {
				t.Errorf("%s, seed %d: %s", scheme, seed, text)
			}
		}
	}
}

func TestUndecidedIsNotPassed(t *testing.T) {
	c := checker(t)
	c.judge.timeout = time.Millisecond
	c.judge.model.Step = func(state, input, output any) (bool, any) {
		time.Sleep(50 * time.Millisecond)
		return register.Step(state, input, output)
	}
	if got := run(t, c, 2, 2); got.Passed() || got.Undecided != 2 || got.Violations != 0 || len(got.UndecidedSeeds) != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestOperationThatNeverEndsIsAViolation(t *testing.T) {
	c := checker(t)
	trial := newTrial(&c.fixed, 1)
	trial.Filter = func(_, _ *sim.Host, _ *ndn.Packet) bool { return false }
	trial.play()
	if v := c.judge.decide(trial); v.result != porcupine.Illegal || !strings.Contains(v.cause, "did not complete") {
		t.Errorf("got %+v", v)
	}
}

// plainly gives Porcupine a whole history, and a model that knows nothing of it.
func plainly(history []operation) bool {
	var operations []porcupine.Operation
	for _, op := range history {
		operations = append(operations, porcupine.Operation{Input: op, Call: int64(op.begun), Return: int64(op.ended)})
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: register.Init,
		Step: func(state, input, _ any) (bool, any) {
			switch op, version := input.(operation), state.(uint64); {
			case !op.isWrite:
				return op.version == version, version
			case op.version < version:
				return op.ended == unending, version // it never took effect
			default:
				return true, op.version
			}
		},
	}, operations)
}

func TestJudgeMatchesPorcupineOnTheWholeHistory(t *testing.T) {
	verdicts := map[bool]int{}
	j := judge{register, math.MaxInt64}
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			draw := func(low, high int) int { return rapid.IntRange(low, high).Draw(t, "n") }
			var history []operation
			writes := draw(0, 3)
			for i := range writes {
				begun := time.Duration(5*i + draw(0, 4))
				w := operation{true, uint64(rig.InitialVersion + 1 + i), begun, begun + time.Duration(draw(0, 12))}
				if draw(0, 3) == 3 {
					w.ended = unending
				}
				history = append(history, w)
			}
			for range draw(0, 7) {
				version := draw(0, writes)
				begun := time.Duration(max(0, 5*version+draw(-8, 6)))
				history = append(history, operation{false, uint64(rig.InitialVersion + version), begun, begun + time.Duration(draw(0, 10))})
			}
			want := plainly(history)
			if verdicts[want]++; (j.check(essentials(history)) == porcupine.Ok) != want {
				t.Fatalf("%+v: want linearizable to be %v", history, want)
			}
		}
	})
	if min(verdicts[true], verdicts[false]) == 0 {
		t.Errorf("the histories were all alike: %v", verdicts)
	}
}

func BenchmarkSeed(b *testing.B) { run(b, checker(b), int64(b.N), 1) }
