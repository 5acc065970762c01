package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// copyDown leaves a copy in the first cache below the one that answered, so each
// read draws an object one step nearer (Laoutaris, Che and Stavrakakis, 2006).
type copyDown struct{ counting }

func newCopyDown(n node) Strategy { return &copyDown{counting{node: n}} }

func (c *copyDown) Pass(_ time.Duration, _ Request, answer ndn.Trail) (ndn.Trail, bool) {
	return c.keepOnce(answer, true)
}
