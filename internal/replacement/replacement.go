// Package replacement decides what a full cache evicts. A policy is one file and
// one line of the table below, and inherits the conformance tests.
//
// A Tracker holds a policy to a capacity. A router's content store drives one, and
// so does Cache, which stands alone and knows its objects only by key.
package replacement

import (
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Item is an object as a policy sees it.
type Item struct {
	// Key is the same for every version of an object, and in every process. Two
	// objects that share one share their history, and nothing else.
	Key uint64
	// Name is empty for an object that has only a key, which then stands for a name of one component.
	Name ndn.Name
	// Size is in bytes. An empty object counts as one.
	Size int
	// Next is the position in a trace of the object's next read, or Never. Only Belady reads it.
	Next int64
}

// Policy orders one cache's entries. The cache owns them, and tells the policy
// what happens to each. Replacing a copy with its next version is not a read.
// An Item is borrowed for the call.
type Policy interface {
	// Miss announces a newcomer. The evictions that make room for it follow, then Insert.
	Miss(item *Item)
	// Insert gives the newcomer its entry.
	Insert(entry slab.Handle, item *Item)
	// Touch reports a read of an entry.
	Touch(entry slab.Handle)
	// Resize reports that an entry's new version has another size.
	Resize(entry slab.Handle, size int)
	// Evict chooses an entry of a cache that is not empty, and gives it up.
	Evict() slab.Handle
	// Remove reports that an entry was invalidated, which says nothing against its popularity.
	Remove(entry slab.Handle)
}

// Config describes a cache.
type Config struct {
	Capacity Capacity
	// Seed decides a policy's random choices.
	Seed uint64
}

type kind struct {
	name string
	make func(Config) Policy
	// keyed is whether the policy reads Item.Key, which costs a router a hash.
	keyed bool
}

var policies = []kind{
	{"lru", newLRU, false},
	{"fifo", newFIFO, false},
	{"random", newRandom, false},
	{"lfu", newLFU, true},
	{"slru", newSLRU, true},
	{"sieve", newSieve, false},
	{"s3-fifo", newS3FIFO, true},
	{"arc", newARC, true},
	{"tinylfu", newTinyLFU, true},
	{Trendiness, newTrendiness, false},
}

// Names lists the policies that a router can run. The first is the default.
func Names() []string {
	names := make([]string, len(policies))
	for i, p := range policies {
		names[i] = p.name
	}
	return names
}

// ReplayNames lists the policies that a Cache can run.
func ReplayNames() []string { return append(Names(), Belady) }

// New makes a tracker with the named policy, or the default for an empty name.
func New(name string, config Config) (*Tracker, error) {
	if name == Belady {
		return nil, fmt.Errorf("replacement %q needs to know the future, so it can only replay a trace", name)
	}
	return newNamed(name, config, Names())
}

func newNamed(name string, config Config, choices []string) (*Tracker, error) {
	for _, p := range policies {
		if p.name == name || name == "" {
			return newTracker(p, config)
		}
	}
	return nil, fmt.Errorf("unknown replacement %q: choose from %s", name, strings.Join(choices, ", "))
}

// oblivious is embedded by a policy that minds neither sizes nor a newcomer's past.
type oblivious struct{}

func (oblivious) Miss(*Item)              {}
func (oblivious) Resize(slab.Handle, int) {}

// put sets s[h], growing s to reach it.
func put[T any](s *[]T, h slab.Handle, value T) {
	for int(h) >= len(*s) {
		*s = append(*s, value)
	}
	(*s)[h] = value
}
