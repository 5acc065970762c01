package store

import (
	"fmt"
	"math"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Condition reports whether a write may replace a name's newest stored version,
// which is zero if there is no object. It runs inside the write's transaction. Nil allows all.
type Condition func(current uint64) bool

// ConflictError is the error of a write whose condition did not hold.
type ConflictError struct {
	// Version and Missing are those of the Object that was found.
	Version uint64
	Missing bool
}

func (e *ConflictError) Error() string {
	if e.Missing {
		return "does not exist"
	}
	return fmt.Sprintf("is at version %d", e.Version)
}

// Check returns the error that a condition would give a write made now.
func (s *Store) Check(name ndn.Name, condition Condition) error {
	if condition == nil {
		return nil
	}
	return s.view(func(t tables) error { return t.meets(name, condition) })
}

func (t tables) meets(name ndn.Name, condition Condition) error {
	if condition == nil {
		return nil
	}
	found, err := t.newest(name, math.MaxUint64)
	current := found.Version
	if found.Missing {
		current = 0
	}
	if err == nil && !condition(current) {
		return &ConflictError{found.Version, found.Missing}
	}
	return err
}
