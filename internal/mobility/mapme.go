package mobility

import "time"

// mapMe is the update protocol of MAP-Me (Augé et al., IEEE TNSM 2018; draft-irtf-icnrg-mapme).
// An announcement follows the old route to the old point of attachment, and turns it round.
type mapMe struct{ *Agent }

func (m mapMe) announced(now time.Duration, t *track, before sighting) {
	m.relay(now, t, before.router())
	// Only between the producer and its home do routes differ from the configured ones, so that is all a refresh renews.
	if t.refresh || !before.known {
		m.relay(now, t, m.upstream(t))
	}
	m.install(now, t)
}

func (m mapMe) lost(now time.Duration, t *track) { m.hold(now, t) }

func (mapMe) expired(time.Duration, *track) {}
