package workload

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// aliasTable draws among weighted outcomes in constant time (Vose, 1991). Each
// column is equally likely, and is split between its own outcome and one other.
type aliasTable []aliasColumn

type aliasColumn struct {
	keep  uint32 // the column's own share, out of 2³²
	other uint32
}

func newAliasTable(weights []float64) aliasTable {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	table := make(aliasTable, len(weights))
	height := make([]float64, len(weights))
	var short, tall []uint32
	for i, w := range weights {
		table[i].other = uint32(i)
		height[i] = w * float64(len(weights)) / total
		if height[i] < 1 {
			short = append(short, uint32(i))
		} else {
			tall = append(tall, uint32(i))
		}
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[len(short)-1], tall[len(tall)-1]
		short = short[:len(short)-1]
		table[s] = aliasColumn{keep: uint32(math.Ldexp(height[s], 32)), other: t}
		if height[t] -= 1 - height[s]; height[t] < 1 {
			short, tall = append(short, t), tall[:len(tall)-1]
		}
	}
	return table
}

func (t aliasTable) draw(r *rand.Rand) int {
	column, fraction := bits.Mul64(r.Uint64(), uint64(len(t)))
	if c := t[column]; uint32(fraction>>32) >= c.keep {
		return int(c.other)
	}
	return int(column)
}
