//go:build amd64 || arm64

package prefetch

// hint takes one or more spans. It is in assembly, as Go has no other way to the instruction.
//
//go:noescape
func hint(spans *span, count uint)
