package sim

import (
	"runtime"
	"sync"
	"syscall"
)

const (
	// Smaller networks have little to gain.
	minRoutersForHugePages = 1000
	routersPerBlock        = 64
	hugeBlockSize          = 16 << 20
	maxHugeBlocks          = 192
)

var hugePages sync.Once

// preferHugePages asks Linux to back the heap of a large network with huge pages. Each event
// visits another router, so with small pages a quarter of a run goes on translating addresses.
// Go has no setting for it, but advice on a block outlasts the block, and the heap reuses its
// addresses. Blocks that the heap has not used before are never touched, and so take no memory.
func preferHugePages(routers int) {
	if routers < minRoutersForHugePages {
		return
	}
	hugePages.Do(func() {
		blocks := make([][]byte, min(routers/routersPerBlock, maxHugeBlocks))
		for i := range blocks {
			blocks[i] = make([]byte, hugeBlockSize)
		}
		for _, block := range blocks {
			_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) // a refusal only costs speed
		}
		runtime.GC()
	})
}
