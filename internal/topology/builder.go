package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// builder makes a Graph of what a file lists, whatever the file's format, and
// keeps account of what it leaves out or assumes.
type builder struct {
	file       string
	line       int  // being read
	bothWays   bool // the format lists a link once from each end
	graph      Graph
	nodeByName map[string]int
	linkByEnds map[[2]int]int
	notes      []string
	remarks    []remark
}

// remark is a note on one or more lines.
type remark struct {
	text             string
	count, firstLine int
}

func (r remark) String() string {
	if r.count == 1 {
		return fmt.Sprintf("%s (line %d)", r.text, r.firstLine)
	}
	return fmt.Sprintf("%s (line %d and %d more)", r.text, r.firstLine, r.count-1)
}

func newBuilder(file string) *builder {
	return &builder{file: file, nodeByName: map[string]int{}, linkByEnds: map[[2]int]int{}}
}

func (b *builder) notef(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

// remark notes something done to the line being read. Its text is one of a fixed few.
func (b *builder) remark(text string) {
	if i := slices.IndexFunc(b.remarks, func(r remark) bool { return r.text == text }); i >= 0 {
		b.remarks[i].count++
		return
	}
	b.remarks = append(b.remarks, remark{text, 1, b.line})
}

// eachLine hands read the lines that are neither blank nor comments.
func (b *builder) eachLine(text string, read func(line string) error) error {
	for number, line := range textfile.ContentLines(text) {
		b.line = number
		if err := read(line); err != nil {
			return err
		}
	}
	return nil
}

// cleanName puts a name on one line, and drops what a terminal would act on. A
// no-break space, pasted from a web page, becomes a plain one.
func cleanName(name string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name))
}

// node returns the index of the router so named, adding it if it is new.
func (b *builder) node(name string) (int, error) {
	name = cleanName(name)
	switch n, known := b.nodeByName[name]; {
	case known:
		return n, nil
	case name == "":
		return 0, errNoName
	case len(name) > MaxNameLength:
		return 0, fmt.Errorf("the name %.40q... is longer than %d bytes", name, MaxNameLength)
	case len(b.graph.Nodes) == MaxNodes:
		return 0, errManyNodes
	}
	name = strings.Clone(name) // or the name would keep the whole file in memory
	b.nodeByName[name] = len(b.graph.Nodes)
	b.graph.Nodes = append(b.graph.Nodes, Node{Name: name})
	return len(b.graph.Nodes) - 1, nil
}

var (
	errNoName    = errors.New("a router's name is missing")
	errManyNodes = fmt.Errorf("more than %d routers", MaxNodes)
	errManyLinks = fmt.Errorf("more than %d links", MaxLinks)
)

// declare adds a router in a format that lists its routers before its links.
func (b *builder) declare(name string) (int, error) {
	if _, known := b.nodeByName[cleanName(name)]; known {
		b.remark("took routers of the same name as one")
	}
	return b.node(name)
}

// requireDeclared refuses a link to a router that such a format has not listed.
func (b *builder) requireDeclared(names ...string) error {
	for _, name := range names {
		if _, known := b.nodeByName[cleanName(name)]; !known {
			return fmt.Errorf("a link to %.60q, which is not among the routers", name)
		}
	}
	return nil
}

func newLink() Link { return Link{Delay: UnstatedDelay} }

// set gives l the value that a file states for a.
func (b *builder) set(l *Link, a attribute, text string) error {
	if a.set == nil || blank(text) {
		return nil
	}
	if a.assumed && unicode.IsDigit(rune(text[len(text)-1])) {
		b.remark("took bandwidths without a unit as " + a.unit)
	}
	return a.set(l, text, a.unit)
}

// link adds l between two routers, which it adds if they are new.
func (b *builder) link(from, to string, l Link) (err error) {
	if l.A, err = b.node(from); err != nil {
		return err
	}
	if l.B, err = b.node(to); err != nil {
		return err
	}
	ends := [2]int{min(l.A, l.B), max(l.A, l.B)}
	switch i, repeated := b.linkByEnds[ends]; {
	case l.A == l.B:
		b.remark("dropped links from a router to itself")
	case repeated:
		old := &b.graph.Links[i]
		l.A, l.B = old.A, old.B
		if !b.bothWays || l != *old {
			b.remark("merged repeated links, keeping the one that routing prefers")
			*old = merge(*old, l)
		}
	case len(b.graph.Links) == MaxLinks:
		return errManyLinks
	default:
		b.linkByEnds[ends] = len(b.graph.Links)
		b.graph.Links = append(b.graph.Links, l)
	}
	return nil
}

// merge picks the lighter, quicker or wider of two links, and takes from the
// other what that one leaves unstated.
func merge(x, y Link) Link {
	x, y = x.filledFrom(y), y.filledFrom(x)
	if cmp.Or(cmp.Compare(y.Weight, x.Weight), cmp.Compare(y.Delay, x.Delay), cmp.Compare(x.Bandwidth, y.Bandwidth)) < 0 {
		return y
	}
	return x
}

func (l Link) filledFrom(other Link) Link {
	l.fill(LinkDefaults{Delay: other.Delay, Bandwidth: other.Bandwidth, Queue: other.Queue, Loss: other.Loss})
	if !l.States(Weight) {
		l.Weight = other.Weight
	}
	l.Stated |= other.Stated
	return l
}

// finish completes the graph, and returns it with all that the user should hear.
func (b *builder) finish() (*Graph, []string) {
	g := b.graph
	for _, r := range b.remarks {
		b.notes = append(b.notes, r.String())
	}
	b.notes = slices.Concat(b.notes, g.completeWeights(), g.deriveDelays())
	var firsts []string
	for n, label := range g.Components() {
		if n == label {
			firsts = append(firsts, g.Nodes[n].Name)
		}
	}
	if len(firsts) > 1 {
		b.notef("the network is in %d parts: no path joins %q and %q", len(firsts), firsts[0], firsts[1])
	}
	for i, note := range b.notes {
		b.notes[i] = b.file + ": " + note
	}
	return &g, b.notes
}

func (g *Graph) completeWeights() (notes []string) {
	unstated := g.count(func(l *Link) bool { return !l.States(Weight) })
	if unstated == len(g.Links) {
		return nil
	}
	for i := range g.Links {
		if l := &g.Links[i]; !l.States(Weight) {
			l.Weight = 1
		}
	}
	note := "routes follow the stated weights, then delay"
	if unstated > 0 {
		note += fmt.Sprintf("; links that state none weigh 1 (%d of %d)", unstated, len(g.Links))
	}
	return []string{note}
}
