package replacement

import "github.com/freshet-ndn/freshet/internal/slab"

// lru evicts the entry read least recently.
type lru struct{ fifo }

func newLRU(Config) Policy { return &lru{} }

func (l *lru) Touch(entry slab.Handle) { l.queue.Renew(entry) }
