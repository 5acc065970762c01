package actors

import (
	"math"
	"strconv"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Prefix is the name of a scenario's i-th origin: /origin0, /origin1 and so on.
// Its objects are /origin0/0, /origin0/1, ..., numbered by their first rank over all origins, or by a trace's keys.
func Prefix(i int) ndn.Name {
	return ndn.Name(nil).Append(ndn.ComponentGeneric, strconv.AppendInt([]byte("origin"), int64(i), 10))
}

// appendName appends an object's name.
func (o *Origin) appendName(dst ndn.Name, object uint64) ndn.Name {
	var digits [20]byte
	return append(dst, o.Prefix...).Append(ndn.ComponentGeneric, strconv.AppendUint(digits[:0], object, 10))
}

// object undoes appendName for a name under the origin's prefix. It reports false for any other name.
func (o *Origin) object(name ndn.Name) (uint64, bool) {
	if len(name) == len(o.Prefix) {
		return 0, false
	}
	last, rest := name[len(o.Prefix):].First()
	digits := last.Value
	if len(rest) > 0 || last.Type != ndn.ComponentGeneric || len(digits) == 0 || digits[0] == '0' && len(digits) > 1 {
		return 0, false
	}
	var object uint64
	for _, digit := range digits {
		value := uint64(digit - '0')
		if value > 9 || object > (math.MaxUint64-value)/10 {
			return 0, false
		}
		object = 10*object + value
	}
	return object, object <= o.cast.lastObject && o.cast.originOf(object) == o
}
