// Package prefetch asks the processor to bring memory into its cache, and does not wait for it.
// A hint reads nothing and cannot fault, so any pointer will do, nil included.
package prefetch

import "unsafe"

// List gathers hints to be given together. Each may have to wait for its address to be translated,
// and those waits overlap only if no other work comes between. The zero value is empty.
type List struct {
	// spans is a ring. Should it overflow, hints are lost.
	spans [1 << 10]span
	size  uint
}

type span struct{ start, size uintptr }

func (l *List) add(start unsafe.Pointer, size uintptr) {
	l.spans[l.size%uint(len(l.spans))] = span{uintptr(start), size}
	l.size++
}

// Flush gives the hints, and empties the list.
func (l *List) Flush() {
	if l.size > 0 {
		hint(&l.spans[0], min(l.size, uint(len(l.spans))))
	}
	l.size = 0
}

// Value asks for all of *p.
func Value[T any](l *List, p *T) { l.add(unsafe.Pointer(p), unsafe.Sizeof(*p)) }

// Fields asks for two fields of one struct and all between them. Its caller should
// have compared the struct's pointer with nil, or the compiler's own check waits for it.
func Fields[A, B any](l *List, first *A, last *B) {
	l.add(unsafe.Pointer(first), uintptr(unsafe.Pointer(last))-uintptr(unsafe.Pointer(first))+unsafe.Sizeof(*last))
}

// Element asks for s[i], if that is within the slice's capacity.
func Element[T any](l *List, s []T, i int) {
	if uint(i) < uint(cap(s)) {
		l.add(unsafe.Pointer(&s[:cap(s)][i]), unsafe.Sizeof(s[0]))
	}
}

// Front asks for a slice's first n elements, or all if it has fewer.
func Front[T any](l *List, s []T, n int) {
	if len(s) > 0 {
		l.add(unsafe.Pointer(&s[0]), uintptr(min(n, len(s)))*unsafe.Sizeof(s[0]))
	}
}
