package scenario

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/trace"
	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	maxObjects  = 2_000_000_000
	maxRequests = 1_000_000_000_000_000
	year        = 365 * 24 * time.Hour
)

// keys lists every setting, in the order of a resolved file. A line here is all
// that a new field of Scenario needs: files, flags, defaults, suggestions and
// Sweep.YAML follow from it.
var keys = slices.Concat([]*key{
	define("seed", "1", whole[uint64](0, math.MaxUint64), func(s *Scenario) *uint64 { return &s.Seed }),

	define("topology.source", "abilene", topologySource, func(s *Scenario) *string { return &s.Topology.Source }),
	define("topology.delay", "2ms", duration(0, topology.MaxDelay), func(s *Scenario) *time.Duration { return &s.Topology.Delay }),
	define("topology.bandwidth", "unlimited", bandwidth, func(s *Scenario) *float64 { return &s.Topology.Bandwidth }),
	define("topology.speed", "1", decimal(1, 1e9), func(s *Scenario) *float64 { return &s.Topology.Speed }),
	define("topology.queue", "1000", whole(1, 10_000_000), func(s *Scenario) *int { return &s.Topology.Queue }),
	define("topology.loss", "0", decimal(0, 1), func(s *Scenario) *float64 { return &s.Topology.Loss }),

	derive("origins", defaultOrigin, routers(1), func(s *Scenario) *Routers { return &s.Origins }),

	define("consumers.at", "all", routers(1, originsGroup), func(s *Scenario) *Routers { return &s.Consumers.At }),
	define("consumers.each", "5", whole(1, 1_000_000), func(s *Scenario) *int { return &s.Consumers.Each }),
	define("consumers.rate", "4", decimal(1e-6, 1e9), func(s *Scenario) *float64 { return &s.Consumers.Rate }),
	define("consumers.stride", "1", whole(1, maxObjects), func(s *Scenario) *int { return &s.Consumers.Stride }),
	define("consumers.timeout", "1s", duration(time.Millisecond, time.Hour), func(s *Scenario) *time.Duration { return &s.Consumers.Timeout }),
	define("consumers.retries", "3", whole(0, 100), func(s *Scenario) *int { return &s.Consumers.Retries }),

	define("catalog.objects", "5000", whole(1, maxObjects), func(s *Scenario) *int { return &s.Catalog.Objects }),
	define("catalog.depth", "0", whole(0, workload.MaxDepth), func(s *Scenario) *int { return &s.Catalog.Depth }),
	define("catalog.branching", strconv.Itoa(defaultBranching), whole(2, workload.MaxBranching), func(s *Scenario) *int { return &s.Catalog.Branching }),
	define("catalog.size", "1024", objectSize, func(s *Scenario) *int { return &s.Catalog.Size }),
	define("catalog.sizes.distribution", Constant, oneOf(Constant, Uniform, Exponential, LogNormal, Pareto), func(s *Scenario) *string { return &s.Catalog.Sizes.Distribution }),
	derive("catalog.sizes.deviation", defaultSizeDeviation, objectSize, func(s *Scenario) *int { return &s.Catalog.Sizes.Deviation }),
	define("catalog.sizes.shape", "2", decimal(workload.MinShape, workload.MaxShape), func(s *Scenario) *float64 { return &s.Catalog.Sizes.Shape }),
	define("catalog.sizes.max", "1GiB", objectSize, func(s *Scenario) *int { return &s.Catalog.Sizes.Max }),
	define("catalog.zipf", "0.8", decimal(0, 10), func(s *Scenario) *float64 { return &s.Catalog.Zipf }),
	define("catalog.plateau", "0", decimal(0, 1e9), func(s *Scenario) *float64 { return &s.Catalog.Plateau }),
	define("catalog.counts", noDefault, filePath, func(s *Scenario) *string { return &s.Catalog.CountsFile }),
	define("catalog.shift.every", "never", durationOrNever(time.Microsecond, year), func(s *Scenario) *time.Duration { return &s.Catalog.Shift.Every }),
	define("catalog.shift.share", "1", decimal(0, 1), func(s *Scenario) *float64 { return &s.Catalog.Shift.Share }),

	derive("updates.distribution", defaultDistribution, oneOf(Constant, Uniform, Exponential, Normal, LogNormal, Pareto, Measured), func(s *Scenario) *string { return &s.Updates.Distribution }),
	derive("updates.mean", defaultMean, duration(time.Microsecond, year), func(s *Scenario) *time.Duration { return &s.Updates.Mean }),
	derive("updates.deviation", defaultDeviation, duration(0, year), func(s *Scenario) *time.Duration { return &s.Updates.Deviation }),
	define("updates.shape", "2", decimal(workload.MinShape, workload.MaxShape), func(s *Scenario) *float64 { return &s.Updates.Shape }),
	define("updates.file", noDefault, filePath, func(s *Scenario) *string { return &s.Updates.File }),

	define(traceFileKey, noDefault, filePath, func(s *Scenario) *string { return &s.Trace.File }),
	define("trace.format", "auto", traceFormat, func(s *Scenario) *trace.Format { return &s.Trace.Format }),
	define("trace.speed", "1", decimal(1e-6, 1e9), func(s *Scenario) *float64 { return &s.Trace.Speed }),
	define("trace.columns.key", noDefault, word, func(s *Scenario) *string { return &s.Trace.Columns.Key }),
	define("trace.columns.time", noDefault, word, func(s *Scenario) *string { return &s.Trace.Columns.Time }),
	define("trace.columns.size", noDefault, word, func(s *Scenario) *string { return &s.Trace.Columns.Size }),
	define("trace.columns.op", noDefault, word, func(s *Scenario) *string { return &s.Trace.Columns.Op }),
	define("trace.columns.client", noDefault, word, func(s *Scenario) *string { return &s.Trace.Columns.Client }),
	define("trace.header", "auto", hasHeader, func(s *Scenario) *bool { return &s.Trace.Header }),
	define("trace.time_unit", noDefault, timeUnit, func(s *Scenario) *time.Duration { return &s.Trace.TimeUnit }),
	define("trace.ops.read", noDefault, words, func(s *Scenario) *[]string { return &s.Trace.ReadOps }),
	define("trace.ops.write", noDefault, words, func(s *Scenario) *[]string { return &s.Trace.WriteOps }),
	define("trace.ops.delete", noDefault, words, func(s *Scenario) *[]string { return &s.Trace.DeleteOps }),

	define("cache.at", "all", routers(0, originsGroup, consumersGroup), func(s *Scenario) *Routers { return &s.Cache.At }),
	define("cache.size", "100", cacheSizes, func(s *Scenario) *CacheSizes { return &s.Cache.Given }),
	define("cache.total", noDefault, amount, func(s *Scenario) *Amount { return &s.Cache.Total }),
	define("cache.pending", "65536", whole(1, 1<<30), func(s *Scenario) *int { return &s.Cache.Pending }),
	derive("cache.replacement", defaultReplacement, oneOf(replacement.Names()...), func(s *Scenario) *string { return &s.Cache.Replacement }),
	define("cache.placement", "everywhere", oneOf(placement.Names()...), func(s *Scenario) *string { return &s.Cache.Placement }),
}, placementKeys(), []*key{
	define("consistency.scheme", "pior", oneOf(consistency.Names()...), func(s *Scenario) *string { return &s.Consistency.Scheme }),
	define("consistency.renew", "100", renewCount, func(s *Scenario) *int { return &s.Consistency.Renew }),
	define("consistency.popularity", Known, oneOf(Known, Learned), func(s *Scenario) *string { return &s.Consistency.Popularity }),
	define("consistency.lease", consistency.DefaultLease.String(), duration(consistency.MinLease, consistency.MaxLease), func(s *Scenario) *time.Duration { return &s.Consistency.Lease }),
	derive("consistency.ttl", defaultTTL, duration(time.Microsecond, year), func(s *Scenario) *time.Duration { return &s.Consistency.TTL }),
	define("consistency.table_size", "1048576", whole(1, maxObjects), func(s *Scenario) *int { return &s.Consistency.TableSize }),
	define("consistency.table_expiry", "1h", duration(time.Millisecond, year), func(s *Scenario) *time.Duration { return &s.Consistency.TableExpiry }),
	define("consistency.push", PushTree, oneOf(PushTree, PushPath), func(s *Scenario) *string { return &s.Consistency.Push }),
}, mobilityKeys(), []*key{
	define(scriptKey, "none", faultScript, func(s *Scenario) *[]Fault { return &s.Faults.Script }),
	define("faults.rate", "0", decimal(0, 1e6), func(s *Scenario) *float64 { return &s.Faults.Rate }),
	define("faults.duration", "1s", duration(time.Microsecond, year), func(s *Scenario) *time.Duration { return &s.Faults.Duration }),
	define("faults.kinds", "all", kindList, func(s *Scenario) *[]string { return &s.Faults.Kinds }),

	define("forwarding", BestRoute, oneOf(BestRoute, Multicast), func(s *Scenario) *string { return &s.Forwarding }),
	define("warmup", "100000", whole[int64](0, maxRequests), func(s *Scenario) *int64 { return &s.Warmup }),
	define("requests", "400000", whole[int64](1, maxRequests), func(s *Scenario) *int64 { return &s.Requests }),
	define(repeatsKey, "1", whole(1, maxRepeats), func(s *Scenario) *int { return &s.Repeats }),
})

