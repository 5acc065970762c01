package client

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// transfer fetches a run of one version's segments. They never change, so they
// are matched by name alone, and one packet serves every transfer that wants it.
type transfer struct {
	head   *Head
	prefix ndn.Name // name and version
	window *window
	// err stops the transfer. Segments that are ready may still be taken.
	err error
	// news tells the reader that a segment is ready or err is set.
	news chan struct{}
}

func newTransfer(head *Head, first, end uint64) *transfer {
	return &transfer{
		head:   head,
		prefix: slices.Clone(head.Name).AppendNumber(ndn.ComponentVersion, head.Version),
		window: newWindow(first, end),
		news:   make(chan struct{}, 1),
	}
}

func (t *transfer) wants(segment uint64) bool { return t.err == nil && t.window.wants(segment) }

func (t *transfer) fail(err error) {
	if t.err == nil {
		t.err = err
		t.notify()
	}
}

func (t *transfer) notify() {
	select {
	case t.news <- struct{}{}:
	default:
	}
}

func (n *node) startTransfer(now time.Duration, t *transfer, out *ndn.Outbox) {
	n.transfers[string(t.prefix)] = append(n.transfers[string(t.prefix)], t)
	n.pump(now, t, out)
}

// resumeTransfer starts afresh from the first segment not taken, as the path may have changed.
func (n *node) resumeTransfer(now time.Duration, t *transfer, out *ndn.Outbox) {
	if IsOutage(t.err) {
		t.window, t.err = newWindow(t.window.taken, t.window.end), nil
		n.pump(now, t, out)
	}
}

func (n *node) stopTransfer(t *transfer) {
	t.err = ErrClosed
	key := string(t.prefix)
	n.transfers[key] = slices.DeleteFunc(n.transfers[key], func(other *transfer) bool { return other == t })
	if len(n.transfers[key]) == 0 {
		delete(n.transfers, key)
	}
}

// pump sends what a transfer's window allows.
func (n *node) pump(now time.Duration, t *transfer, out *ndn.Outbox) {
	if n.face == 0 {
		t.fail(ErrNotConnected)
	}
	if t.err != nil {
		return
	}
	t.window.expire(now)
	for segment, ok := t.window.next(now); ok; segment, ok = t.window.next(now) {
		n.name = append(n.name[:0], t.prefix...).AppendNumber(ndn.ComponentSegment, segment)
		n.send(n.name, ndn.InterestOptions{}, out)
	}
	n.wakeBy(t.window.deadline)
}

// transfersOf returns the transfers of the version that a segment's name belongs to.
func (n *node) transfersOf(name ndn.Name) ([]*transfer, uint64) {
	if prefix, segment, ok := name.CutNumber(ndn.ComponentSegment); ok {
		return n.transfers[string(prefix)], segment
	}
	return nil, 0
}

func (n *node) onSegment(now time.Duration, p *ndn.Packet, out *ndn.Outbox) {
	transfers, segment := n.transfersOf(p.Name)
	if !slices.ContainsFunc(transfers, func(t *transfer) bool { return t.wants(segment) }) {
		return
	}
	content, untrusted := bytes.Clone(p.Content), n.verify(p.Message)
	for _, t := range transfers {
		if !t.wants(segment) {
			continue
		}
		if err := cmp.Or(untrusted, t.head.checkSegment(segment, p.Message)); err != nil {
			t.fail(err)
			continue
		}
		if t.window.receive(now, segment, content); t.window.ready() {
			t.notify()
		}
		n.pump(now, t, out)
	}
}

func (n *node) onSegmentNack(now time.Duration, p *ndn.Packet) {
	transfers, segment := n.transfersOf(p.Name)
	for _, t := range transfers {
		switch {
		case !t.wants(segment):
		case isPassing(p.Nack):
			t.window.congested(now, segment)
			n.wakeBy(t.window.deadline)
		default:
			t.fail(ErrNoRoute)
		}
	}
}
