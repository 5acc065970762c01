package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// A trace shows at most this many lines from its start, and as many from its end.
const traceEnds = 16

// Explain plays a seed again, and says what is wrong with its history: the
// cause, the operations at fault, the faults and the packets about that name.
func (c *Checker) Explain(seed uint64) string {
	first := newTrial(&c.fixed, seed)
	first.play()
	v := c.judge.decide(first)
	if v.object == nil {
		return cmp.Or(v.cause, "nothing is wrong") + "\n"
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s %s\n", v.object.name, v.cause)
	if len(v.culprits) == 0 {
		return text.String()
	}
	if len(v.culprits) > 1 {
		v.culprits = c.judge.shrink(v.culprits)
	}
	slices.SortStableFunc(v.culprits, func(a, b operation) int { return cmp.Compare(a.begun, b.begun) })

	t := newTrial(&c.fixed, seed)
	trace := newTrace(v)
	t.tracing = true
	t.OnSend = func(from, to *sim.Host, p *ndn.Packet) { trace.add(t.Now(), from, to, p) }
	t.play()

	fmt.Fprintf(&text, "  network, with a lease of %v:\n    %s\n  operations:\n", t.lease, t.describeLinks())
	for _, op := range v.culprits {
		fmt.Fprintf(&text, "    %s  %s\n", interval(op.begun, op.ended), v.object.describe(op))
	}
	text.WriteString("  faults:\n")
	for _, f := range t.faults {
		if f.from <= trace.until && f.until >= trace.from-3*t.term {
			fmt.Fprintf(&text, "    %s  %s\n", interval(f.from, f.until), f.what)
		}
	}
	text.WriteString("  packets sent:\n")
	for _, line := range trace.lines() {
		fmt.Fprintf(&text, "    %s\n", line)
	}
	return text.String()
}

func (t *trial) describeLinks() string {
	var links []string
	for _, l := range slices.Concat(t.links, t.clientLinks) {
		p := t.Port(l.down, l.up)
		links = append(links, p.Host.Name+"–"+p.Peer.Host.Name)
	}
	return strings.Join(links, " ")
}

func seconds(t time.Duration) string {
	if t == unending {
		return fmt.Sprintf("%13s", "never")
	}
	return fmt.Sprintf("%3d.%09d", t/time.Second, t%time.Second)
}

func interval(from, until time.Duration) string { return seconds(from) + " to " + seconds(until) }

func (o *object) describe(op operation) string {
	for _, w := range o.writes {
		if w.operation() == op && w.Deletes {
			return fmt.Sprintf("rm, as v=%d", w.Version)
		}
	}
	if op.isWrite {
		return fmt.Sprintf("put v=%d", op.version)
	}
	r := o.reads[slices.IndexFunc(o.reads, func(r *read) bool { return r.operation() == op })]
	text := fmt.Sprintf("%s gets %s", r.client.Host.Name, r.Name)
	if r.isAnswered() {
		text += fmt.Sprintf(": v=%d", r.Version)
	}
	if r.Hit {
		text += ", from a cache"
	}
	return text
}

// trace keeps the ends of the list of packets that bear on a verdict: from its
// newest write on, the control packets about its name, and all about the name
// while one of its reads was open.
type trace struct {
	verdict
	from, until time.Duration
	head, tail  []string
	skipped     int
}

func newTrace(v verdict) *trace {
	t := &trace{verdict: v, from: v.culprits[0].begun}
	for _, op := range v.culprits {
		if op.isWrite {
			t.from = op.begun
		}
		if t.until = max(t.until, op.begun); op.ended != unending || len(v.culprits) == 1 {
			t.until = max(t.until, op.ended)
		}
	}
	return t
}

func (t *trace) add(now time.Duration, from, to *sim.Host, p *ndn.Packet) {
	reading := slices.ContainsFunc(t.culprits, func(op operation) bool { return !op.isWrite && op.begun <= now && now <= op.ended })
	control := p.Op != ndn.OpNone && t.from <= now && now <= t.until
	related := p.Name.HasPrefix(t.object.name) || p.Name.Equal(rig.Prefix)
	if !related || !reading && !control {
		return
	}
	line := fmt.Sprintf("%s  %s → %s  %s", seconds(now), from.Name, to.Name, describePacket(p))
	if len(t.head) < traceEnds {
		t.head = append(t.head, line)
	} else if t.tail = append(t.tail, line); len(t.tail) > traceEnds {
		t.tail, t.skipped = t.tail[1:], t.skipped+1
	}
}

func (t *trace) lines() []string {
	if t.skipped == 0 {
		return slices.Concat(t.head, t.tail)
	}
	return slices.Concat(t.head, []string{fmt.Sprintf("(%d more)", t.skipped)}, t.tail)
}

func describePacket(p *ndn.Packet) string {
	switch {
	case p.Op != ndn.OpNone:
		return fmt.Sprintf("%s %s", cmp.Or(opNames[p.Op], fmt.Sprint("control ", uint8(p.Op))), p.Name)
	case p.Nack != 0:
		return fmt.Sprintf("Nack %s, reason %d", p.Name, p.Nack)
	case p.Kind == ndn.Interest:
		return fmt.Sprint("Interest ", p.Name)
	case p.Kind == ndn.Signal:
		return fmt.Sprint("Signal ", p.Name)
	case p.Flags.Has(ndn.FromCache):
		return fmt.Sprintf("Data %s, from a cache", p.Name)
	}
	return fmt.Sprint("Data ", p.Name)
}

var opNames = map[ndn.Op]string{
	ndn.OpRegister: "register", ndn.OpWithdraw: "withdraw", ndn.OpPush: "push", ndn.OpRemove: "remove",
	ndn.OpAsk: "ask", ndn.OpGrant: "grant", ndn.OpAcknowledge: "acknowledge", ndn.OpCommit: "commit",
	ndn.OpAnnounce: "announce", ndn.OpReceipt: "receipt", ndn.OpDeleteRoute: "delete route", ndn.OpGetTrendiness: "GETT",
	ndn.OpReportTrendiness: "REPT", ndn.OpCopy: "copy", ndn.OpAddCopies: "add copies", ndn.OpDeleteCopy: "delete copy",
}
