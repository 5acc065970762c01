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
}

// Column is how one figure is named and printed.
type Column struct {
	// Key names the figure in JSON and CSV. Users' scripts depend on it.
	Key string
	// Heading and Unit are the two lines above the figure in the table for
	// people, which leaves out a figure that has no heading.
	Heading, Unit string

	format format
	value  func(*Figures) float64
}

// format is how people are shown a figure.
type format struct {
	scale    float64
	decimals int
}

var (
	count     = format{1, 0}
	ratio     = format{1, 4}
	measure   = format{1, 2}
	percent   = format{100, 2}
	kibibytes = format{1.0 / 1024, 1}
)

// Columns lists every figure, in the order of output.
var Columns = []Column{
	{"requests", "", "", count, func(f *Figures) float64 { return float64(f.Requests) }},
	{"failed_reads", "failed", "reads", count, func(f *Figures) float64 { return float64(f.FailedReads) }},
	{"hit_ratio", "hit", "ratio", ratio, func(f *Figures) float64 { return f.HitRatio }},
	{"lookup_hit_ratio", "lookup", "ratio", ratio, func(f *Figures) float64 { return f.LookupHitRatio }},
	{"stale_reads", "stale", "reads", count, func(f *Figures) float64 { return float64(f.StaleReads) }},
	{"origin_objects_per_s", "", "", measure, func(f *Figures) float64 { return f.OriginObjectsPerS }},
	{"origin_packets_per_s", "", "", measure, func(f *Figures) float64 { return f.OriginPacketsPerS }},
	{"origin_bytes_per_s", "origin", "KiB/s", kibibytes, func(f *Figures) float64 { return f.OriginBytesPerS }},
	{"extra_packet_share", "", "", percent, func(f *Figures) float64 { return f.ExtraPacketShare }},
	{"extra_byte_share", "extra", "% bytes", percent, func(f *Figures) float64 { return f.ExtraByteShare }},
	{"latency_ms_mean", "latency", "mean ms", measure, func(f *Figures) float64 { return f.LatencyMsMean }},
	{"latency_ms_p99", "latency", "p99 ms", measure, func(f *Figures) float64 { return f.LatencyMsP99 }},
	{"hops_mean", "hops", "mean", measure, func(f *Figures) float64 { return f.HopsMean }},
	{"network_bytes_per_s", "", "", kibibytes, func(f *Figures) float64 { return f.NetworkBytesPerS }},
	{"write_ms_p99", "write", "p99 ms", measure, func(f *Figures) float64 { return f.WriteMsP99 }},
	{"duration_s", "", "", measure, func(f *Figures) float64 { return f.DurationS }},
	{"renewed_objects", "", "", count, func(f *Figures) float64 { return float64(f.RenewedObjects) }},
}

// Exact prints the figure for programs: the shortest decimal that reads back as
// the same number, with no exponent.
func (c Column) Exact(f *Figures) string {
	return strconv.FormatFloat(c.value(f), 'f', -1, 64)
}

// Rounded prints the figure for people, in the column's unit.
func (c Column) Rounded(f *Figures) string {
	return strconv.FormatFloat(c.value(f)*c.format.scale, 'f', c.format.decimals, 64)
}
