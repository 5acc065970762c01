package actors

import (
	"math"
	"strconv"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/workload"
)

const originStem = "origin"

// Prefix is the name of a scenario's i-th origin: /origin0, /origin1 and so on.
// Its objects are /origin0/0, /origin0/1, ..., numbered by their first rank over all origins, or by a trace's keys.
// A catalogue's directories stand between the prefix and that number.
func Prefix(i int) ndn.Name {
	return ndn.Name(nil).Append(ndn.ComponentGeneric, strconv.AppendInt([]byte(originStem), int64(i), 10))
}

// appendName appends an object's name.
func (o *Origin) appendName(dst ndn.Name, object uint64) ndn.Name {
	dst = append(dst, o.Prefix...)
	if o.cast.hierarchy.Depth > 0 {
		dst = o.appendDirectories(dst, object)
	}
	return appendDecimal(dst, object)
}

func (o *Origin) appendDirectories(dst ndn.Name, object uint64) ndn.Name {
	var path [workload.MaxDepth]uint64
	for _, directory := range o.cast.hierarchy.Directories(&path, object) {
		dst = appendDecimal(dst, directory)
	}
	return dst
}

// appendDecimal appends a component that spells a number.
func appendDecimal(dst ndn.Name, number uint64) ndn.Name {
	start := len(dst) + 2
	dst = strconv.AppendUint(append(dst, ndn.ComponentGeneric, 0), number, 10)
	dst[start-1] = byte(len(dst) - start)
	return dst
}

// appendPath appends an object's name as text.
func appendPath(dst []byte, h *workload.Hierarchy, object uint64) []byte {
	dst = strconv.AppendUint(append(dst, "/"+originStem...), object%h.Origins, 10)
	var path [workload.MaxDepth]uint64
	for _, directory := range h.Directories(&path, object) {
		dst = strconv.AppendUint(append(dst, '/'), directory, 10)
	}
	return strconv.AppendUint(append(dst, '/'), object, 10)
}

// object undoes appendName for a name under the origin's prefix. It reports false for any other name.
func (o *Origin) object(name ndn.Name) (uint64, bool) {
	if len(name) == len(o.Prefix) {
		return 0, false
	}
	directories, last := name[len(o.Prefix):].Last()
	digits := last.Value
	if last.Type != ndn.ComponentGeneric || len(digits) == 0 || digits[0] == '0' && len(digits) > 1 {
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
	if o.cast.hierarchy.Depth > 0 {
		o.directories = o.appendDirectories(o.directories[:0], object)
	}
	return object, o.directories.Equal(directories) && object <= o.cast.lastObject && o.cast.originOf(object) == o
}
