package actors

import (
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/slab"
)

// Origin is a real origin core with a synthetic catalogue and its writer.
//
// An object's version is the time of its last update, which the workload gives on
// demand. Only objects whose copies the core tracks are written one update at a
// time, so a huge or fast-changing catalogue costs no more than the requests for it.
type Origin struct {
	Prefix ndn.Name
	// Router is the node it is attached to at first.
	Router int
	// Clock, if set, is the core's. All else here, the writer and the judge of reads included, keeps true time.
	Clock Clock

	cast   *Cast
	core   *origin.Origin
	config origin.Config
	seeds  *rand.PCG
	// now is the true time of the call in progress.
	now  time.Duration
	pool *ndn.Pool

	watched    slab.Table[watch]
	nextUpdate slab.Timers
	writes     map[uint64]write
	lastWrite  uint64
	// offered is the objects that it may push before a move.
	offered []uint64

	announced, directories ndn.Name
	heads                  [1]*ndn.Message
}

// Clock converts between true time and a clock that drifts from it.
type Clock interface {
	Read(now time.Duration) time.Duration
	// When is the first true time at which Read gives reading or more.
	When(reading time.Duration) time.Duration
}

// watch is an object that the core tracks, or has yet to finish writing.
type watch struct {
	object uint64
	// version is that of its last completed write.
	version uint64
	// head is the edition to answer with. It is ahead only if a crash interrupted a write.
	head edition
	// inherited is set for good if it was watched at a crash: routers may hold copies that the new core knows nothing of.
	inherited  bool
	tracked    bool
	unfinished int
}

type write struct {
	watch slab.Handle
	edition
	begun time.Duration
}

func newOrigin(cast *Cast, s *scenario.Scenario, i int, pool *ndn.Pool) (*Origin, error) {
	o := &Origin{
		Prefix: Prefix(i), Router: s.OriginNodes[i],
		cast: cast, pool: pool, writes: map[uint64]write{},
		seeds: rand.NewPCG(s.Seed, originStream+uint64(i)),
	}
	o.config = origin.Config{Prefix: o.Prefix, Scheme: s.Consistency.Scheme, Settings: consistency.Settings{
		TTL:          s.Consistency.TTL,
		TableSize:    s.Consistency.TableSize,
		TableExpiry:  s.Consistency.TableExpiry,
		PushEachPath: s.Consistency.Push == scenario.PushPath,
		Lease:        s.Consistency.Lease,
	}}
	switch origins := len(s.OriginNodes); {
	case s.Consistency.Renew == consistency.Auto:
		o.config.Learn, o.config.CacheLevels = consistency.Auto, cacheLevels(s, o.Router)
	case s.Consistency.Popularity == scenario.Learned:
		// As many as it would have of the most popular, were the ranks known.
		o.config.Learn = (s.Consistency.Renew + origins - 1 - i) / origins
	default:
		o.config.Settings.Popular = func(subject ndn.Name) bool {
			object, ok := o.object(subject)
			return ok && cast.shift.Rank(int(object), o.now) < s.Consistency.Renew
		}
	}
	if s.Mobility != nil {
		o.letMove(s, i)
	}
	return o, o.newCore()
}

func (o *Origin) newCore() (err error) {
	o.config.Settings.Seed = o.seeds.Uint64()
	o.core, err = origin.New(o.config, (*catalog)(o), o.pool)
	return err
}

// Restart replaces the core, as after a crash. Writes under way were stored, so
// readers may see them, but they never complete, so none has to.
func (o *Origin) Restart(now time.Duration) error {
	for _, interrupted := range o.writes {
		if w := o.watched.At(interrupted.watch); interrupted.version > w.head.version {
			w.head = interrupted.edition
		}
	}
	clear(o.writes)
	settled := versionWrittenAt(now)
	for _, h := range o.nextUpdate.AppendHandles(nil) {
		w := o.watched.At(h)
		w.inherited, w.tracked, w.unfinished = true, false, 0
		if w.head.version > w.version {
			settled = min(settled, w.version)
		}
	}
	wait := consistency.RestartWait(o.config.Settings.Lease)
	o.config.Settings.Restart = consistency.Restart{Until: o.enter(now) + wait, Settled: settled}
	o.config.Mobility.FirstSequence = uint64(now) + 2
	return o.newCore()
}

