package rig

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/sim"
)

const objectSize = 1024

// Origin is an origin in a rig. Every object is at version 1 until it is written.
type Origin struct {
	*origin.Origin
	Host *sim.Host

	rig *Rig
	// visible holds, by name, the version of each object's last completed write.
	visible map[string]uint64
	writes  []*Write
}

// Write is one write and what became of it.
type Write struct {
	Name         ndn.Name
	Version      uint64
	Begun, Ended time.Duration
	Done         bool
}

func (o *Origin) host() *sim.Host { return o.Host }

// AddOrigin adds an origin for Prefix.
func (r *Rig) AddOrigin(name, scheme string, settings consistency.Settings) *Origin {
	o := &Origin{rig: r, visible: map[string]uint64{}}
	var err error
	o.Origin, err = origin.New(origin.Config{Prefix: Prefix, Scheme: scheme, Settings: settings}, (*catalog)(o), r.Pool)
	must(err)
	o.Host = r.Add(name, o.Origin)
	return o
}

// Put begins to write an object. Versions count up from 2, over all objects.
func (o *Origin) Put(object string) *Write {
	w := &Write{Name: Name(object), Version: uint64(len(o.writes)) + 2, Begun: o.rig.Now()}
	o.writes = append(o.writes, w)
	head := o.newHead(w.Name, w.Version)
	o.rig.Do(o.Host, func(now time.Duration, out *ndn.Outbox) {
		o.Write(now, consistency.Write{ID: uint64(len(o.writes) - 1), Heads: []*ndn.Message{head}}, out)
	})
	head.Release()
	return w
}

func (o *Origin) newHead(subject ndn.Name, version uint64) *ndn.Message {
	name := append(ndn.Name(nil), subject...).AppendHead(version)
	return o.rig.Pool.NewData(name, ndn.DataOptions{Freshness: o.HeadFreshness(), Size: objectSize})
}

// catalog is an Origin as its core sees it.
type catalog Origin

func (c *catalog) Head(_ time.Duration, subject ndn.Name) *ndn.Message {
	return (*Origin)(c).newHead(subject, max(c.visible[string(subject)], 1))
}

// Data serves any version up to the visible one.
func (c *catalog) Data(_ time.Duration, interest *ndn.Message) *ndn.Message {
	if !interest.IsVersioned() || interest.Version > max(c.visible[string(interest.Subject)], 1) {
		return nil
	}
	return (*Origin)(c).newHead(interest.Subject, interest.Version)
}

func (c *catalog) Complete(_ time.Duration, id uint64) {
	w := c.writes[id]
	c.visible[string(w.Name)], w.Ended, w.Done = w.Version, c.rig.Now(), true
}

func (c *catalog) Track(time.Duration, ndn.Name) {}
func (c *catalog) Untrack(ndn.Name)              {}
