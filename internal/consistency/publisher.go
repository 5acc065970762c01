package consistency

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// rule is how a proactive scheme treats an object.
type rule uint8

const (
	// push sends holders the new version (Data-4).
	push rule = iota
	// remove tells holders to drop their copies (Data-5).
	remove
	// doNotCache lets nobody hold it (Data-3).
	doNotCache
)

// maxPathNodes bounds the hops that a face list table records, over all its names.
const maxPathNodes = 1 << 23

// publisher is the origin's half of the proactive schemes: PIOR's face list table
// with its recording, publishing and cleanup processes (Algorithms 2, 3, 4 and 7).
type publisher struct {
	forgetful
	origin          Origin
	settings        Settings
	popular, others rule

	table slab.Table[subscription]
	// byAge orders the table by last subscription, which is also by expiry.
	byAge slab.Queue
	paths pathForest

	path []ndn.FaceID
	name ndn.Name
}

type subscription struct {
	root    nodeID
	expires time.Duration
}

func proactive(popular, others rule) func(Origin, Settings) Authority {
	return func(origin Origin, settings Settings) Authority {
		return &publisher{origin: origin, settings: settings, popular: popular, others: others}
	}
}

func (p *publisher) HeadFreshness() time.Duration { return headFreshness }

func (p *publisher) ruleFor(subject ndn.Name) rule {
	if p.popular != p.others && p.settings.isPopular(subject) {
		return p.popular
	}
	return p.others
}

func (p *publisher) Give(now time.Duration, to ndn.FaceID, interest *ndn.Packet) Label {
	if p.ruleFor(interest.Name) == doNotCache {
		return Label{Promise: ndn.Uncached}
	}
	label := Label{Promise: ndn.Subscribed}
	if interest.Promise == ndn.Subscribed && p.readPath(to, interest) {
		p.record(now, interest, true)
		label.Flags = ndn.Registered
	}
	return label
}

// readPath sets p.path to the way that a router's Interest came.
func (p *publisher) readPath(from ndn.FaceID, interest *ndn.Packet) bool {
	var ok bool
	p.path, ok = appendPath(p.path[:0], interest.Detail)
	p.path = append(p.path, from)
	return ok && interest.Flags.Has(ndn.FromRouter)
}

// record adds p.path to the table, first cleaning up the oldest entries if it is full.
func (p *publisher) record(now time.Duration, interest *ndn.Packet, everyRouter bool) slab.Handle {
	for p.paths.size >= maxPathNodes {
		p.cleanUp(p.byAge.Oldest())
	}
	h := p.table.Find(interest.Name, interest.Hash)
	if h != 0 {
		p.byAge.Renew(h)
	} else {
		if p.table.Len() >= max(p.settings.TableSize, 1) {
			p.cleanUp(p.byAge.Oldest())
		}
		h = p.table.Insert(interest.Name, interest.Hash)
		p.table.At(h).root = p.paths.newRoot()
		p.byAge.Push(h)
		p.origin.Track(now, interest.Name)
	}
	entry := p.table.At(h)
	entry.expires = ndn.After(now, p.settings.TableExpiry)
	p.paths.add(entry.root, p.path, everyRouter)
	return h
}

func (p *publisher) Control(now time.Duration, from ndn.FaceID, interest *ndn.Packet) bool {
	if interest.Kind != ndn.Interest || len(interest.Name) > MaxSubjectSize || !p.readPath(from, interest) {
		return false
	}
	switch interest.Op {
	case ndn.OpRegister:
		if h := p.record(now, interest, false); p.ruleFor(interest.Name) == doNotCache {
			p.cleanUp(h)
		}
	case ndn.OpWithdraw:
		if h := p.table.Find(interest.Name, interest.Hash); h != 0 {
			root := p.table.At(h).root
			if p.paths.withdraw(root, p.path); p.paths.isBare(root) {
				p.forget(h)
			}
		}
	default:
		return false
	}
	return true
}

func (p *publisher) Tracks(head *ndn.Message) bool {
	return p.table.Find(head.Subject, head.SubjectHash) != 0
}

func (p *publisher) Write(now time.Duration, w Write) {
	for _, head := range w.Heads {
		switch h := p.table.Find(head.Subject, head.SubjectHash); {
		case h == 0:
		case p.ruleFor(head.Subject) == push:
			p.publish(h, head, ndn.OpPush)
		default:
			p.cleanUp(h)
		}
	}
	p.origin.Complete(now, w.ID)
}

func (p *publisher) publish(h slab.Handle, data *ndn.Message, op ndn.Op) {
	out := p.origin.Outbox()
	p.paths.cover(p.table.At(h).root, p.settings.PushEachPath, func(face ndn.FaceID, tree []byte) {
		packet := out.Add(face, data)
		packet.Promise, packet.Op, packet.Detail = ndn.Subscribed, op, out.Keep(tree)
	})
}

// cleanUp removes an entry's copies from the network, and then the entry.
func (p *publisher) cleanUp(h slab.Handle) {
	p.name = append(p.name[:0], p.table.Name(h)...).AppendHead(0)
	empty := p.origin.Pool().NewData(p.name, ndn.DataOptions{ContentType: ndn.ContentNack})
	p.publish(h, empty, ndn.OpRemove)
	empty.Release()
	p.forget(h)
}

func (p *publisher) forget(h slab.Handle) {
	p.origin.Untrack(p.table.Name(h))
	p.paths.drop(p.table.At(h).root)
	p.byAge.Remove(h)
	p.table.Delete(h)
}

func (p *publisher) Deadline() time.Duration {
	if oldest := p.byAge.Oldest(); oldest != 0 {
		return p.table.At(oldest).expires
	}
	return ndn.Never
}

func (p *publisher) Tick(now time.Duration) {
	for p.Deadline() <= now {
		p.cleanUp(p.byAge.Oldest())
	}
}