// enter begins a call at a true time, and returns the core's.
func (o *Origin) enter(now time.Duration) time.Duration {
	if o.now = now; o.Clock != nil {
		return o.Clock.Read(now)
	}
	return now
}

// FaceUp adds a face.
func (o *Origin) FaceUp(now time.Duration, face ndn.FaceID, local bool, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.FaceUp(o.enter(now), face, local, out)
	o.countSent(out.Sends[first:])
}

// FaceDown removes a face.
func (o *Origin) FaceDown(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.FaceDown(o.enter(now), face, out)
	o.countSent(out.Sends[first:])
}

// Receive handles a packet, which it borrows.
func (o *Origin) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	if o.config.Mobility.Push {
		o.noteRead(p)
	}
	first := len(out.Sends)
	o.core.Receive(o.enter(now), face, p, out)
	o.countSent(out.Sends[first:])
}

// Deadline is when Tick is next needed, or ndn.Never.
func (o *Origin) Deadline() time.Duration { return min(o.ownDeadline(), o.cast.history.deadline()) }

func (o *Origin) ownDeadline() time.Duration {
	deadline := o.core.Deadline()
	if o.Clock != nil {
		deadline = o.Clock.When(deadline)
	}
	return min(deadline, o.nextUpdate.Deadline())
}

// Tick writes the updates that have come due.
func (o *Origin) Tick(now time.Duration, out *ndn.Outbox) {
	if o.cast.history.advance(now); o.ownDeadline() > now {
		return // woken for a write that no copy of its objects depends on
	}
	first := len(out.Sends)
	o.core.Tick(o.enter(now), out)
	for h := o.nextUpdate.Due(now); h != 0; h = o.nextUpdate.Due(now) {
		w := o.watched.At(h)
		latest, next := o.cast.history.at(now, w.object)
		o.nextUpdate.Set(h, next)
		w.unfinished++
		o.lastWrite++
		o.writes[o.lastWrite] = write{h, latest, now}
		o.heads[0] = o.newHead(o.watched.Name(h), w.object, latest)
		o.core.Write(o.enter(now), consistency.Write{ID: o.lastWrite, Heads: o.heads[:]}, out)
		o.heads[0].Release()
	}
	o.countSent(out.Sends[first:])
}

func (o *Origin) countSent(sends []ndn.Send) {
	for i := range sends {
		if o.cast.counting {
			o.cast.Tally.OriginSent(&sends[i].Packet)
		}
		if o.cast.Timeline != nil {
			o.cast.Timeline.OriginSent(&sends[i].Packet)
		}
	}
}

// announce has Tick write an object, if it is watched. Writes that come due together go as one.
func (o *Origin) announce(at time.Duration, object uint64) {
	o.announced = o.appendName(o.announced[:0], object)
	if h := o.watched.Find(o.announced, o.announced.Hash()); h != 0 {
		o.nextUpdate.Set(h, min(at, o.nextUpdate.At(h)))
	}
}

// versions returns the version of an object's last completed write, and the edition to answer with.
func (o *Origin) versions(now time.Duration, subject ndn.Name, object uint64) (completed uint64, head edition) {
	if o.watched.Len() > 0 {
		if h := o.watched.Find(subject, subject.Hash()); h != 0 {
			w := o.watched.At(h)
			return w.version, w.head
		}
	}
	head, _ = o.cast.history.at(now, object)
	return head.version, head
}

func (o *Origin) newHead(subject ndn.Name, object uint64, e edition) *ndn.Message {
	options := ndn.DataOptions{Freshness: o.core.HeadFreshness(), Size: e.size}
	if e.deleted {
		options.ContentType, options.Size = ndn.ContentNack, 0
	} else if e.size == 0 {
		options.Size = o.cast.sizes.of(object)
	}
	return o.pool.NewHead(subject, e.version, options)
}

func (o *Origin) unwatchIfIdle(h slab.Handle) {
	if w := o.watched.At(h); !w.tracked && !w.inherited && w.unfinished == 0 {
		o.nextUpdate.Stop(h)
		o.watched.Delete(h)
	}
}
