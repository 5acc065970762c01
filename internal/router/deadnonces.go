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
	young, old map[uint64]struct{}
	// ages is when young becomes old.
	ages time.Duration
}

func deadNonceKey(interest *ndn.Message, lane ndn.Lane, nonce uint32) uint64 {
	return interest.Hash ^ uint64(lane) ^ uint64(nonce)
}

func (d *deadNonces) add(now time.Duration, interest *ndn.Message, lane ndn.Lane, nonce uint32) {
	if d.expire(now); len(d.young) >= maxDeadNonces {
		d.age(now)
	}
	if d.young == nil {
		d.young = map[uint64]struct{}{}
	}
	d.young[deadNonceKey(interest, lane, nonce)] = struct{}{}
}

func (d *deadNonces) has(now time.Duration, interest *ndn.Message, lane ndn.Lane, nonce uint32) bool {
	if len(d.young) == 0 && len(d.old) == 0 {
		return false
	}
	d.expire(now)
	_, young := d.young[deadNonceKey(interest, lane, nonce)]
	_, old := d.old[deadNonceKey(interest, lane, nonce)]
	return young || old
}

func (d *deadNonces) expire(now time.Duration) {
	if now < d.ages {
		return
	}
	if now-d.ages >= deadNonceLifetime {
		clear(d.young)
	}
	d.age(now)
}

func (d *deadNonces) age(now time.Duration) {
	clear(d.old)
	d.young, d.old, d.ages = d.old, d.young, now+deadNonceLifetime
}
