// Package trace reads and writes request traces. It streams them, in constant
// memory, and allocates nothing for a record of a clean file.
package trace

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Op is what a record does to its object.
type Op uint8

// Only a Read is a request. The others are updates.
const (
	Read Op = iota
	Write
	Delete
)

func (o Op) String() string { return [...]string{"read", "write", "delete"}[o] }

// Record is one event of a trace. A field that the trace lacks is zero.
type Record struct {
	// Time is as the file states it: it need not start at zero, nor ascend.
	Time time.Duration
	// Key is the key itself if that is a plain decimal number, or else its hash.
	Key uint64
	// Client is made from its text as Key is.
	Client uint64
	Size   int
	Op     Op
}

// Fields says which of a Record's fields a trace states. Each states keys.
type Fields struct{ Time, Size, Op, Client bool }

// Format is how a trace lays out its records, once it is decompressed.
type Format string

// The zero Format stands for the one that the content shows.
const (
	Keys          Format = "keys"
	CSV           Format = "csv"
	Twitter       Format = "twitter"
	OracleGeneral Format = "oracleGeneral"
)

// ParseFormat reads a format's name, in any letter case. Empty and "auto" give the zero Format.
func ParseFormat(name string) (Format, error) {
	switch strings.ToLower(name) {
	case "", "auto":
		return "", nil
	case "keys", "txt":
		return Keys, nil
	case "csv", "tsv":
		return CSV, nil
	case "twitter":
		return Twitter, nil
	case "oraclegeneral":
		return OracleGeneral, nil
	}
	return "", fmt.Errorf("unknown trace format %q: choose from %s, %s, %s, %s", name, Keys, CSV, Twitter, OracleGeneral)
}

// NoColumn, in Columns, leaves a field unread. It holds for every format.
const NoColumn = "none"

// Columns chooses a CSV's columns, each by name or by number from 1. One that
// is empty is looked for under its well-known names.
type Columns struct{ Key, Time, Size, Op, Client string }

// Options says how to read a trace. The zero value finds out from the content.
type Options struct {
	Format  Format
	Columns Columns
	// Header says that the first row is a header, where its text does not show it.
	Header bool
	// TimeUnit is what a time of 1 means in a text trace. Zero is the unit that the
	// column's name ends in, or else a second.
	TimeUnit time.Duration
	// ReadOps, WriteOps and DeleteOps add to the well-known op words, and override them.
	ReadOps, WriteOps, DeleteOps []string
}

// Limits of a trace. Its length has none.
const (
	MaxLine   = 64 << 10
	MaxSize   = 1 << 40
	MaxWindow = 128 << 20 // of a zstd stream; the zstd program's own default
)

// Causes that an option can mend, for errors.Is: callers know what the option is called.
var (
	ErrKeyColumn = errors.New("cannot tell which column holds the key")
	ErrTimeRange = errors.New("is more than 292 years; is the time's unit smaller?")
)

// role is what a column is for.
type role int

const (
	keyRole role = iota
	timeRole
	sizeRole
	opRole
	clientRole
	roles
)

func (r role) String() string { return [roles]string{"key", "time", "size", "op", "client"}[r] }

func (c Columns) byRole() [roles]string { return [roles]string{c.Key, c.Time, c.Size, c.Op, c.Client} }

// chosen reports whether any column is named or numbered.
func (c Columns) chosen() bool {
	choices := c.byRole()
	return slices.ContainsFunc(choices[:], func(choice string) bool { return choice != "" && choice != NoColumn })
}
