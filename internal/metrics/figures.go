package metrics

import "strconv"

// Figures is the result of one run. No figure is NaN or infinite.
// docs/figures.md defines them.
type Figures struct {
	Requests          uint64
	FailedReads       uint64
	HitRatio          float64
	LookupHitRatio    float64
	StaleReads        uint64
	OriginObjectsPerS float64
	OriginPacketsPerS float64
	OriginBytesPerS   float64
	ExtraPacketShare  float64
	ExtraByteShare    float64
	LatencyMsMean     float64
	LatencyMsP99      float64
	HopsMean          float64
	NetworkBytesPerS  float64
	WriteMsP99        float64
	DurationS         float64
	RenewedObjects    uint64
	ByteHitRatio      float64
	NotFoundReads     uint64
	PendingDropped    uint64

	// The rest are zero without mobility.
	Handovers, ConsumerHandovers         uint64
	HandoverMsMean, HandoverMsP99        float64
	InterestsLost                        uint64
	PathStretch                          float64
	ControlPacketsPerS, ControlBytesPerS float64
}

// Field is how one figure is named and printed.
type Field struct {
	// Key names the figure in JSON and CSV. Users' scripts depend on it.
	Key string
	// Heading and Unit are the two lines above the figure in the table for
	// people, which leaves out a figure that has no heading.
	Heading, Unit string
	Format        Format
}

// Column is a field of Figures.
type Column struct {
	Field
	Value func(*Figures) float64
}

// Format is how people are shown a figure.
type Format struct {
	scale    float64
	decimals int
}

// The formats. Percent shows a share, and Kibibytes bytes.
var (
	Count     = Format{1, 0}
	Ratio     = Format{1, 4}
	Measure   = Format{1, 2}
	Percent   = Format{100, 2}
	Kibibytes = Format{1.0 / 1024, 1}
)

// Columns lists the figures of every run, in the order of output.
var Columns = []Column{
	{Field{"requests", "", "", Count}, func(f *Figures) float64 { return float64(f.Requests) }},
	{Field{"failed_reads", "failed", "reads", Count}, func(f *Figures) float64 { return float64(f.FailedReads) }},
	{Field{"hit_ratio", "hit", "ratio", Ratio}, func(f *Figures) float64 { return f.HitRatio }},
	{Field{"lookup_hit_ratio", "lookup", "ratio", Ratio}, func(f *Figures) float64 { return f.LookupHitRatio }},
	{Field{"stale_reads", "stale", "reads", Count}, func(f *Figures) float64 { return float64(f.StaleReads) }},
	{Field{"origin_objects_per_s", "", "", Measure}, func(f *Figures) float64 { return f.OriginObjectsPerS }},
	{Field{"origin_packets_per_s", "", "", Measure}, func(f *Figures) float64 { return f.OriginPacketsPerS }},
	{Field{"origin_bytes_per_s", "origin", "KiB/s", Kibibytes}, func(f *Figures) float64 { return f.OriginBytesPerS }},
	{Field{"extra_packet_share", "", "", Percent}, func(f *Figures) float64 { return f.ExtraPacketShare }},
	{Field{"extra_byte_share", "extra", "% bytes", Percent}, func(f *Figures) float64 { return f.ExtraByteShare }},
	{Field{"latency_ms_mean", "latency", "mean ms", Measure}, func(f *Figures) float64 { return f.LatencyMsMean }},
	{Field{"latency_ms_p99", "latency", "p99 ms", Measure}, func(f *Figures) float64 { return f.LatencyMsP99 }},
	{Field{"hops_mean", "hops", "mean", Measure}, func(f *Figures) float64 { return f.HopsMean }},
	{Field{"network_bytes_per_s", "", "", Kibibytes}, func(f *Figures) float64 { return f.NetworkBytesPerS }},
	{Field{"write_ms_p99", "write", "p99 ms", Measure}, func(f *Figures) float64 { return f.WriteMsP99 }},
	{Field{"duration_s", "", "", Measure}, func(f *Figures) float64 { return f.DurationS }},
	{Field{"renewed_objects", "", "", Count}, func(f *Figures) float64 { return float64(f.RenewedObjects) }},
	{Field{"byte_hit_ratio", "", "", Ratio}, func(f *Figures) float64 { return f.ByteHitRatio }},
	{Field{"not_found_reads", "", "", Count}, func(f *Figures) float64 { return float64(f.NotFoundReads) }},
	{Field{"pending_dropped", "", "", Count}, func(f *Figures) float64 { return float64(f.PendingDropped) }},
}

// Exact prints a figure for programs: the shortest decimal that reads back as
// the same number, with no exponent.
func Exact(figure float64) string { return strconv.FormatFloat(figure, 'f', -1, 64) }

// Rounded prints a figure for people.
func (f Format) Rounded(figure float64) string {
	const tooLong = 1e12
	if figure *= f.scale; figure >= tooLong {
		return strconv.FormatFloat(figure, 'e', 2, 64)
	}
	return strconv.FormatFloat(figure, 'f', f.decimals, 64)
}
