package actors

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/slab"
	"github.com/freshet-ndn/freshet/internal/workload"
)

// Origin is a real origin core with a synthetic catalogue and its writer.
//
// An object's version is the time of its last update, which the workload gives on
// demand. Only objects whose copies the core tracks are written one update at a
// time, so a huge or fast-changing catalogue costs no more than the requests for it.
type Origin struct {
	Prefix ndn.Name
	// Router is the node it is attached to.
	Router int

	cast    *Cast
	core    *origin.Origin
	catalog scenario.Catalog
	// updates is nil if content never changes.
	updates *workload.Updates
	pool    *ndn.Pool

	watched    slab.Table[watch]
	nextUpdate slab.Timers
	writes     map[uint64]write
	lastWrite  uint64

	name  ndn.Name
	heads [1]*ndn.Message
}

// watch is an object that the core tracks, or has yet to finish writing.
type watch struct {
	object int
	// version is that of its last completed write.
	version    uint64
	tracked    bool
	unfinished int
}

type write struct {
	watch   slab.Handle
	version uint64
	begun   time.Duration
}

func newOrigin(cast *Cast, s *scenario.Scenario, i int, updates *workload.Updates, pool *ndn.Pool) (*Origin, error) {
	o := &Origin{
		Prefix: Prefix(i), Router: s.OriginNodes[i],
		cast: cast, catalog: s.Catalog, updates: updates, pool: pool, writes: map[uint64]write{},
	}
	settings := consistency.Settings{
		TTL:          s.Consistency.TTL,
		TableSize:    s.Consistency.TableSize,
		TableExpiry:  s.Consistency.TableExpiry,
		PushEachPath: s.Consistency.Push == scenario.PushPath,
		Popular: func(subject ndn.Name) bool {
			rank, ok := o.object(subject)
			return ok && rank < s.Consistency.Renew
		},
	}
	var err error
	o.core, err = origin.New(origin.Config{Prefix: o.Prefix, Scheme: s.Consistency.Scheme, Settings: settings}, (*catalog)(o), pool)
	return o, err
}

// Receive handles a packet, which it borrows.
func (o *Origin) Receive(now time.Duration, face ndn.FaceID, p *ndn.Packet, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.Receive(now, face, p, out)
	o.countSent(out.Sends[first:])
}

// Deadline is when Tick is next needed, or ndn.Never.
func (o *Origin) Deadline() time.Duration { return min(o.core.Deadline(), o.nextUpdate.Deadline()) }

// Tick writes the updates that have come due.
func (o *Origin) Tick(now time.Duration, out *ndn.Outbox) {
	first := len(out.Sends)
	o.core.Tick(now, out)
	for h := o.nextUpdate.Due(now); h != 0; h = o.nextUpdate.Due(now) {
		w := o.watched.At(h)
		version, next := o.versionAt(now, w.object)
		o.nextUpdate.Set(h, next)
		w.unfinished++
		o.lastWrite++
		o.writes[o.lastWrite] = write{h, version, now}
		o.heads[0] = o.newHead(o.watched.Name(h), version)
		o.core.Write(now, consistency.Write{ID: o.lastWrite, Heads: o.heads[:]}, out)
		o.heads[0].Release()
	}
	o.countSent(out.Sends[first:])
}

func (o *Origin) countSent(sends []ndn.Send) {
	if o.cast.counting {
		for i := range sends {
			o.cast.Tally.OriginSent(&sends[i].Packet)
		}
	}
}

// versionAt returns the version of an object's latest update, and when the next is due.
func (o *Origin) versionAt(now time.Duration, object int) (version uint64, next time.Duration) {
	const initial = 1
	if o.updates == nil {
		return initial, ndn.Never
	}
	last, next := o.updates.At(object, now)
	if last < 0 {
		return initial, next
	}
	return initial + 1 + uint64(last/time.Microsecond), next
}

// completed returns the version of an object's last completed write.
func (o *Origin) completed(now time.Duration, subject ndn.Name, object int) uint64 {
	if o.watched.Len() > 0 {
		if h := o.watched.Find(subject, subject.Hash()); h != 0 {
			return o.watched.At(h).version
		}
	}
	version, _ := o.versionAt(now, object)
	return version
}

func (o *Origin) newHead(subject ndn.Name, version uint64) *ndn.Message {
	o.name = append(o.name[:0], subject...).AppendHead(version)
	return o.pool.NewData(o.name, ndn.DataOptions{Freshness: o.core.HeadFreshness(), Size: o.catalog.Size})
}

func (o *Origin) unwatchIfIdle(h slab.Handle) {
	if w := o.watched.At(h); !w.tracked && w.unfinished == 0 {
		o.nextUpdate.Stop(h)
		o.watched.Delete(h)
	}
}
