package client

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// coherentFreshness is the most that a coherent object's packets carry.
const coherentFreshness = time.Millisecond

var metadataComponent = ndn.Name(nil).Append(ndn.ComponentKeyword, []byte("metadata"))

// followPointer reads other producers' objects. They, and caches of their packets,
// answer for a name with any segment or with RDR metadata, either of which only
// points to a version. It reports whether p was such an answer.
//
// A coherent object's packets are never followed: behind a stock forwarder, one
// may be of an old version that someone else asked for.
func (n *node) followPointer(now time.Duration, p *ndn.Packet, out *ndn.Outbox) bool {
	if p.Promise != ndn.Plain || p.Freshness <= coherentFreshness || p.Token.IsZero() {
		return false
	}
	name, version, ok := pointedTo(p.Message)
	s := n.subjects[string(name)]
	if !ok || s == nil || len(s.reads) == 0 || p.Token != s.token {
		return false
	}
	s.unanswered = max(s.unanswered-1, 0)
	if err := n.verify(p.Message); err != nil {
		s.finish(nil, err)
	} else if s.pinned == nil {
		s.pinned, s.due = slices.Clone(s.name).AppendHead(version), now
	}
	n.advance(now, s, out)
	return true
}

// pointedTo returns the object and version that metadata, or a segment after the first, belongs to.
func pointedTo(data *ndn.Message) (name ndn.Name, version uint64, ok bool) {
	versioned, segment, ok := data.Name.CutNumber(ndn.ComponentSegment)
	if !ok {
		return nil, 0, false
	}
	if name, version, ok = versioned.CutNumber(ndn.ComponentVersion); !ok || len(name) == 0 {
		return nil, 0, false
	}
	object, _ := name.Last()
	if !name[len(object):].Equal(metadataComponent) {
		return name, version, segment > 0
	}
	typ, target, _, err := ndn.ReadElement(data.Content)
	if err != nil || typ != ndn.TypeName || !ndn.Name(target).HasPrefix(object) {
		return nil, 0, false
	}
	typ, value, rest, err := ndn.ReadElement(target[len(object):])
	version, ok = ndn.ParseInteger(value)
	return object, version, ok && err == nil && typ == ndn.ComponentVersion && len(rest) == 0
}
