package trace

import (
	"fmt"
	"slices"
	"strings"
)

var wellKnownOps = [...]string{
	Read:   "read r get gets head",
	Write:  "write w set add replace cas append prepend incr decr put post patch update",
	Delete: "delete d del remove rm purge",
}

// maxNamedOps is how many unknown op values a note names.
const maxNamedOps = 8

// opWords classifies op values, and keeps count of those it does not know.
type opWords struct {
	known        map[string]Op
	unknown      []string
	unknownCount int64
	lowered      []byte
}

func newOpWords(options Options) (*opWords, error) {
	w := &opWords{known: map[string]Op{}}
	for op, words := range [...][]string{Read: options.ReadOps, Write: options.WriteOps, Delete: options.DeleteOps} {
		for _, word := range words {
			word = string(appendLower(nil, []byte(strings.TrimSpace(word))))
			if other, taken := w.known[word]; taken && other != Op(op) {
				return nil, fmt.Errorf("the op %q cannot be both a %s and a %s", word, other, Op(op))
			}
			w.known[word] = Op(op)
		}
	}
	for op, words := range wellKnownOps {
		for word := range strings.FieldsSeq(words) {
			if _, taken := w.known[word]; !taken {
				w.known[word] = Op(op)
			}
		}
	}
	return w, nil
}

// classify takes an unknown value for a read: a guess at a write would change results unseen.
func (w *opWords) classify(value []byte) Op {
	w.lowered = appendLower(w.lowered[:0], value)
	if op, known := w.known[string(w.lowered)]; known {
		return op
	}
	w.unknownCount++
	if len(w.unknown) <= maxNamedOps && !slices.ContainsFunc(w.unknown, func(seen string) bool { return seen == string(w.lowered) }) {
		w.unknown = append(w.unknown, string(w.lowered))
	}
	return Read
}

func appendLower(dst, text []byte) []byte {
	for _, c := range text {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		dst = append(dst, c)
	}
	return dst
}

func (w *opWords) notes() []string {
	if w.unknownCount == 0 {
		return nil
	}
	var values []string
	for _, value := range slices.Sorted(slices.Values(w.unknown[:min(len(w.unknown), maxNamedOps)])) {
		values = append(values, fmt.Sprintf("%.20q", value))
	}
	if len(w.unknown) > maxNamedOps {
		values = append(values, "others")
	}
	return []string{fmt.Sprintf("took %s with an unknown op (%s) for reads", count(w.unknownCount, "record"), strings.Join(values, ", "))}
}

// HasUnknownOps reports whether any op value so far was taken for a read for want of a meaning.
func (r *Reader) HasUnknownOps() bool {
	t, ok := r.decoder.(*table)
	return ok && t.ops.unknownCount > 0
}
