package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	deadNonceLifetime = 6 * time.Second
	// maxDeadNonces bounds one generation. Under a flood, nonces are forgotten sooner.
	maxDeadNonces = 1 << 15
)

// deadNonces remembers the Interests that were forwarded and are pending no
// more, to catch those that loop for longer. An entry lasts one to two lifetimes.
// It holds hashes: a collision, at odds of 2^-48, costs one Nack.
type deadNonces struct {
	// any is false until the first is added. In a network that loses nothing, none is.
	any bool
	// What a face adds beyond its share goes to excess, where a flood displaces only other floods.
	fair, excess nonceSet
}

type nonceSet struct {
	young, old slab.Set
	generation uint64
	// ages is when young becomes old.
	ages time.Duration
}

func deadNonceKey(interest *ndn.Message, lane ndn.Lane, nonce uint32) uint64 {
	return interest.Hash ^ uint64(lane) ^ uint64(nonce)
}

func (d *deadNonces) add(now time.Duration, s *share, key uint64) {
	d.any = true
	if d.fair.expire(now); s.generation != d.fair.generation {
		s.deadNonces, s.generation = 0, d.fair.generation
	}
	if mayGrow(s.deadNonces, maxDeadNonces-d.fair.young.Len()) {
		s.deadNonces++
		d.fair.add(now, key)
	} else {
		d.excess.add(now, key)
	}
}

func (d *deadNonces) has(now time.Duration, interest *ndn.Message, lane ndn.Lane, nonce uint32) bool {
	key := deadNonceKey(interest, lane, nonce)
	return d.fair.has(now, key) || d.excess.has(now, key)
}

func (d *nonceSet) add(now time.Duration, key uint64) {
	if d.expire(now); d.young.Len() >= maxDeadNonces {
		d.age(now)
	}
	d.young.Add(key)
}

func (d *nonceSet) has(now time.Duration, key uint64) bool {
	if d.young.Len() == 0 && d.old.Len() == 0 {
		return false
	}
	d.expire(now)
	return d.young.Has(key) || d.old.Has(key)
}

func (d *nonceSet) expire(now time.Duration) {
	if now < d.ages {
		return
	}
	if now-d.ages >= deadNonceLifetime {
		d.young.Clear()
	}
	d.age(now)
}

func (d *nonceSet) age(now time.Duration) {
	d.generation++
	d.old.Clear()
	d.young, d.old, d.ages = d.old, d.young, now+deadNonceLifetime
}
