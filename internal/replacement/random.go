package replacement

import (
	"math/rand/v2"

	"github.com/freshet-ndn/freshet/internal/slab"
)

// random evicts any entry with equal chance (Belady, "A Study of Replacement
// Algorithms for a Virtual-Storage Computer", IBM Systems Journal, 1966).
type random struct {
	oblivious
	dice     *rand.Rand
	entries  []slab.Handle
	position []int32
}

// randomStream keeps evictions apart from whatever else is drawn from the same seed.
const randomStream = 0x6576696374

func newRandom(config Config) Policy {
	return &random{dice: rand.New(rand.NewPCG(config.Seed, randomStream))}
}

func (r *random) Insert(entry slab.Handle, _ *Item) {
	put(&r.position, entry, int32(len(r.entries)))
	r.entries = append(r.entries, entry)
}

func (r *random) Touch(slab.Handle) {}

func (r *random) Evict() slab.Handle {
	victim := r.entries[r.dice.IntN(len(r.entries))]
	r.Remove(victim)
	return victim
}

func (r *random) Remove(entry slab.Handle) {
	i, last := r.position[entry], len(r.entries)-1
	moved := r.entries[last]
	r.entries[i], r.position[moved] = moved, i
	r.entries = r.entries[:last]
}
