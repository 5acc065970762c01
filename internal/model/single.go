package model

import (
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// Single is what the model knows of a lone cache, beyond the simulator's figures.
type Single struct {
	// Validity is the share of reads whose object has not changed since its last read.
	Validity float64
	// Occupancy and CharacteristicTime are those of Solution.
	Occupancy, CharacteristicTime float64
	// PushLimit is the paper's M_p0: the most objects that can be pushed before
	// the cache fills. It is nil if the cache is full without any, or never is.
	PushLimit *int
	// Objects covers every rank, in order.
	Objects []Ranks
}

// Ranks is the prediction for each of some neighbouring objects.
type Ranks struct {
	// First counts from 0.
	First int
	Class
	Outcome
	Validity float64
}

const (
	// maxUngrouped is the largest catalogue for which the paper's equations take each object alone.
	maxUngrouped = 20_000
	// grantsPerTerm is how often an origin renews a lease under strict.
	grantsPerTerm = 4
)

func predictSingle(s *scenario.Scenario, options Options) *Prediction {
	groups := groupsFor(s, options.Equations)
	cache := Cache{Intervals: s.Intervals(), TTL: ttlOf(s), Groups: make([]Class, len(groups))}
	if len(s.CacheNodes) > 0 {
		cache.Capacity = s.Cache.Size
	}
	if options.Equations == Refined && s.Consistency.Scheme != strict {
		cache.Expiry = s.Consistency.TableExpiry.Seconds()
	}
	for i, g := range groups {
		cache.Groups[i] = Class{g.Count, g.Share * s.RequestRate(), ruleFor(s, g.First)}
	}
	solution, validities := cache.Solve(options.Equations), cache.Validities()

	single := &Single{Occupancy: solution.Occupancy, CharacteristicTime: solution.CharacteristicTime, Objects: make([]Ranks, len(groups))}
	p := &Prediction{Origin: Load{ObjectSize: s.Catalog.Size}, StaleShare: new(0.0), Single: single}
	for i, g := range groups {
		r := Ranks{g.First, cache.Groups[i], solution.Groups[i], validities[i]}
		if s.Consistency.Scheme == strict && cache.Capacity > 0 {
			p.Origin.Signals += float64(g.Count) * r.Pushes // a commit for each push that finds a copy
			r.allowForLedger()
		}
		share := float64(g.Count) * g.Share
		p.HitRatio += share * r.Hit
		*p.StaleShare += share * r.Stale
		single.Validity += share * r.Validity
		p.Origin.add(r)
		single.Objects[i] = r
	}
	if s.Consistency.Scheme == strict {
		p.Origin.Signals += grantsPerTerm / s.Consistency.Lease.Seconds()
	}
	p.HitRatio, single.Validity = min(p.HitRatio, 1), min(single.Validity, 1)
	p.LookupHitRatio = p.HitRatio
	single.PushLimit = pushLimit(single.Objects, cache.Capacity)
	return p
}

func groupsFor(s *scenario.Scenario, equations Equations) []workload.Group {
	popularity := s.Popularity()
	if equations == Refined || popularity.Objects() > maxUngrouped {
		return popularity.Groups(s.Consistency.Renew)
	}
	groups := make([]workload.Group, popularity.Objects())
	for rank := range groups {
		groups[rank] = workload.Group{First: rank, Count: 1, Share: popularity.Share(rank)}
	}
	return groups
}

// allowForLedger adds what strict sends because it hears of an eviction only when
// the next update is acknowledged: every update that follows a request goes out.
func (r *Ranks) allowForLedger() {
	afterRequest := r.Rate * (1 - r.Validity)
	if r.Rule == Pushed {
		r.Pushes += (1 - r.Held) * afterRequest
	} else {
		r.Removals = afterRequest
	}
}

func (l *Load) add(r Ranks) {
	count := float64(r.Count)
	l.Answers += count * r.Rate * (1 - r.Hit)
	l.Pushes += count * r.Pushes
	l.Signals += count * r.Removals
	if r.Rule == Validated {
		l.Signals += count * r.Rate * r.Hit
	}
}

// pushLimit solves the paper's equation 32, and rounds down.
func pushLimit(objects []Ranks, capacity int) *int {
	last := objects[len(objects)-1]
	free := float64(capacity)
	for _, r := range objects {
		free -= float64(r.Count) * r.Validity
	}
	if free <= 0 || capacity >= last.First+last.Count {
		return nil
	}
	for _, r := range objects {
		needed := float64(r.Count) * (1 - r.Validity)
		if needed > free {
			return new(r.First + int(free/(1-r.Validity)))
		}
		free -= needed
	}
	return nil
}
