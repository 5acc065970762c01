// Package scenario reads the description of an experiment, from a YAML file and
// the command line, and expands it into checked points that are ready to run.
package scenario

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// Format is the newest version of the file format that Load reads.
const Format = 1

// Scenario is one experiment with every setting filled in and checked. Points
// of a sweep share their Graph and slices, which callers must not change.
type Scenario struct {
	Seed        uint64
	Topology    Topology
	Origins     Routers
	Consumers   Consumers
	Catalog     Catalog
	Updates     *Updates // nil if content never changes
	Trace       *Trace   // nil if requests are generated
	Cache       Cache
	Consistency Consistency
	Mobility    *Mobility // nil if nothing moves
	Faults      Faults
	Forwarding  string // BestRoute or Multicast
	Warmup      int64  // requests before counting starts, over all consumers
	Requests    int64  // requests counted, over all consumers
	Repeats     int    // runs of each point of a sweep

	// Graph is the network, every link with all its properties.
	Graph *topology.Graph
	// OriginNodes, ConsumerNodes and CacheNodes index Graph.Nodes, in the order
	// in which the scenario names the routers. Nodes that move begin there.
	OriginNodes, ConsumerNodes, CacheNodes []int
}

// Values of Scenario.Forwarding.
const (
	BestRoute = "best-route"
	Multicast = "multicast"
)

// Topology says where the network comes from, and gives the properties of
// links that state none.
type Topology struct {
	Source    string // a built-in name or an absolute path
	Delay     time.Duration
	Bandwidth float64 // bits a second; 0 is unlimited
	Speed     float64 // the factor on every link's bandwidth, stated or not
	Queue     int     // packets
	Loss      float64
}

// Consumers describes who reads.
type Consumers struct {
	At      Routers
	Each    int           // consumers on each of those routers
	Rate    float64       // Poisson requests a second from each consumer
	Stride  int           // siblings read in turn, the drawn object included
	Timeout time.Duration // wait for an answer before asking again
	Retries int           // further attempts before a read fails
}

// Catalog describes the objects. The one of rank k, from 1, is asked for in
// proportion to (k + Plateau)^-Zipf, unless there are Counts.
type Catalog struct {
	Objects    int
	Depth      int // directories between an origin's prefix and an object
	Branching  int // children of a directory
	Size       int // bytes an object, or their mean
	Sizes      Sizes
	Zipf       float64
	Plateau    float64
	CountsFile string              // an absolute path, or empty
	Counts     workload.Popularity // what that file holds
	Shift      Shift
}

// Shift describes how ranks pass from object to object.
type Shift struct {
	Every time.Duration // 0 is never
	Share float64       // of the ranks, at each shift
}

// Updates describes the intervals between the writes of each object.
type Updates struct {
	Distribution string
	Mean         time.Duration
	Deviation    time.Duration    // used by Normal and LogNormal
	Shape        float64          // used by Pareto
	File         string           // an absolute path, or empty
	Sample       *workload.Sample // what that file holds; used by Measured
}

// Values of Updates.Distribution.
const (
	Constant    = "constant"
	Uniform     = "uniform" // from zero to twice the mean
	Exponential = "exponential"
	Normal      = "normal"
	LogNormal   = "log-normal"
	Pareto      = "pareto"
	Measured    = "measured"
)

// Cache describes the content stores.
type Cache struct {
	At    Routers
	Given CacheSizes // cache.size
	Total Amount     // cache.total, which takes its place
	// Size is the objects in each cache. If caches differ or count bytes, it is 0, and
	// Capacities has one for each of CacheNodes.
	Size        int
	Capacities  []Capacity
	Replacement string
	Placement   string
	Tuning      placement.Settings
	Pending     int // the most entries in each router's PIT
}

// Consistency describes how copies are kept current.
type Consistency struct {
	Scheme      string
	Renew       int           // how many of the most popular objects are pushed, or consistency.Auto
	Popularity  string        // Known or Learned
	Lease       time.Duration // the term of a lease under strict
	TTL         time.Duration // how long a copy is fresh under the ttl scheme
	TableSize   int           // names in an origin's face list table
	TableExpiry time.Duration // how long that table keeps a path
	Push        string        // PushTree or PushPath
}

// Values of Consistency.Popularity.
const (
	Known   = "known"   // origins are told the ranks
	Learned = "learned" // origins find out from the requests and from their holders' reports
)

// Values of Consistency.Push.
const (
	PushTree = "tree" // a push crosses each link once
	PushPath = "path" // one packet for each recorded path
)

// RequestRate returns the requests a second of all consumers together.
func (s *Scenario) RequestRate() float64 {
	if t := s.Trace; t != nil && t.Span > 0 {
		return float64(t.Reads) / t.Span.Seconds() * t.Speed
	}
	return float64(s.consumers()) * s.Consumers.Rate
}

func (s *Scenario) consumers() int { return len(s.ConsumerNodes) * s.Consumers.Each }