// defaultOrigin is Seattle, or else the first router, of the largest component.
func defaultOrigin(s *Scenario) *yamlfile.Node {
	component := s.Graph.Components()
	first, _ := largestComponent(component)
	if i := slices.IndexFunc(s.Graph.Nodes, func(n topology.Node) bool { return n.Name == "Seattle" }); i >= 0 && component[i] == first {
		first = i
	}
	return &yamlfile.Node{Kind: yamlfile.List, Items: []*yamlfile.Node{scalarNode(s.Graph.Nodes[first].Name)}}
}

func defaultDistribution(s *Scenario) *yamlfile.Node {
	if s.Updates.Sample != nil {
		return scalarNode(Measured)
	}
	return scalarNode(Uniform)
}

func defaultMean(s *Scenario) *yamlfile.Node {
	if s.Updates.Sample != nil {
		return scalarNode(s.Updates.Sample.Mean().String())
	}
	return scalarNode("30s")
}

func defaultDeviation(s *Scenario) *yamlfile.Node { return scalarNode((s.Updates.Mean / 10).String()) }

func defaultTTL(s *Scenario) *yamlfile.Node {
	if s.Updates == nil {
		return scalarNode("1h")
	}
	return scalarNode(s.Updates.Mean.String())
}

func scalarNode(text string) *yamlfile.Node { return &yamlfile.Node{Kind: yamlfile.Scalar, Text: text} }

