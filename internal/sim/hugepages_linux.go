package sim

import (
	"math"
	"os"
	"runtime"
	"strings"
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
// addresses. Blocks that the heap has not used before are never touched, and so are not resident.
func preferHugePages(routers int) {
	if routers < minRoutersForHugePages || untouchedMemoryCounts() {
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

// untouchedMemoryCounts reports whether the blocks could be refused, which Go does not survive.
// Clusters often limit a job's address space.
func untouchedMemoryCounts() bool {
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64 {
			return true
		}
	}
	const neverOvercommit = "2"
	mode, err := os.ReadFile("/proc/sys/vm/overcommit_memory")
	return err != nil || strings.TrimSpace(string(mode)) == neverOvercommit
}
