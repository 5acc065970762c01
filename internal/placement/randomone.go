package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// randomOne leaves one copy, in any cache below the one that answered with equal chance.
type randomOne struct{ counting }

func newRandomOne(n node) Strategy { return &randomOne{counting{node: n}} }

// Pass draws between this cache and those below it, the ones above having declined.
func (r *randomOne) Pass(_ time.Duration, asked Request, answer ndn.Trail) (ndn.Trail, bool) {
	return r.keepOnce(answer, r.random.IntN(int(asked.Caches)+1) == 0)
}
