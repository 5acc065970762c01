// Package mobility keeps a producer reachable as it changes its point of attachment.
// A scheme has two halves: a Producer signs announcements, and each router's Agent
// follows them. docs/mobility.md describes the protocols.
//
// A router's configured routes lead to the producer's home, and are never changed.
// "Upstream" is the best of them. A moved route overrides them until it expires.
package mobility

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// The schemes' names.
const (
	Reannounce = "reannounce"
	MapMe      = "map-me"
	TMove      = "t-move"
)

// kind is a line of the table of schemes.
type kind struct {
	name string
	// refresh is the default of Config.Refresh. A flood costs more than a path, so it is rarer.
	refresh time.Duration
	// pushes is whether a producer may leave copies behind.
	pushes bool
	make   func(*Agent) scheme
}

var kinds = []kind{
	{Reannounce, 30 * time.Second, false, func(a *Agent) scheme { return reannounce{a} }},
	{MapMe, 10 * time.Second, false, func(a *Agent) scheme { return mapMe{a} }},
	{TMove, 10 * time.Second, true, func(a *Agent) scheme { return tMove{a} }},
}

// Names lists the schemes.
func Names() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

func find(name string) (kind, error) {
	for _, k := range kinds {
		if k.name == name {
			return k, nil
		}
	}
	return kind{}, fmt.Errorf("no mobility scheme %q; there are %s", name, strings.Join(Names(), ", "))
}

// MinTimer and MaxTimer bound each of a Config's timers.
const (
	MinTimer = time.Microsecond
	MaxTimer = 24 * time.Hour
)

// Config is a scheme and its timers. With no Scheme nothing moves. A timer left zero has its default.
type Config struct {
	Scheme string
	// Retransmit is how long a control packet first waits for its acknowledgement.
	Retransmit time.Duration
	// Refresh is how often a producer renews its route, which outlasts two lost renewals.
	Refresh time.Duration
	// Hold is how long a router that has lost a producer keeps its Interests waiting.
	Hold time.Duration
	// Convergence is how long reannounce takes to install a route that it has heard of.
	Convergence time.Duration
	// Tau is how long a t-move producer collects REPTs, and Gamma how long a router then waits for the push.
	Tau, Gamma time.Duration
	// Window is how far apart t-move's FIB_Add and FIB_Delete may be and count as both received.
	Window time.Duration
}

// WithDefaults fills in the timers that are zero.
func (c Config) WithDefaults() Config {
	if k, err := find(c.Scheme); err == nil {
		c.Refresh = cmp.Or(c.Refresh, k.refresh)
	}
	c.Retransmit = cmp.Or(c.Retransmit, 30*time.Millisecond)
	c.Hold = cmp.Or(c.Hold, time.Second)
	c.Convergence = cmp.Or(c.Convergence, 200*time.Millisecond)
	c.Tau = cmp.Or(c.Tau, 20*time.Millisecond)
	c.Gamma = cmp.Or(c.Gamma, min(5*c.Tau, MaxTimer))
	c.Window = cmp.Or(c.Window, 100*time.Millisecond)
	return c
}

// Validate refuses an unknown scheme, and timers that cannot work.
func (c Config) Validate() error {
	if c.Scheme == "" {
		return nil
	}
	if _, err := find(c.Scheme); err != nil {
		return err
	}
	c = c.WithDefaults()
	for _, timer := range []struct {
		name  string
		value time.Duration
	}{
		{"retransmit", c.Retransmit}, {"refresh", c.Refresh}, {"hold", c.Hold}, {"convergence", c.Convergence},
		{"tau", c.Tau}, {"gamma", c.Gamma}, {"window", c.Window},
	} {
		if timer.value < MinTimer || timer.value > MaxTimer {
			return fmt.Errorf("mobility's %s of %v is not between %v and %v", timer.name, timer.value, MinTimer, MaxTimer)
		}
	}
	if c.Gamma <= c.Tau {
		return fmt.Errorf("mobility's gamma of %v must be above its tau of %v, or every push comes too late", c.Gamma, c.Tau)
	}
	return nil
}

// Notice is how long before its link drops a producer must hear that it is leaving:
// τ to collect the reports, and as long again for the push to arrive.
func (c Config) Notice() time.Duration {
	if k, err := find(c.Scheme); err != nil || !k.pushes {
		return 0
	}
	return 2 * c.WithDefaults().Tau
}

// Lifetime is how long a route lasts after its producer's last announcement.
func (c Config) Lifetime() time.Duration { return c.WithDefaults().Refresh * 7 / 2 }

// IsControl reports whether a packet belongs to a mobility scheme. A pushed copy does.
func IsControl(p *ndn.Packet) bool { return p.Op >= ndn.OpAnnounce && p.Op <= ndn.OpDeleteCopy }

// Sender is how either half of a scheme sends packets.
type Sender interface {
	Pool() *ndn.Pool
	// Outbox is that of the call in progress.
	Outbox() *ndn.Outbox
}
