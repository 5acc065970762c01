package rig

import (
	"cmp"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const (
	objectSize = 1024
	// InitialVersion is that of every object until it is written.
	InitialVersion = 1
)

// Origin is an origin in a rig, with a store that survives crashes.
type Origin struct {
	*origin.Origin
	Host *sim.Host
	// OnDone, if set, hears of each write as it completes. To act on it, use the network's At.
	OnDone func(*Write)

	rig    *Rig
	config origin.Config
	// attached is the link to its point of attachment, if it moves and has one.
	attached *sim.Port
	// lives counts its starts.
	lives uint64
	// writes is the store: every write, in version order.
	writes []*Write
	// visible holds, by name, the version that the catalogue gives as the head.
	visible map[string]uint64
	// inherited is how many of the writes earlier lives stored, and earlierLease the longest term they may have granted.
	inherited    int
	earlierLease time.Duration
	// recovered is how many writes were inherited by a life that saw its restart wait out.
	recovered int
}

// Write is one write and what became of it. One that a crash interrupts is never Done.
type Write struct {
	Name         ndn.Name
	Version      uint64
	Deletes      bool
	Begun, Ended time.Duration
	Done         bool
}

func (o *Origin) host() *sim.Host { return o.Host }

// AddOrigin adds an origin for Prefix.
func (r *Rig) AddOrigin(name, scheme string, settings consistency.Settings) *Origin {
	return r.AddOriginWith(name, origin.Config{Scheme: scheme, Settings: settings})
}

// AddOriginWith adds an origin with a seed of its own, for Prefix unless config names another.
func (r *Rig) AddOriginWith(name string, config origin.Config) *Origin {
	if config.Prefix == nil {
		config.Prefix = Prefix
	}
	config.Settings.Lease = cmp.Or(config.Settings.Lease, consistency.DefaultLease)
	o := &Origin{rig: r, config: config, visible: map[string]uint64{}}
	o.newCore()
	o.Host = r.Add(name, (*originNode)(o))
	return o
}

func (o *Origin) newCore() {
	o.config.Settings.Seed = o.rig.nextSeed()
	o.config.Mobility.FirstSequence = o.lives << 32
	o.lives++
	var err error
	o.Origin, err = origin.New(o.config, (*catalog)(o), o.rig.Pool)
	must(err)
}

// Put begins to write an object. Versions count up from 2, over all the origin's objects.
func (o *Origin) Put(object string) *Write { return o.start(o.Store(object)) }

// Delete begins to delete an object.
func (o *Origin) Delete(object string) *Write {
	w := o.Store(object)
	w.Deletes = true
	return o.start(w)
}

// Store stores a write but does not start it, as when the origin is about to crash.
func (o *Origin) Store(object string) *Write {
	w := &Write{Name: Name(object), Version: InitialVersion + 1 + uint64(len(o.writes)), Begun: o.rig.Now()}
	o.writes = append(o.writes, w)
	return w
}

func (o *Origin) start(w *Write) *Write {
	o.rig.Do(o.Host, func(now time.Duration, out *ndn.Outbox) {
		head := o.newHead(w.Name, w.Version)
		o.Write(now, consistency.Write{ID: w.Version, Heads: []*ndn.Message{head}}, out)
		head.Release()
	})
	return w
}

func (o *Origin) write(version uint64) *Write { return o.writes[version-InitialVersion-1] }

// Restart starts the origin afresh on its store, whether or not it has crashed.
func (o *Origin) Restart() { o.RestartWithLease(o.config.Settings.Lease) }

// RestartWithLease is Restart with another lease term.
func (o *Origin) RestartWithLease(lease time.Duration) {
	settings := &o.config.Settings
	o.earlierLease, o.inherited = max(o.earlierLease, settings.Lease), len(o.writes)
	settled := o.recovered
	for settled < len(o.writes) && o.writes[settled].Done {
		settled++
	}
	settings.Lease = lease
	settings.Restart = consistency.Restart{
		Until:   o.rig.Clock(o.Host) + consistency.RestartWait(o.earlierLease),
		Settled: InitialVersion + uint64(settled),
	}
	for _, w := range o.writes {
		o.visible[string(w.Name)] = w.Version
	}
	o.newCore()
	o.rig.Restart(o.Host, (*originNode)(o))
}

func (o *Origin) newHead(subject ndn.Name, version uint64) *ndn.Message {
	options := ndn.DataOptions{Freshness: o.HeadFreshness(), Size: objectSize}
	if version > InitialVersion && o.write(version).Deletes {
		options.ContentType, options.Size = ndn.ContentNack, 0
	}
	return o.rig.Pool.NewData(slices.Clip(subject).AppendHead(version), options)
}

// originNode is an Origin as the network sees it.
type originNode Origin

// Receive notes when the restart wait is over, as the next life then owes the earlier ones nothing.
func (o *originNode) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if now >= o.config.Settings.Restart.Until {
		o.recovered, o.earlierLease = o.inherited, 0
	}
	o.Origin.Receive(now, face, p, out)
}

// catalog is an Origin as its core sees it.
type catalog Origin

func (c *catalog) Head(_ time.Duration, subject ndn.Name) *ndn.Message {
	return (*Origin)(c).newHead(subject, max(c.visible[string(subject)], InitialVersion))
}

// Data serves any version up to the visible one.
func (c *catalog) Data(_ time.Duration, interest *ndn.Message) *ndn.Message {
	if !interest.IsVersioned() || interest.Version > max(c.visible[string(interest.Subject)], InitialVersion) {
		return nil
	}
	return (*Origin)(c).newHead(interest.Subject, interest.Version)
}

func (c *catalog) Complete(_ time.Duration, version uint64) {
	w := (*Origin)(c).write(version)
	c.visible[string(w.Name)], w.Ended, w.Done = w.Version, c.rig.Now(), true
	if c.OnDone != nil {
		c.OnDone(w)
	}
}

func (c *catalog) Track(time.Duration, ndn.Name) {}
func (c *catalog) Untrack(ndn.Name)              {}
