package placement

import "time"

const (
	// minUnanswered keeps a read or two that nobody can answer from counting against a member.
	minUnanswered = 3
	// minMargin keeps an answer that always takes the same time from being late by a hair.
	minMargin = time.Millisecond
)

// peer is what an edge router has seen of one member of the ring.
type peer struct {
	// unanswered counts the Interests sent since its last answer, the first at silentSince.
	unanswered            int
	silentSince, lastSent time.Duration
	// mean and deviation are of its time to answer, smoothed as in RFC 6298.
	mean, deviation time.Duration
	measured        bool
	// backoff counts how often it has been late since it was last measured.
	backoff uint8
}

func (p *peer) sent(now time.Duration) {
	if p.unanswered == 0 {
		p.silentSince = now
	}
	p.unanswered, p.lastSent = min(p.unanswered+1, minUnanswered), now
}

// isPassedOver reports whether it seems to have failed, and is not due another try.
func (p *peer) isPassedOver(now time.Duration, s *RingSettings) bool {
	return p.unanswered >= minUnanswered && now-p.silentSince >= s.Timeout && now-p.lastSent < s.Retry
}

func (p *peer) measure(took time.Duration) {
	if p.measured {
		p.deviation += ((took - p.mean).Abs() - p.deviation) / 4
		p.mean += (took - p.mean) / 8
	} else {
		p.mean, p.deviation = took, took/2
	}
	p.measured, p.backoff = true, 0
}

// late doubles the usual time. An answer that is outrun cannot be measured,
// so a member that has slowed down would otherwise be late for ever.
func (p *peer) late() {
	const maxBackoff = 10
	p.backoff = min(p.backoff+1, maxBackoff)
}

// usualTime is how long its answers take at most, as a rule. It is never above limit.
func (p *peer) usualTime(deviations float64, limit time.Duration) time.Duration {
	if !p.measured {
		return limit
	}
	margin := max(time.Duration(deviations*float64(p.deviation)), minMargin)
	return min(min(p.mean+margin, limit)<<p.backoff, limit)
}
