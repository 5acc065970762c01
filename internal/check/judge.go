package check

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/freshet-ndn/freshet/internal/rig"
)

// unending is the end of a write whose outcome is unknown.
const unending = time.Duration(math.MaxInt64)

// operation is a write, or an answered read of the current version.
type operation struct {
	isWrite      bool
	version      uint64
	begun, ended time.Duration
}

// step is an operation as the model sees it: it finds one version, and leaves one.
type step struct{ finds, leaves uint64 }

// register is the model: a register whose versions never go back.
var register = porcupine.Model{
	Init: func() any { return uint64(rig.InitialVersion) },
	Step: func(state, input, _ any) (bool, any) {
		s := input.(step)
		return state.(uint64) == s.finds, s.leaves
	},
}

type judge struct {
	model   porcupine.Model
	timeout time.Duration
}

type verdict struct {
	result porcupine.CheckResult
	cause  string
	// object and culprits are what the cause is about, if it is about any.
	object   *object
	culprits []operation
}

func (j judge) decide(t *trial) verdict {
	if t.breakdown != "" {
		return verdict{result: porcupine.Illegal, cause: t.breakdown}
	}
	overall := verdict{result: porcupine.Ok}
	for _, o := range t.objects {
		history := essentials(o.history())
		switch j.check(history) {
		case porcupine.Illegal:
			return verdict{porcupine.Illegal, "is not linearizable", o, history}
		case porcupine.Unknown:
			overall = verdict{result: porcupine.Unknown, cause: "could not be decided in time", object: o}
		case porcupine.Ok:
		}
		if cause, culprit := o.firstFailing(); cause != "" {
			return verdict{porcupine.Illegal, cause, o, []operation{culprit}}
		}
	}
	return overall
}

func (r *read) operation() operation {
	if !r.isAnswered() {
		return operation{begun: r.Begun, ended: unending}
	}
	return operation{version: r.Version, begun: r.Begun, ended: r.Ended}
}

func (w *write) operation() operation {
	if !w.Done {
		return operation{true, w.Version, w.Begun, unending}
	}
	return operation{true, w.Version, w.Begun, w.Ended}
}

// firstFailing finds an operation that is wrong by itself, whatever the others did.
func (o *object) firstFailing() (cause string, culprit operation) {
	deletes := map[uint64]bool{}
	for _, w := range o.writes {
		if deletes[w.Version] = w.Deletes; !w.Done && !w.interrupted {
			return "has a write that did not complete after the faults healed", w.operation()
		}
	}
	for _, r := range o.reads {
		switch {
		case !r.isAnswered() && !r.givenUp:
			return "has a read that did not complete after the faults healed", r.operation()
		case !r.isAnswered():
		case r.asked != 0 && r.Version != r.asked:
			return "was read by version, and another version came", r.operation()
		case r.Missing != deletes[r.Version]:
			return "has a read that mistook a deletion for content, or the reverse", r.operation()
		}
	}
	return "", operation{}
}

func (o *object) history() []operation {
	history := make([]operation, 0, len(o.writes)+len(o.reads))
	for _, w := range o.writes {
		history = append(history, w.operation())
	}
	for _, r := range o.reads {
		if r.isAnswered() && r.asked == 0 {
			history = append(history, r.operation())
		}
	}
	return history
}

// essentials keeps the writes, and of each version's reads the first to end and
// the last to begin. No version is written twice, so the others fit between those
// two (Gibbons and Korach, 1997), and would only make the search exponential.
func essentials(history []operation) []operation {
	slices.SortStableFunc(history, func(a, b operation) int { return cmp.Compare(a.version, b.version) })
	var kept, reads []operation
	for i, op := range history {
		if op.isWrite {
			kept = append(kept, op)
		} else {
			reads = append(reads, op)
		}
		if len(reads) == 0 || i+1 < len(history) && history[i+1].version == op.version {
			continue
		}
		first := slices.MinFunc(reads, func(a, b operation) int { return cmp.Compare(a.ended, b.ended) })
		last := slices.MaxFunc(reads, func(a, b operation) int { return cmp.Compare(a.begun, b.begun) })
		if kept, reads = append(kept, first), reads[:0]; last != first {
			kept = append(kept, last)
		}
	}
	return kept
}

func isRead(history []operation, version uint64) bool {
	return slices.ContainsFunc(history, func(op operation) bool { return !op.isWrite && op.version == version })
}

// check judges a history that is in version order. A write of unknown outcome
// that nobody read is taken never to have happened, which can only help.
func (j judge) check(history []operation) porcupine.CheckResult {
	operations := make([]porcupine.Operation, 0, len(history))
	previous := uint64(rig.InitialVersion)
	for _, op := range history {
		s := step{op.version, op.version}
		if op.isWrite {
			if op.ended == unending && !isRead(history, op.version) {
				continue
			}
			s.finds, previous = previous, op.version
		}
		operations = append(operations, porcupine.Operation{Input: s, Call: int64(op.begun), Return: int64(op.ended)})
	}
	return porcupine.CheckOperationsTimeout(j.model, operations, j.timeout)
}

// shrink drops the operations that a history does not need to be wrong. A write stays if it is read.
func (j judge) shrink(history []operation) []operation {
	for _, writes := range []bool{false, true} {
		for i := len(history) - 1; i >= 0; i-- {
			if op := history[i]; op.isWrite != writes || writes && isRead(history, op.version) {
				continue
			}
			if fewer := slices.Delete(slices.Clone(history), i, i+1); j.check(fewer) == porcupine.Illegal {
				history = fewer
			}
		}
	}
	return history
}
