package client

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// maxSegments keeps every offset within an int64.
const maxSegments = math.MaxInt64 / ndn.MaxPacketSize

// Head is the answer to "which version is current?". Reads may share one, so it must not be changed.
type Head struct {
	Name    ndn.Name
	Version uint64
	// Missing is set if the object was deleted, or never written.
	Missing bool
	// Cached is set if a Freshet router answered from its store.
	Cached bool
	// MediaType is what the producer says the content is, unchecked, or "".
	MediaType string

	// first is segment 0. Every segment but the last is as long.
	first    []byte
	segments uint64
}

func newHead(name ndn.Name, p *ndn.Packet) (*Head, error) {
	h := &Head{Name: name, Version: p.Version, Cached: p.Flags.Has(ndn.FromCache), MediaType: string(p.MediaType())}
	if p.ContentType == ndn.ContentNack {
		h.Missing = true
		return h, nil
	}
	final, _ := p.FinalBlock()
	last, ok := segmentNumber(final)
	switch {
	case !ok:
		return nil, fmt.Errorf("%w: %v does not name its last segment", ErrMalformed, p.Name)
	case last >= maxSegments:
		return nil, fmt.Errorf("%w: %v names segment %d as its last", ErrMalformed, p.Name, last)
	case last > 0 && len(p.Content) == 0:
		return nil, fmt.Errorf("%w: %v is empty but not the last segment", ErrMalformed, p.Name)
	}
	h.first, h.segments = bytes.Clone(p.Content), last+1
	return h, nil
}

// IsEmpty reports whether the version has no bytes.
func (h *Head) IsEmpty() bool { return len(h.first) == 0 }

// checkSegment holds a later segment to the layout that offsets are worked out from.
func (h *Head) checkSegment(segment uint64, data *ndn.Message) error {
	size := len(data.Content)
	switch {
	case data.ContentType == ndn.ContentNack:
		return ErrGone
	case size > len(h.first), size < len(h.first) && segment < h.segments-1:
		return fmt.Errorf("%w: %v holds %d bytes, and segment 0 holds %d", ErrMalformed, data.Name, size, len(h.first))
	}
	return nil
}

func segmentNumber(c ndn.Component) (uint64, bool) {
	number, ok := ndn.ParseInteger(c.Value)
	return number, ok && c.Type == ndn.ComponentSegment
}

// ParseName reads the name of an object, such as /news/today.
func ParseName(uri string) (ndn.Name, error) {
	name, err := ndn.ParseName(uri)
	if err != nil {
		return nil, err
	}
	if len(name) == 0 {
		return nil, errors.New("an object's name needs a component, as in /news/today")
	}
	if len(name) > consistency.MaxSubjectSize {
		return nil, fmt.Errorf("an object's name may be at most %d bytes long, not %d", consistency.MaxSubjectSize, len(name))
	}
	switch _, last := name.Last(); last.Type {
	case ndn.ComponentVersion, ndn.ComponentSegment, ndn.ComponentImplicitDigest, ndn.ComponentParametersDigest:
		return nil, fmt.Errorf("%v names a version or a packet: give the object's name alone", name)
	}
	return name, nil
}
