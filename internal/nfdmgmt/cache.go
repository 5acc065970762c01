package nfdmgmt

import (
	"fmt"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

const (
	typeHits   = 129
	typeMisses = 130

	flagAdmit = 1
	flagServe = 2

	// maxErased bounds one command's evictions, each of which may send a packet.
	maxErased = 4096

	flagsNeedMask = "Flags and Mask must come together"
)

func cacheFlags(c router.CacheStatus) (flags uint64) {
	if c.Admits {
		flags |= flagAdmit
	}
	if c.Serves {
		flags |= flagServe
	}
	return flags
}

func (s *Server) configureCache(r request) Response {
	if (r.Flags == nil) != (r.Mask == nil) {
		return malformed(flagsNeedMask)
	}
	if r.Capacity != nil {
		if *r.Capacity > router.MaxCacheSize {
			return malformed(fmt.Sprintf("The capacity may be at most %d", router.MaxCacheSize))
		}
		if err := s.host.SetCacheSize(int(*r.Capacity)); err != nil {
			return malformed(err.Error())
		}
	}
	mask := valueOr(r.Mask, 0)
	flags := cacheFlags(s.core.Cache())&^mask | valueOr(r.Flags, 0)&mask
	s.core.SwitchCache(flags&flagAdmit != 0, flags&flagServe != 0)
	cache := s.core.Cache()
	return success(Parameters{Capacity: new(uint64(cache.Capacity)), Flags: new(cacheFlags(cache))})
}

// eraseCache gives its limit as Capacity if that, and not the sender's Count, left entries behind.
func (s *Server) eraseCache(r request) Response {
	count := valueOr(r.Count, maxErased+1)
	switch {
	case r.Name == nil:
		return missing("Name")
	case count == 0:
		return malformed("Count must be positive")
	}
	erased, more := s.core.EraseCached(r.now, r.Name, int(min(count, maxErased)), r.out)
	reply := Parameters{Name: r.Name, Count: new(uint64(erased))}
	if more && count > maxErased {
		reply.Capacity = new(uint64(maxErased))
	}
	return success(reply)
}

func (s *Server) cacheInfo(request) []byte {
	cache, c := s.core.Cache(), s.core.Counters()
	// A read that the origin confirms is a hit for every reader who joined it, so hits can pass lookups.
	return ndn.AppendElement(nil, typeRecord, record(nil).
		number(typeCapacity, uint64(cache.Capacity)).number(typeFlags, cacheFlags(cache)).number(typeCacheCount, uint64(c.Cached)).
		number(typeHits, c.Hits).number(typeMisses, c.Lookups-min(c.Hits, c.Lookups)))
}
