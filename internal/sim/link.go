package sim

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Link is how a link treats packets, in each direction. The zero value delivers them at once.
type Link struct {
	Delay time.Duration
	// Bandwidth is in bits a second; zero is unlimited.
	Bandwidth float64
	// Queue is how many packets may wait behind the one being sent.
	Queue int
	// Loss and Duplication are the chances that a packet never arrives, or does so twice.
	Loss, Duplication float64
	// Jitter adds up to this much to each packet's delay, which reorders them.
	Jitter time.Duration
	// Cut loses every packet.
	Cut bool
}

// Port is one end of a link, and the sending direction from it.
type Port struct {
	Host   *Host
	Face   ndn.FaceID
	closed bool
	// trunk is whether both ends are routers.
	trunk bool
	Peer  *Port
	// load, if set, counts what is sent.
	load *metrics.Load
	// Link may be changed at any time. It holds for the packets sent from then on.
	Link Link

	// index is its place in Host.Ports.
	index int
	// departures holds, from index gone, when each packet that is waiting or being sent will have left.
	departures []time.Duration
	gone       int
}

// transmit returns when a packet sent now arrives, jitter apart, or false if it never does.
func (p *Port) transmit(now time.Duration, packet *ndn.Packet, random *rand.Rand) (time.Duration, bool) {
	if p.Link.Bandwidth > 0 {
		var queued bool
		if now, queued = p.enqueue(now, metrics.WireCost(packet)); !queued {
			return 0, false
		}
	}
	if p.Link.Cut || p.Link.Loss > 0 && random.Float64() < p.Link.Loss {
		return 0, false
	}
	return ndn.After(now, p.Link.Delay), true
}

// enqueue returns when a packet's last bit leaves, or false if the queue is full.
func (p *Port) enqueue(now time.Duration, bytes int) (time.Duration, bool) {
	for p.gone < len(p.departures) && p.departures[p.gone] <= now {
		p.gone++
	}
	if 2*p.gone >= len(p.departures) {
		p.departures, p.gone = append(p.departures[:0], p.departures[p.gone:]...), 0
	}
	if len(p.departures)-p.gone > p.Link.Queue {
		return 0, false
	}
	if len(p.departures) > 0 {
		now = p.departures[len(p.departures)-1]
	}
	sending := min(float64(8*bytes)/p.Link.Bandwidth*float64(time.Second), float64(ndn.Never/2))
	departure := ndn.After(now, time.Duration(sending))
	p.departures = append(p.departures, departure)
	return departure, true
}
