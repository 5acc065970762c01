package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// store is the content store. A head is filed under its subject, so each version
// takes the place of the last; all other Data is filed under its name.
type store struct {
	// capacity bounds the entries. Zero is no cache.
	capacity int
	// An operator may stop it taking new entries, or answering reads.
	admitsNone, servesNone bool
	wholePackets           bool
	// entries retains each copy's message.
	entries slab.Bins[consistency.Copy]
	// lent is the entries that keepers have been handed, and so may have renewed.
	lent     []slab.Handle
	policy   replacement.Tracker
	prefixes prefixIndex
}

func newStore(config Config) (store, error) {
	policy, err := replacement.New(config.Replacement, replacement.Config{
		Capacity: replacement.Capacity{Objects: config.CacheSize, Bytes: config.CacheBytes},
		Seed:     config.Seed,
	})
	if err != nil {
		return store{}, err
	}
	return store{capacity: policy.MaxEntries(), wholePackets: config.WholePackets, policy: *policy}, nil
}

// maxReservedEntries keeps a vast cache from claiming memory that it may never use.
const maxReservedEntries = 1 << 17

// ReserveCache sizes the content store's table for a full cache. It suits a process with one router, not thousands.
func (r *Router) ReserveCache() { r.store.entries.Reserve(min(r.store.capacity, maxReservedEntries)) }

// holds reports whether an entry is still there, if nothing has been inserted since it was found.
func (s *store) holds(h slab.Handle) bool { return s.at(h).Message != nil }

// lend returns an entry's copy for a keeper, who may renew it.
func (s *store) lend(h slab.Handle) *consistency.Copy {
	s.lent = append(s.lent, h)
	return s.at(h)
}

func (s *store) at(h slab.Handle) *consistency.Copy { return s.entries.At(h) }

func (s *store) findHead(subject ndn.Name, hash uint64) slab.Handle {
	for h := s.entries.Newest(hash); h != 0; h = s.entries.Older(h) {
		if c := s.at(h); c.Promise.IsHead() && c.Subject.Equal(subject) {
			return h
		}
	}
	return 0
}

// findPlain returns the entry for Data that is no head, or zero.
func (s *store) findPlain(name ndn.Name, hash uint64) slab.Handle {
	for h := s.entries.Newest(hash); h != 0; h = s.entries.Older(h) {
		if c := s.at(h); !c.Promise.IsHead() && c.Name.Equal(name) {
			return h
		}
	}
	return 0
}

// findPlace returns the entry that c would replace, or zero.
func (s *store) findPlace(c *consistency.Copy) slab.Handle {
	if c.Promise.IsHead() {
		return s.findHead(c.Subject, c.SubjectHash)
	}
	return s.findPlain(c.Name, c.Hash)
}

func filedUnder(c *consistency.Copy) (ndn.Name, uint64) {
	if c.Promise.IsHead() {
		return c.Subject, c.SubjectHash
	}
	return c.Name, c.Hash
}

// mayMatch reports false for most of the Interests that nothing stored can answer, and for no other.
func (s *store) mayMatch(interest *ndn.Message) bool {
	return s.entries.Newest(interest.Hash) != 0 || s.prefixes.nodes.Len() > 0 || interest.IsVersioned() || len(interest.Name) > digestComponentSize
}

// match returns an entry that answers an Interest by NDN's own rules, or zero.
func (s *store) match(now time.Duration, interest *ndn.Message) slab.Handle {
	usable := func(h slab.Handle) bool {
		c := s.at(h)
		return (!interest.MustBeFresh || c.IsFresh(now)) && mayAnswer(interest, c.Message, c.Promise)
	}
	if endsInDigest(interest.Name) {
		name := interest.Name[:len(interest.Name)-digestComponentSize]
		if h := s.findNamed(name, name.Hash()); h != 0 && usable(h) && hasDigest(s.at(h).Message, interest.Name) {
			return h
		}
		return 0
	}
	if h := s.findNamed(interest.Name, interest.Hash); h != 0 && usable(h) {
		return h
	}
	if interest.CanBePrefix {
		return s.prefixes.search(interest.Name, interest.Hash, usable)
	}
	return 0
}

// findNamed returns the entry, head or not, whose Data has exactly this name, or zero.
func (s *store) findNamed(name ndn.Name, hash uint64) slab.Handle {
	if h := s.findPlain(name, hash); h != 0 {
		return h
	}
	if subject, _, ok := name.SplitHead(); ok {
		if h := s.findHead(subject, subject.Hash()); h != 0 && s.at(h).Name.Equal(name) {
			return h
		}
	}
	return 0
}

// mayAnswer keeps a version of a coherent object from answering "which is current?"
// merely because its name matches. Only its scheme can say that it is.
func mayAnswer(interest, data *ndn.Message, promise ndn.Promise) bool {
	return promise == ndn.Plain || !interest.AsksForHead() || len(interest.Name) > len(data.Subject) ||
		len(interest.Name) == len(data.Name)
}

// insert adds a copy that the policy has made room for. The caller tells the policy its entry.
func (s *store) insert(c *consistency.Copy, hash uint64) slab.Handle {
	h := s.entries.Insert(hash)
	*s.at(h) = *c
	c.Retain()
	if !c.Promise.IsHead() {
		s.prefixes.add(h, c.Name)
	}
	return h
}

func (s *store) replace(h slab.Handle, c *consistency.Copy) {
	c.Retain()
	s.at(h).Discard()
	*s.at(h) = *c
}

func (s *store) invalidate(h slab.Handle) {
	s.policy.Remove(h)
	s.drop(h)
}

// drop removes an entry that the policy has already given up.
func (s *store) drop(h slab.Handle) {
	c := s.at(h)
	if !c.Promise.IsHead() {
		s.prefixes.remove(h)
	}
	c.Discard()
	s.entries.Delete(h)
}
