//go:build unix

package interop

import (
	"math"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"
)

// absent is the value of an object that does not exist. Each put has its own, above that.
const absent = 0

// operation is a read or a write, as its caller saw it.
type operation struct {
	object     int
	isWrite    bool
	value      uint64
	begin, end time.Duration
	// failed makes a read void, and a write's outcome unknown.
	failed bool
	router int
	cached bool
}

var register = porcupine.Model{
	Init: func() any { return uint64(absent) },
	Step: func(state, input, _ any) (bool, any) {
		op := input.(operation)
		return op.isWrite || op.value == state, op.value
	},
}

// judge asks Porcupine about one object's part of a history.
func judge(history []operation, object int) porcupine.CheckResult {
	history = slices.DeleteFunc(slices.Clone(history), func(op operation) bool {
		return op.object != object || op.failed && !op.isWrite
	})
	read := map[uint64]bool{}
	for _, op := range history {
		read[op.value] = read[op.value] || !op.isWrite
	}
	var operations []porcupine.Operation
	for _, op := range history {
		end := int64(op.end)
		if op.failed {
			// It may take effect at any later time. If nobody read its value it can
			// always go last, so leaving it out changes only the cost of the search.
			if end = math.MaxInt64; !read[op.value] {
				continue
			}
		}
		operations = append(operations, porcupine.Operation{Input: op, Call: int64(op.begin), Return: end})
	}
	return porcupine.CheckOperationsTimeout(register, operations, time.Minute)
}

func count(history []operation, match func(operation) bool) (n int) {
	for _, op := range history {
		if match(op) {
			n++
		}
	}
	return n
}
