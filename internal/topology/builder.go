package topology

import (
	"fmt"
	"strings"
	"time"
)

// builder makes a Graph of what a file lists, whatever the file's format, and
// keeps account of what it leaves out.
type builder struct {
	graph          Graph
	nodeByName     map[string]int
	linkByEnds     map[[2]int]int
	loops, repeats tally
}

// tally counts lines of one kind.
type tally struct{ count, firstLine int }

func (t *tally) add(line int) {
	if t.count++; t.count == 1 {
		t.firstLine = line
	}
}

func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("line %d", t.firstLine)
	}
	return fmt.Sprintf("line %d and %d more", t.firstLine, t.count-1)
}

func newBuilder() *builder {
	return &builder{nodeByName: map[string]int{}, linkByEnds: map[[2]int]int{}}
}

// node returns the index of the router so named, adding it if it is new.
func (b *builder) node(name string) (int, error) {
	name = strings.ReplaceAll(name, "\u00a0", " ") // a no-break space, pasted from a web page
	if n, ok := b.nodeByName[name]; ok {
		return n, nil
	}
	if len(name) > MaxNameLength {
		return 0, fmt.Errorf("the name %.40q... is longer than %d bytes", name, MaxNameLength)
	}
	if len(b.graph.Nodes) == MaxNodes {
		return 0, fmt.Errorf("more than %d routers", MaxNodes)
	}
	name = strings.Clone(name) // or the name would keep the whole file in memory
	b.nodeByName[name] = len(b.graph.Nodes)
	b.graph.Nodes = append(b.graph.Nodes, Node{Name: name})
	return len(b.graph.Nodes) - 1, nil
}

func (b *builder) link(line int, from, to string, delay time.Duration) error {
	x, err := b.node(from)
	if err != nil {
		return err
	}
	y, err := b.node(to)
	if err != nil {
		return err
	}
	ends := [2]int{min(x, y), max(x, y)}
	switch i, repeated := b.linkByEnds[ends]; {
	case x == y:
		b.loops.add(line)
	case repeated:
		b.repeats.add(line)
		if l := &b.graph.Links[i]; l.Delay == UnstatedDelay || delay != UnstatedDelay && delay < l.Delay {
			l.Delay = delay
		}
	case len(b.graph.Links) == MaxLinks:
		return fmt.Errorf("more than %d links", MaxLinks)
	default:
		b.linkByEnds[ends] = len(b.graph.Links)
		b.graph.Links = append(b.graph.Links, Link{A: x, B: y, Delay: delay})
	}
	return nil
}

func (b *builder) notes() []string {
	var notes []string
	if b.loops.count > 0 {
		notes = append(notes, fmt.Sprintf("dropped links from a router to itself (%v)", b.loops))
	}
	if b.repeats.count > 0 {
		notes = append(notes, fmt.Sprintf("merged repeated links, keeping the shortest stated delay (%v)", b.repeats))
	}
	var firsts []string
	for n, label := range b.graph.Components() {
		if n == label {
			firsts = append(firsts, b.graph.Nodes[n].Name)
		}
	}
	if len(firsts) > 1 {
		notes = append(notes, fmt.Sprintf("the network is in %d parts: no path joins %q and %q", len(firsts), firsts[0], firsts[1]))
	}
	return notes
}
