package placement

import (
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// moveDown is copyDown, but a cache that answers gives its copy up if there is a cache below to take it.
type moveDown struct{ copyDown }

func newMoveDown(n node) Strategy { return &moveDown{copyDown{counting{node: n}}} }

func (*moveDown) Hit(asked ndn.Trail) (ndn.Trail, bool) { return ndn.Trail{}, asked.Caches > 0 }
