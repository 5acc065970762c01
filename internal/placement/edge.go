package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// edge uses only the first cache that an Interest meets.
type edge struct{ counting }

func newEdge(n node) Strategy { return &edge{counting{node: n}} }

func (*edge) Arrive(_ time.Duration, interest *ndn.Packet) Course {
	return Course{Bypass: interest.Trail.Caches > 0}
}
