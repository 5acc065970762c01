// Package yamlfile reads the YAML that users write: within limits, into a tree
// that remembers where each value stood, so that an error can point at it.
package yamlfile

import "fmt"

// Kind is the shape of a Node.
type Kind int

// The kinds of Node.
const (
	Null Kind = iota
	Scalar
	List
	Mapping
)

// Node is a YAML value. Scalars stay text until a key gives them a type, so
// that routers may be called 007 or no.
type Node struct {
	Place   Place
	Kind    Kind
	Text    string  // of a Scalar
	Items   []*Node // of a List
	Entries []Entry // of a Mapping, in the file's order

	size int // nodes in all, with aliases expanded
}

// Entry is a key of a mapping, always a Scalar, and its value.
type Entry struct{ Key, Value *Node }

// String describes the node for an error message.
func (n *Node) String() string {
	return [...]string{Null: "nothing", Scalar: fmt.Sprintf("%.60q", n.Text), List: "a list", Mapping: "a mapping"}[n.Kind]
}
