// Package metrics counts what happens in a run and turns the counts into the
// figures that Freshet reports. Simulated and live runs share it, so a figure
// means the same in both.
package metrics

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// SignalCost is what any packet but a full object counts as, in bytes.
const SignalCost = 64

// Read is a read that got its answer.
type Read struct {
	Latency time.Duration
	// Hops is how many links the answer crossed to reach the consumer's router.
	Hops int
	// Hit says that the bytes were a cached copy's rather than the origin's.
	Hit bool
	// Stale says that a newer version's write had completed before the read began.
	Stale bool
	// Size is that of the content, in bytes.
	Size int
	// NotFound says that the answer was that the object had been deleted.
	NotFound bool
}

// Tally gathers the events after warm-up, in constant memory. The zero value is
// ready. It belongs to one goroutine at a time, and keeps no packet it is shown.
type Tally struct {
	// Routers is summed over all of them.
	Routers RouterCounts

	reads, writes             histogram
	failed, hits, stale, hops uint64
	bytes, hitBytes, notFound uint64
	originObjects             uint64
	origin, extra, network    Load
	mobility                  mobilityTally
}

// Read counts a read that was answered.
func (t *Tally) Read(r Read) {
	t.reads.add(r.Latency)
	t.hops += uint64(r.Hops)
	t.bytes += uint64(r.Size)
	if r.Hit {
		t.hits++
		t.hitBytes += uint64(r.Size)
	}
	if r.NotFound {
		t.notFound++
	}
	if r.Stale {
		t.stale++
	}
}

// FailedRead counts a read that its consumer gave up.
func (t *Tally) FailedRead() { t.failed++ }

// Write counts a write that took latency to complete.
func (t *Tally) Write(latency time.Duration) { t.writes.add(latency) }

// OriginSent counts a packet that an origin sent.
func (t *Tally) OriginSent(p *ndn.Packet) {
	t.origin.Add(p)
	if isFullObject(p) {
		t.originObjects++
	}
	if (p.Op != ndn.OpNone || p.Kind == ndn.Signal) && !mobility.IsControl(p) {
		t.extra.Add(p)
	}
}

// LinkCarried counts a packet on a link between two routers.
func (t *Tally) LinkCarried(p *ndn.Packet) { t.network.Add(p) }

// WireCost is the bytes that a packet counts as: a full object its content's
// size, and anything else 64. Names and signatures thus sway no comparison.
func WireCost(p *ndn.Packet) int {
	if isFullObject(p) {
		return p.Size
	}
	return SignalCost
}

func isFullObject(p *ndn.Packet) bool {
	return p.Kind == ndn.Data && p.ContentType == ndn.ContentBlob && (p.Op == ndn.OpNone || p.Op == ndn.OpPush || p.Op == ndn.OpCopy)
}

// Figures sums up the events, with rates taken over span. A share or a rate of
// nothing is 0.
func (t *Tally) Figures(span time.Duration) Figures {
	const millisecond = float64(time.Millisecond)
	seconds := max(span, 0).Seconds()
	rate := func(n uint64) float64 { return Quotient(float64(n), seconds) }
	share := func(n, of uint64) float64 { return Quotient(float64(n), float64(of)) }
	requests := t.reads.count + t.failed
	figures := Figures{
		Requests:          requests,
		FailedReads:       t.failed,
		HitRatio:          share(t.hits, requests),
		LookupHitRatio:    share(t.Routers.Hits, t.Routers.Lookups),
		StaleReads:        t.stale,
		OriginObjectsPerS: rate(t.originObjects),
		OriginPacketsPerS: rate(t.origin.Packets),
		OriginBytesPerS:   rate(t.origin.Bytes),
		ExtraPacketShare:  share(t.extra.Packets, t.origin.Packets),
		ExtraByteShare:    share(t.extra.Bytes, t.origin.Bytes),
		LatencyMsMean:     Quotient(t.reads.sum, float64(t.reads.count)) / millisecond,
		LatencyMsP99:      float64(t.reads.percentile(99)) / millisecond,
		HopsMean:          share(t.hops, t.reads.count),
		NetworkBytesPerS:  rate(t.network.Bytes),
		WriteMsP99:        float64(t.writes.percentile(99)) / millisecond,
		DurationS:         seconds,
		ByteHitRatio:      share(t.hitBytes, t.bytes),
		NotFoundReads:     t.notFound,
		PendingDropped:    t.Routers.PendingDropped,
	}
	t.mobility.fill(&figures)
	return figures
}

// Quotient is a over b, or 0 if b is.
func Quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
