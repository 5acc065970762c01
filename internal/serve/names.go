package serve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

const (
	// metadata is the encoded component that ends an RDR subject.
	metadata = "\x20\x08metadata"

	// MaxNameSize bounds an object's encoded name.
	MaxNameSize = consistency.MaxSubjectSize - len(metadata)
	// MaxPrefixSize bounds an encoded prefix, which every signature repeats in its key's name.
	MaxPrefixSize = 128
)

// CheckPrefix reports why an origin cannot serve a prefix.
func CheckPrefix(prefix ndn.Name) error {
	if len(prefix) > MaxPrefixSize || prefix.Len() > nfdmgmt.MaxPrefixComponents {
		return fmt.Errorf("a prefix may have at most %d components, and %d bytes when encoded", nfdmgmt.MaxPrefixComponents, MaxPrefixSize)
	}
	return checkComponents(prefix)
}

func checkName(prefix, name ndn.Name) error {
	switch {
	case len(name) > MaxNameSize:
		return fmt.Errorf("a name may be at most %d bytes when encoded, not %d", MaxNameSize, len(name))
	case !name.HasPrefix(prefix):
		return fmt.Errorf("%v is not under this origin's prefix, %v", name, prefix)
	case len(name) == 0:
		return errors.New("a name needs at least one component")
	}
	return checkComponents(name)
}

// checkComponents refuses, anywhere in a name, the components that packets add to
// it. A stock cache could otherwise answer for /a with a packet of /a/v=1/b.
func checkComponents(name ndn.Name) error {
	for c := range name.Components() {
		switch alone := ndn.Name(nil).Append(c.Type, c.Value); {
		case c.Type == ndn.ComponentVersion, c.Type == ndn.ComponentSegment, string(alone) == metadata,
			c.Type == ndn.ComponentImplicitDigest, c.Type == ndn.ComponentParametersDigest:
			return fmt.Errorf("%v holds %s: versions, segments, digests and 32=metadata are for the origin to add", name, alone.String()[1:])
		}
	}
	return nil
}

// subject is one of the two names by which an object is read.
type subject struct {
	object     ndn.Name
	isMetadata bool
}

func subjectOf(name ndn.Name) subject {
	if len(name) > 0 {
		if rest, _ := name.Last(); string(name[len(rest):]) == metadata {
			return subject{rest, true}
		}
	}
	return subject{object: name}
}

// name returns a copy, which may be appended to.
func (s subject) name() ndn.Name {
	if s.isMetadata {
		return slices.Concat(s.object, ndn.Name(metadata))
	}
	return slices.Clone(s.object)
}
