package experiment

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

func field(key, heading, unit string, format metrics.Format) metrics.Field {
	return metrics.Field{Key: key, Heading: heading, Unit: unit, Format: format}
}

// The figures that the model gives both for a cache and for each of its objects.
var (
	hitField      = field("hit_ratio", "hit", "ratio", metrics.Ratio)
	staleField    = field("stale_share", "stale", "% reads", metrics.Percent)
	validityField = field("validity", "valid", "ratio", metrics.Ratio)
)

// modelFields are the simulator's figures that the model can give, then its own.
var modelFields = []metrics.Field{
	hitField,
	{Key: "lookup_hit_ratio"},
	{Key: "stale_reads"},
	staleField,
	field("origin_objects_per_s", "origin", "objects/s", metrics.Measure),
	{Key: "origin_packets_per_s"},
	field("origin_bytes_per_s", "origin", "KiB/s", metrics.Kibibytes),
	{Key: "extra_packet_share"},
	{Key: "extra_byte_share"},
	field("push_share", "pushed", "%", metrics.Percent),
	field("latency_ms_mean", "latency", "mean ms", metrics.Measure),
	field("hops_mean", "hops", "mean", metrics.Measure),
	validityField,
	field("occupancy", "slots", "used", metrics.Measure),
	field("characteristic_time_s", "evicted", "after s", metrics.Measure),
	field("m_p0", "M_p0", "objects", metrics.Count),
}

// Predictions lays out one prediction for each of a sweep's points.
func Predictions(sweep *scenario.Sweep, predictions []*model.Prediction) *Sheet {
	s := &Sheet{Keys: sweep.Keys, Fields: modelFields}
	for i, point := range sweep.Points {
		s.Lines = append(s.Lines, Line{point.Values, PredictedFigures(point.Scenario, predictions[i])})
	}
	return s
}

// PredictedFigures gives a prediction under the keys of results.
func PredictedFigures(s *scenario.Scenario, p *model.Prediction) map[string]float64 {
	extra := p.Origin
	extra.Answers = 0
	figures := map[string]float64{
		"hit_ratio":            p.HitRatio,
		"lookup_hit_ratio":     p.LookupHitRatio,
		"origin_objects_per_s": p.Origin.Objects(),
		"origin_packets_per_s": p.Origin.Packets(),
		"origin_bytes_per_s":   p.Origin.Bytes(),
		"extra_packet_share":   metrics.Quotient(extra.Packets(), p.Origin.Packets()),
		"extra_byte_share":     metrics.Quotient(extra.Bytes(), p.Origin.Bytes()),
		"push_share":           metrics.Quotient(extra.Objects(), p.Origin.Objects()),
		"stale_share":          *p.StaleShare,
		"stale_reads":          *p.StaleShare * float64(s.Requests),
	}
	if p.HopsMean != nil {
		figures["latency_ms_mean"], figures["hops_mean"] = *p.LatencyMsMean, *p.HopsMean
	}
	if one := p.Single; one != nil {
		figures["validity"], figures["occupancy"] = one.Validity, one.Occupancy
		figures["characteristic_time_s"], figures["m_p0"] = one.CharacteristicTime, Undefined
		if one.PushLimit != nil {
			figures["m_p0"] = float64(*one.PushLimit)
		}
	}
	return figures
}

var objectFields = []metrics.Field{
	field("rank", "first", "rank", metrics.Count),
	field("objects", "objects", "in row", metrics.Count),
	field("requests_per_s", "requests", "a second", metrics.Ratio),
	hitField,
	staleField,
	validityField,
	field("occupancy", "slots", "used", metrics.Ratio),
	field("pushes_per_s", "pushes", "a second", metrics.Ratio),
}

// Objects lays out each point's objects, from predictions that are all for a single cache.
func Objects(sweep *scenario.Sweep, predictions []*model.Prediction) *Sheet {
	s := &Sheet{Keys: sweep.Keys, Fields: objectFields}
	for i, point := range sweep.Points {
		for _, r := range predictions[i].Single.Objects {
			s.Lines = append(s.Lines, Line{point.Values, map[string]float64{
				"rank": float64(r.First + 1), "objects": float64(r.Count), "requests_per_s": r.Rate, "hit_ratio": r.Hit,
				"stale_share": r.Stale, "validity": r.Validity, "occupancy": r.Held, "pushes_per_s": r.Pushes,
			}})
		}
	}
	return s
}

// ModelPrefix begins the key of a prediction that stands beside a result, and errorPrefix that of its error.
const ModelPrefix, errorPrefix = "model_", "error_"

// compared are the figures that a table shows beside their predictions.
var compared = []string{"hit_ratio", "stale_reads", "origin_bytes_per_s"}

// compare adds to a sweep's results the predictions, of which some may be nil, and their relative errors.
func (s *Sheet) compare(predictions []figureMap) {
	var fields []metrics.Field
	for _, measured := range s.Fields {
		predicted, relative := metrics.Field{Key: ModelPrefix + measured.Key}, metrics.Field{Key: errorPrefix + measured.Key}
		if slices.Contains(compared, measured.Key) {
			predicted = field(predicted.Key, "model", measured.Unit, measured.Format)
			// A count of stale reads is mostly 0, and two varied keys leave no room for its error.
			if measured.Format != metrics.Count {
				relative = field(relative.Key, "error", "%", metrics.Percent)
			}
		} else if measured.Key != "failed_reads" {
			measured.Heading = ""
		}
		fields = append(fields, measured, predicted, relative)
	}
	for _, own := range modelFields {
		if !slices.ContainsFunc(s.Fields, func(f metrics.Field) bool { return f.Key == own.Key }) {
			fields = append(fields, metrics.Field{Key: ModelPrefix + own.Key})
		}
	}
	s.Fields = fields

	for i, p := range predictions {
		figures := s.Lines[i].Figures
		for key, predicted := range p {
			figures[ModelPrefix+key] = predicted
			if measured, known := figures[key]; known {
				figures[errorPrefix+key] = relativeError(predicted, measured)
			}
		}
	}
}

func relativeError(predicted, measured float64) float64 {
	if measured == 0 && predicted != 0 {
		return Undefined
	}
	return metrics.Quotient(predicted-measured, measured)
}
