package check

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
)

// attempts is how often a read is sent before it is given up, while faults last.
const attempts = 4

// object is one name and its history.
type object struct {
	label  string
	name   ndn.Name
	reads  []*read
	writes []*write
	// newestSeen is the highest version that a read has returned as the current one.
	newestSeen uint64
}

type read struct {
	*rig.Read
	client *rig.Client
	// asked is the version asked for by name, or zero for the current one.
	asked   uint64
	givenUp bool
}

func (r *read) isAnswered() bool { return r.Version != 0 }

type write struct {
	*rig.Write
	// interrupted is set if the origin crashed first, which leaves the outcome unknown.
	interrupted bool
}

// begin schedules an operation.
func (t *trial) begin(at time.Duration, operation func()) {
	t.lastBegun = max(t.lastBegun, at)
	t.At(at, operation)
}

func (t *trial) planReads(o *object, count int, from, span time.Duration) {
	for range count {
		client := pick(t.dice, t.clients...)
		t.begin(from+t.times(span, 0, 1), func() { t.read(client, o, t.chance(0.1)) })
	}
}

// planWrite puts reads in flight around a write.
func (t *trial) planWrite(o *object, at time.Duration) {
	t.planReads(o, t.count(0, 6), max(0, at-t.roundTrip), 3*t.roundTrip)
	t.begin(at, func() { t.write(o) })
}

func (t *trial) write(o *object) {
	if t.origin.Host.IsCrashed() {
		t.refused++
		return
	}
	start := t.origin.Put
	if t.chance(0.15) {
		start = t.origin.Delete
	}
	t.open++
	o.writes = append(o.writes, &write{Write: start(o.label)})
}

func (t *trial) read(client *rig.Client, o *object, byVersion bool) {
	r := &read{client: client}
	if byVersion {
		r.asked = rig.InitialVersion
		if i := len(o.writes) - t.count(1, 3); i >= 0 {
			r.asked = o.writes[i].Version
		}
		r.Read = client.GetVersion(o.label, r.asked)
	} else {
		r.Read = client.Get(o.label)
	}
	t.open++
	o.reads = append(o.reads, r)
	t.watch(r, 1, max(2*t.roundTrip, t.times(t.term, 0.2, 0.8)))
}

// watch repeats a read that has no answer after a while. One that outlasts the faults is never given up.
func (t *trial) watch(r *read, sent int, patience time.Duration) {
	t.After(patience, func() {
		switch {
		case r.isAnswered():
			t.open--
		case sent >= attempts && t.Now() <= t.healed:
			t.open--
			r.givenUp = true
		default:
			r.client.Retransmit(r.Read)
			t.watch(r, sent+1, patience)
		}
	})
}

func (t *trial) onWriteDone(w *rig.Write) {
	t.open--
	t.probe(t.objectOf(w.Name))
}

func (t *trial) onAnswer(r *rig.Read) {
	if o := t.objectOf(r.Name); r.Version > o.newestSeen && len(r.Name) == len(o.name) {
		o.newestSeen = r.Version
		t.probe(o)
	}
}

// probe has every client read an object at the first instant at which its older
// versions are forbidden. If a stale copy can be had at all, it can be had then.
func (t *trial) probe(o *object) {
	t.begin(t.Now()+1, func() {
		for _, client := range t.clients {
			t.read(client, o, false)
		}
	})
}

func (t *trial) objectOf(name ndn.Name) *object {
	return t.objects[slices.IndexFunc(t.objects, func(o *object) bool { return name.HasPrefix(o.name) })]
}

// interruptWrites notes a crash of the origin.
func (t *trial) interruptWrites() {
	for _, o := range t.objects {
		for _, w := range o.writes {
			if !w.Done && !w.interrupted {
				w.interrupted = true
				t.open--
			}
		}
	}
}
