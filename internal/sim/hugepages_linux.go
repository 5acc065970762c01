package sim

import (
	"runtime"
	"sync"
	"syscall"
)

const (
	// Smaller networks have little to gain.
	minRoutersForHugePages = 1000
	hugeBytesPerRouter     = 128 << 10
	maxHugeBytes           = 1 << 30
)

var hugePages sync.Once

// preferHugePages asks Linux to back the heap of a large network with huge pages. Each event
// visits another router, so with small pages most of a run goes on translating addresses.
// Go has no setting for it, but advice on a block outlasts the block, and the heap reuses its
// addresses. The runtime may clear the block, so a run can take that much memory from its start.
func preferHugePages(routers int) {
	if routers < minRoutersForHugePages {
		return
	}
	hugePages.Do(func() {
		block := make([]byte, min(routers, maxHugeBytes/hugeBytesPerRouter)*hugeBytesPerRouter)
		_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) // a refusal only costs speed
		runtime.GC()
	})
}
