package metrics

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// MobilityColumns lists the figures that only a scenario with mobility has, in the order of output.
var MobilityColumns = []Column{
	{Field{"handovers", "hand-", "overs", Count}, func(f *Figures) float64 { return float64(f.Handovers) }},
	{Field{"consumer_handovers", "", "", Count}, func(f *Figures) float64 { return float64(f.ConsumerHandovers) }},
	{Field{"handover_ms_mean", "handover", "mean ms", Measure}, func(f *Figures) float64 { return f.HandoverMsMean }},
	{Field{"handover_ms_p99", "", "", Measure}, func(f *Figures) float64 { return f.HandoverMsP99 }},
	{Field{"interests_lost", "lost", "Interests", Count}, func(f *Figures) float64 { return float64(f.InterestsLost) }},
	{Field{"path_stretch", "path", "stretch", Measure}, func(f *Figures) float64 { return f.PathStretch }},
	{Field{"control_packets_per_s", "", "", Measure}, func(f *Figures) float64 { return f.ControlPacketsPerS }},
	{Field{"control_bytes_per_s", "control", "KiB/s", Kibibytes}, func(f *Figures) float64 { return f.ControlBytesPerS }},
}

type mobilityTally struct {
	handovers, consumerHandovers, lost uint64
	outages                            histogram
	hopsTaken, hopsNeeded              uint64
	control                            Load
}

// Handover counts a node that lost its link.
func (t *Tally) Handover(producer bool) {
	if producer {
		t.mobility.handovers++
	} else {
		t.mobility.consumerHandovers++
	}
}

// Outage counts how long a handover left a producer out of some router's reach.
func (t *Tally) Outage(span time.Duration) { t.mobility.outages.add(span) }

// LostInterest counts an Interest whose consumer waited for it in vain.
func (t *Tally) LostInterest() { t.mobility.lost++ }

// Path counts the links that a producer's answer crossed, and those of the best route.
func (t *Tally) Path(taken, needed int) {
	t.mobility.hopsTaken += uint64(taken)
	t.mobility.hopsNeeded += uint64(needed)
}

// ControlCarried counts a mobility scheme's packet on any link.
func (t *Tally) ControlCarried(p *ndn.Packet) { t.mobility.control.Add(p) }

func (m *mobilityTally) fill(f *Figures) {
	const millisecond = float64(time.Millisecond)
	f.Handovers, f.ConsumerHandovers, f.InterestsLost = m.handovers, m.consumerHandovers, m.lost
	f.HandoverMsMean = Quotient(m.outages.sum, float64(m.outages.count)) / millisecond
	f.HandoverMsP99 = float64(m.outages.percentile(99)) / millisecond
	f.PathStretch = Quotient(float64(m.hopsTaken), float64(m.hopsNeeded))
	f.ControlPacketsPerS = Quotient(float64(m.control.Packets), f.DurationS)
	f.ControlBytesPerS = Quotient(float64(m.control.Bytes), f.DurationS)
}