// noDefault is the fallback of a key that has no value unless it is given one.
const noDefault = ""

// key is one setting, known by its dotted name.
type key struct {
	name     string
	fallback string                         // the default, unless derived is set
	derived  func(*Scenario) *yamlfile.Node // a default that depends on files, on keys that are not derived or on earlier ones
	assign   func(*yamlfile.Node) (*assignment, error)
}

// assignment is a checked value for a key.
type assignment struct {
	key    *key
	source *yamlfile.Node
	value  Value
	apply  func(*Scenario)
}

func define[T any](name, fallback string, decode decoder[T], field func(*Scenario) *T) *key {
	k := &key{name: name, fallback: fallback}
	k.assign = func(n *yamlfile.Node) (*assignment, error) {
		decoded, value, err := decode(n)
		if placed, ok := errors.AsType[*Error](err); ok {
			return nil, placed.Errorf("%s: %w", name, placed.Cause)
		} else if err != nil {
			return nil, n.Place.Errorf("%s: %w", name, err)
		}
		return &assignment{key: k, source: n, value: value, apply: func(s *Scenario) { *field(s) = decoded }}, nil
	}
	return k
}

func derive[T any](name string, derived func(*Scenario) *yamlfile.Node, decode decoder[T], field func(*Scenario) *T) *key {
	k := define(name, noDefault, decode, field)
	k.derived = derived
	return k
}

// section returns the part of the key's name before the dot, if it has one.
func (k *key) section() string {
	if section, _, dotted := strings.Cut(k.name, "."); dotted {
		return section
	}
	return ""
}

func keyNamed(name string) *key {
	if i := slices.IndexFunc(keys, func(k *key) bool { return k.name == name }); i >= 0 {
		return keys[i]
	}
	return nil
}

// keysUnder returns the names that may follow prefix, which is empty or a
// section with its dot.
func keysUnder(prefix string) []string {
	var names []string
	for _, k := range keys {
		if rest, ok := strings.CutPrefix(k.name, prefix); ok {
			name, _, _ := strings.Cut(rest, ".")
			names = append(names, name)
		}
	}
	return slices.Compact(names)
}

func isSection(name string) bool { return len(keysUnder(name+".")) > 0 }

// unknownKey looks for what was meant among the key's siblings, and then in the
// other sections.
func unknownKey(name string, at yamlfile.Place) error {
	prefix, word := "", name
	for i, r := range name {
		if r == '.' && isSection(name[:i]) {
			prefix, word = name[:i+1], name[i+1:]
		}
	}
	siblings := keysUnder(prefix)
	if prefix == "" && at.Flag == "" {
		siblings = append(siblings, formatKey, varyKey)
	}
	var all, misplaced []string
	for _, k := range keys {
		all = append(all, k.name)
		if k.name == word || strings.HasSuffix(k.name, "."+word) {
			misplaced = append(misplaced, k.name)
		}
	}
	meant, found := yamlfile.Nearest(word, siblings)
	switch {
	case len(misplaced) > 0:
		meant, found = strings.Join(misplaced, `" or "`), true
	case prefix == "" && strings.ContainsAny(word, "._") || !found:
		if meant, found = yamlfile.Nearest(name, all); found && prefix != "" && strings.HasPrefix(meant, prefix) {
			found = false // only the section matches
		}
	default:
		meant = prefix + meant
	}
	if found {
		return at.Errorf(`unknown key %.80q; did you mean "%s"?`, name, meant)
	}
	return at.Errorf("unknown key %.80q; choose from %s%s", name, prefix, strings.Join(siblings, ", "+prefix))
}
