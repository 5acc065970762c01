package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// maxGeometric bounds a geometric range, whose exact values grow longer with each step.
const maxGeometric = 200

const rangeForms = "`50..150 step 25`, `1s..5s step 500ms` or `10..10000 times 10`"

const rangeTerm = `(\d{1,30}(?:\.\d{1,30})?(?:e[-+]?\d{1,2})?|\.\d{1,30}) ?([\pL%]*?)`

var (
	rangeStart   = textfile.NewPattern(`^\.?\d[^/\\]*\.\.[^/\\]*$`)
	rangePattern = textfile.NewPattern(`(?i)^` + rangeTerm + ` *\.\. *` + rangeTerm + `(?: +(step|times) +` + rangeTerm + `)?$`)
)

// unit is a multiple of the smallest of its kind.
type unit struct {
	kind string
	size int64
}

// rangeUnits are those that one range may mix.
var rangeUnits = map[string]unit{
	"us": {"time", 1}, "µs": {"time", 1}, "ms": {"time", 1e3}, "s": {"time", 1e6}, "m": {"time", 60e6}, "h": {"time", 3600e6},
	"b": {"bytes", 1}, "kb": {"bytes", 1e3}, "mb": {"bytes", 1e6}, "gb": {"bytes", 1e9}, "tb": {"bytes", 1e12},
	"kib": {"bytes", 1 << 10}, "mib": {"bytes", 1 << 20}, "gib": {"bytes", 1 << 30}, "tib": {"bytes", 1 << 40},
	"kbps": {"rate", 1}, "mbps": {"rate", 1e3}, "gbps": {"rate", 1e6}, "tbps": {"rate", 1e9},
}

// term is a number in a range. It is a fraction, so that three steps of 0.1 make 0.3.
type term struct {
	number *big.Rat
	unit   string
}

func newTerm(number, unit string) *term {
	n, _ := new(big.Rat).SetString(number) // rangeTerm matches only numbers
	return &term{n, unit}
}

func isRange(n *yamlfile.Node) bool {
	return n.Kind == yamlfile.Scalar && rangeStart().MatchString(n.Text)
}

// expandRange lists the values from a range's start to its end, which is included if a step lands on it.
func expandRange(text string) ([]string, error) {
	m := rangePattern().FindStringSubmatch(text)
	if m == nil {
		return nil, errors.New("expected a range such as " + rangeForms)
	}
	from, to, step := newTerm(m[1], m[2]), newTerm(m[3], m[4]), newTerm(cmp.Or(m[6], "1"), m[7])
	alike, next, limit := []*term{from, to, step}, (*big.Rat).Add, MaxPoints
	switch word := strings.ToLower(m[5]); {
	case word == "" && (from.unit+to.unit != "" || !from.number.IsInt() || !to.number.IsInt()):
		return nil, errors.New("it needs a step, as in " + rangeForms)
	case word == "step" && step.number.Sign() == 0:
		return nil, errors.New("its step must be above 0")
	case word == "times" && (step.unit != "" || step.number.Cmp(big.NewRat(1, 1)) <= 0 || from.number.Sign() == 0):
		return nil, errors.New("its start must be above 0, and its factor a plain number above 1")
	case word == "times":
		alike, next, limit = alike[:2], (*big.Rat).Mul, maxGeometric
	}
	if err := toOneUnit(alike); err != nil {
		return nil, err
	}
	if from.number.Cmp(to.number) > 0 {
		return nil, errors.New("it ends before it starts")
	}
	var values []string
	for n := from.number; n.Cmp(to.number) <= 0; next(n, n, step.number) {
		if len(values) == limit {
			return nil, fmt.Errorf("it has more than %d values", limit)
		}
		decimals, _ := n.FloatPrec()
		values = append(values, n.FloatString(decimals)+from.unit)
	}
	return values, nil
}

// toOneUnit gives the terms the smallest unit among them.
func toOneUnit(terms []*term) error {
	unitOf := func(t *term) unit { return rangeUnits[strings.ToLower(t.unit)] }
	smallest := *terms[0]
	for _, t := range terms {
		if u := unitOf(t); t.unit != smallest.unit && (u.kind == "" || u.kind != unitOf(&smallest).kind) {
			return errors.New("its numbers must all have units of one kind, or all have none")
		} else if u.size < unitOf(&smallest).size {
			smallest = *t
		}
	}
	for _, t := range terms {
		if t.unit != smallest.unit {
			t.number.Mul(t.number, big.NewRat(unitOf(t).size, unitOf(&smallest).size))
			t.unit = smallest.unit
		}
	}
	return nil
}
