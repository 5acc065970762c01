package serve

import (
	"container/list"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// progress knows which stored versions may be seen. The store runs ahead of it:
// a version is stored, then begun, then complete.
type progress struct {
	// begun is the highest version handed to the core.
	begun uint64
	// unfinished holds each *write that is begun and not complete, in version order.
	unfinished list.List
	byVersion  map[uint64]*list.Element
	byName     map[string][]uint64
}

func newProgress(stored uint64) *progress {
	return &progress{begun: stored, byVersion: map[uint64]*list.Element{}, byName: map[string][]uint64{}}
}

// begin takes writes in version order.
func (p *progress) begin(w *write) {
	name := string(w.object.Name)
	p.begun = w.object.Version
	p.byVersion[p.begun] = p.unfinished.PushBack(w)
	p.byName[name] = append(p.byName[name], p.begun)
}

// complete takes each name's writes in the order they began.
func (p *progress) complete(version uint64) *write {
	w := p.unfinished.Remove(p.byVersion[version]).(*write)
	delete(p.byVersion, version)
	name := string(w.object.Name)
	if p.byName[name] = p.byName[name][1:]; len(p.byName[name]) == 0 {
		delete(p.byName, name)
	}
	return w
}

// limit is the highest version of a name that may be seen.
func (p *progress) limit(name ndn.Name) uint64 {
	if versions := p.byName[string(name)]; len(versions) > 0 {
		return versions[0] - 1
	}
	return p.begun
}

// settled is the version up to which every write is complete.
func (p *progress) settled() uint64 {
	if oldest := p.unfinished.Front(); oldest != nil {
		return oldest.Value.(*write).object.Version - 1
	}
	return p.begun
}
