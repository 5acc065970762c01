package router

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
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
	// What a face adds beyond its share goes to excess, where a flood displaces only other floods.
	fair, excess nonceSet
}

type nonceSet struct {
	young, old map[uint64]struct{}
	generation uint64
	// ages is when young becomes old.
	ages time.Duration
}

func deadNonceKey(interest *ndn.Message, lane ndn.Lane, nonce uint32) uint64 {
	return interest.Hash ^ uint64(lane) ^ uint64(nonce)
}

func (d *deadNonces) add(now time.Duration, s *share, key uint64) {
	if d.fair.expire(now); s.generation != d.fair.generation {
		s.deadNonces, s.generation = 0, d.fair.generation
	}
	if mayGrow(s.deadNonces, maxDeadNonces-len(d.fair.young)) {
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
	if d.expire(now); len(d.young) >= maxDeadNonces {
		d.age(now)
	}
	if d.young == nil {
		d.young = map[uint64]struct{}{}
	}
	d.young[key] = struct{}{}
}

func (d *nonceSet) has(now time.Duration, key uint64) bool {
	if len(d.young) == 0 && len(d.old) == 0 {
		return false
	}
	d.expire(now)
	_, young := d.young[key]
	_, old := d.old[key]
	return young || old
}

func (d *nonceSet) expire(now time.Duration) {
	if now < d.ages {
		return
	}
	if now-d.ages >= deadNonceLifetime {
		clear(d.young)
	}
	d.age(now)
}

func (d *nonceSet) age(now time.Duration) {
	d.generation++
	clear(d.old)
	d.young, d.old, d.ages = d.old, d.young, now+deadNonceLifetime
}
