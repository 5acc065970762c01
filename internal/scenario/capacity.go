package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const maxCacheBytes = 1 << 50

// Amount is room in a cache as the user gave it. At most one field is not zero.
type Amount struct {
	Objects int
	Bytes   int64
	Share   float64 // of the catalogue's objects
}

// CacheSizes is the value of cache.size.
type CacheSizes struct {
	// Each is for the caches that Named leaves out.
	Each  Amount
	Named []NamedAmount
}

// NamedAmount is the room in one router's cache.
type NamedAmount struct {
	Router string
	Amount
}

// Capacity is what one cache may hold: a number of objects or, if they differ in size, of bytes.
type Capacity = replacement.Capacity

// CapacityOf returns the capacity of the cache at s.CacheNodes[i].
func (s *Scenario) CapacityOf(i int) Capacity {
	if s.Cache.Capacities != nil {
		return s.Cache.Capacities[i]
	}
	return Capacity{Objects: s.Cache.Size}
}

// otherRouters stands, in a mapping of sizes, for the routers that it does not name.
const otherRouters = "*"

func amount(n *yamlfile.Node) (Amount, Value, error) {
	if objects, err := yamlfile.Whole(0, replacement.MaxObjects)(n.Text); err == nil {
		return Amount{Objects: objects}, wholeValue(objects, n.Text), nil
	}
	if share, ok := percentage(n.Text, 1e6); ok {
		return Amount{Share: share}, textValue(n.Text), nil
	}
	if bytes, err := yamlfile.Storage(n.Text, maxCacheBytes); err == nil {
		return Amount{Bytes: bytes}, textValue(n.Text), nil
	}
	return Amount{}, Value{}, n.Place.Errorf(
		"expected a whole number from 0 to %d, bytes such as 10MB, or a part of the catalogue such as 1%%, found %v", replacement.MaxObjects, n)
}

// cacheSizes reads one amount, or a mapping from routers to theirs.
func cacheSizes(n *yamlfile.Node) (CacheSizes, Value, error) {
	if n.Kind != yamlfile.Mapping {
		each, value, err := amount(n)
		return CacheSizes{Each: each}, value, err
	}
	if len(n.Entries) == 0 {
		return CacheSizes{}, Value{}, errors.New("the mapping names no router")
	}
	var sizes CacheSizes
	var shown mappingValue
	for _, e := range n.Entries {
		a, value, err := amount(e.Value)
		switch {
		case err != nil:
			return sizes, Value{}, err
		case slices.Contains(shown.keys, e.Key.Text):
			return sizes, Value{}, e.Key.Place.Errorf("the router %.60q is listed twice", e.Key.Text)
		case e.Key.Text == otherRouters:
			sizes.Each = a
		default:
			sizes.Named = append(sizes.Named, NamedAmount{e.Key.Text, a})
		}
		shown.add(e.Key.Text, value)
	}
	return sizes, shown.value(), nil
}

// sizeCaches works out each cache's capacity, once roles and workload are known.
func (p *plan) sizeCaches(s *Scenario, st settings, n *network) error {
	a, err := p.sizeOrTotal(s, st)
	if err != nil {
		return err
	}
	c := &s.Cache
	var capacities []Capacity
	switch {
	case a.key.name == "cache.total":
		capacities, err = s.shareOut(c.Total)
	case len(c.Given.Named) > 0:
		capacities, err = s.sizeByName(a, n)
	default:
		capacities = make([]Capacity, 1)
		if capacities[0], err = s.capacity(c.Given.Each); capacities[0].Bytes > 0 {
			capacities = slices.Repeat(capacities, len(s.CacheNodes))
		}
	}
	if _, placed := errors.AsType[*Error](err); placed {
		return err
	} else if err != nil {
		return a.source.Place.Errorf("%s: %w", a.key.name, err)
	}
	if slices.ContainsFunc(capacities, func(other Capacity) bool { return other != Capacity{Objects: capacities[0].Objects} }) {
		c.Capacities = capacities
	} else if len(capacities) > 0 {
		c.Size = capacities[0].Objects
	}
	return nil
}

// sizeOrTotal keeps whichever of cache.size and cache.total holds. A flag overrides the file.
func (p *plan) sizeOrTotal(s *Scenario, st settings) (*assignment, error) {
	size, total := st.of("cache.size"), st.of("cache.total")
	switch {
	case total == nil:
		return size, nil
	case size.overrides(total) && !p.varies("cache.total"):
		delete(st, total.key)
		s.Cache.Total = Amount{}
		return size, nil
	case p.varies("cache.size") || size.isStated() && !total.overrides(size):
		return nil, size.source.Place.Errorf("cache.size contradicts cache.total, which is shared among the caches; remove one of the two")
	}
	delete(st, size.key)
	s.Cache.Given = CacheSizes{}
	return total, nil
}

// capacity counts in objects wherever that is exact, since the model can then cover it.
func (s *Scenario) capacity(a Amount) (Capacity, error) {
	switch {
	case a.Share > 0 && s.Catalog.Objects == 0:
		return Capacity{}, errors.New("a percentage needs catalog.objects, the number of distinct keys in the trace")
	case a.Share > 0:
		return Capacity{Objects: int(min(max(1, math.Round(a.Share*float64(s.Catalog.Objects))), replacement.MaxObjects))}, nil
	case a.Bytes == 0:
		return Capacity{Objects: a.Objects}, nil
	case s.HasMixedSizes():
		return Capacity{Bytes: a.Bytes}, nil
	case a.Bytes < int64(s.Catalog.Size):
		return Capacity{}, fmt.Errorf("%d bytes hold no object of %d bytes (catalog.size)", a.Bytes, s.Catalog.Size)
	}
	return Capacity{Objects: int(min(a.Bytes/int64(s.Catalog.Size), replacement.MaxObjects))}, nil
}

// shareOut divides a total evenly. The first caches take the remainder.
func (s *Scenario) shareOut(total Amount) ([]Capacity, error) {
	sum, err := s.capacity(total)
	capacities := make([]Capacity, len(s.CacheNodes))
	for i := range capacities {
		part := func(whole int64) int64 { return (whole + int64(len(capacities)-1-i)) / int64(len(capacities)) }
		capacities[i] = Capacity{Objects: int(part(int64(sum.Objects))), Bytes: part(sum.Bytes)}
	}
	return capacities, err
}

func (s *Scenario) sizeByName(a *assignment, n *network) ([]Capacity, error) {
	each, err := s.capacity(s.Cache.Given.Each)
	if err != nil {
		return nil, err
	}
	capacities, seen := slices.Repeat([]Capacity{each}, len(s.CacheNodes)), map[int]bool{}
	for _, named := range s.Cache.Given.Named {
		entry := slices.IndexFunc(a.source.Entries, func(e yamlfile.Entry) bool { return e.Key.Text == named.Router })
		at := a.source.Entries[entry].Key.Place
		node, err := n.findOnce(named.Router, seen)
		if err != nil {
			return nil, at.Errorf("cache.size: %w", err)
		}
		i := slices.Index(s.CacheNodes, node)
		if i < 0 {
			return nil, at.Errorf("cache.size: cache.at gives the router %q no cache", named.Router)
		}
		if capacities[i], err = s.capacity(named.Amount); err != nil {
			return nil, at.Errorf("cache.size: %w", err)
		}
	}
	return capacities, nil
}
