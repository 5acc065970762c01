// Package placement decides which routers keep a copy of what passes through
// them, and where an Interest looks for one. A strategy is one file and one line
// of the table below. It sees its own router, its configuration and the packet
// in hand: what it needs from other hops rides in the packet's trail and lane.
package placement

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Strategy is one router's share of a placement. Every argument is borrowed for the call.
type Strategy interface {
	// Arrive sees every Interest, retransmissions too, before the store and the PIT do.
	Arrive(now time.Duration, interest *ndn.Packet) Course
	// Onward returns the trail with which an Interest that came with this one goes upstream.
	Onward(asked ndn.Trail) ndn.Trail
	// Hit sees the store answer an Interest. It returns the answer's trail, and
	// whether the router then gives its copy up.
	Hit(asked ndn.Trail) (answer ndn.Trail, drop bool)
	// Pass sees an answer on its way down. It returns the trail that the answer goes on
	// with, and whether to store it. The router may be unable to, and it renews a copy
	// that it already holds whatever Pass says.
	Pass(now time.Duration, asked Request, answer ndn.Trail) (onward ndn.Trail, keep bool)
}

// Course is what becomes of an Interest. The zero value is plain NDN.
type Course struct {
	// Bypass keeps the Interest from the store here, and its answer too.
	Bypass bool
	// Lane, if set, is the router that it goes to instead of following its name.
	// Only a [Steering] strategy sets it, and then Bypass as well.
	Lane ndn.Lane
	// Wait applies where an Interest enters a lane: if no answer has come after
	// so long, it follows its name too. Zero sends both copies at once.
	Wait time.Duration
}

// Request is the Interest that an answer satisfies. Of several, it is the one from the nearest consumer.
type Request struct {
	*ndn.Message
	ndn.Trail
}

// Steering is a strategy that sends Interests to other routers.
type Steering interface {
	Strategy
	// Prefix returns the name whose routes lead to a lane's router, or nil for a lane it does not know.
	Prefix(lane ndn.Lane) ndn.Name
	// Entered reports that an Interest was put in a lane here, or would have been if it had a route.
	Entered(now time.Duration, lane ndn.Lane)
	// Heard reports any answer on a lane, also one that another has outrun.
	Heard(lane ndn.Lane)
	// Measured reports how long an Interest that entered a lane here waited for that lane's answer.
	Measured(lane ndn.Lane, took time.Duration)
	// Overdue reports that a course's Wait has passed with no answer.
	Overdue(lane ndn.Lane)
	// Instead returns the lane for an Interest that another has refused, or zero for none.
	Instead(now time.Duration, interest *ndn.Message, refused ndn.Lane) ndn.Lane
}

// Config is a placement as one router is told it. The zero value is the default.
type Config struct {
	Name string
	// Settings left zero are Defaults.
	Settings Settings
	// Betweenness is the router's, from 0 to 1, if the strategy needs it.
	Betweenness float64
	// Ring is the routers that share out the names, if the strategy needs it, and Router this one's name there.
	Ring   *Ring
	Router string
}

// Needs is what a strategy must be told of the network.
type Needs struct{ Betweenness, Ring bool }

// node is what a strategy is made from.
type node struct {
	Config
	// capacity is the router's cache in any unit that all routers share, or zero for none.
	capacity float32
	random   *rand.Rand
}

var strategies = []struct {
	name  string
	make  func(node) Strategy
	needs Needs
}{
	{"everywhere", newEverywhere, Needs{}},
	{"edge", newEdge, Needs{}},
	{"copy-down", newCopyDown, Needs{}},
	{"move-down", newMoveDown, Needs{}},
	{"bernoulli", newBernoulli, Needs{}},
	{"random-one", newRandomOne, Needs{}},
	{"probcache", newProbCache, Needs{}},
	{"betweenness", newBetweenness, Needs{Betweenness: true}},
	{"prob-bp", newProbBP, Needs{Betweenness: true}},
	{"hash", newHash, Needs{Ring: true}},
	{"prob-ch", newProbCH, Needs{Betweenness: true, Ring: true}},
}

// Names lists the strategies. The first is the default.
func Names() []string {
	names := make([]string, len(strategies))
	for i, s := range strategies {
		names[i] = s.name
	}
	return names
}

// NeedsOf says what the named strategy needs. An unknown one needs nothing.
func NeedsOf(name string) Needs {
	for _, s := range strategies {
		if s.name == name {
			return s.needs
		}
	}
	return Needs{}
}

// Check reports a configuration whose parts do not fit together.
func (c Config) Check() error {
	if NeedsOf(c.Name).Ring && c.Ring == nil {
		return fmt.Errorf("the placement %s needs a ring: the routers that share out the names", c.Name)
	}
	return c.Settings.orDefaults().Check()
}

// New makes a router's strategy. Capacity is its cache's, in any unit that all routers share.
func New(config Config, capacity int64, seed uint64) (Strategy, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config.Settings = config.Settings.orDefaults()
	for _, s := range strategies {
		if s.name == config.Name || config.Name == "" {
			const stream = 0x706c616365
			return s.make(node{config, float32(capacity), rand.New(rand.NewPCG(seed, stream))}), nil
		}
	}
	return nil, fmt.Errorf("unknown placement %q: choose from %s", config.Name, strings.Join(Names(), ", "))
}
