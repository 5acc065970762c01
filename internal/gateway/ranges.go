package gateway

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// maxRanges bounds the parts of one response, each of which is a transfer of its own.
const maxRanges = 16

var rangeSpec = regexp.MustCompile(`^(\d*)-(\d*)$`)

// tidyRange returns a Range field that http.ServeContent answers as RFC 9110,
// section 14, lays down, or "" for one that is to be ignored.
func tidyRange(field string) string {
	unit, set, _ := strings.Cut(field, "=")
	if !strings.EqualFold(unit, "bytes") || strings.Count(set, ",") >= maxRanges {
		return ""
	}
	var specs []string
	for spec := range strings.SplitSeq(set, ",") {
		spec = strings.Trim(spec, " \t")
		switch ends := rangeSpec.FindStringSubmatch(spec); {
		case spec == "":
		case ends == nil, spec == "-":
			return ""
		case ends[1] == "" && saturate(ends[2]) == "0":
			specs = append(specs, strconv.FormatInt(math.MaxInt64, 10)+"-") // as unsatisfiable
		default:
			specs = append(specs, saturate(ends[1])+"-"+saturate(ends[2]))
		}
	}
	return "bytes=" + strings.Join(specs, ",")
}

// saturate makes digits fit an int64.
func saturate(digits string) string {
	if digits == "" {
		return ""
	}
	number, _ := strconv.ParseInt(digits, 10, 64) // out of range, it gives the largest
	return strconv.FormatInt(number, 10)
}
