package workload

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var (
	// spacedThousands and the next two are numbers whose marks leave no doubt, once doubtful is ruled out.
	spacedThousands = textfile.NewPattern(`^[1-9]\d{0,2}([\pZ'’_]\d{3})+([.,]\d+)?$`)
	commaThousands  = textfile.NewPattern(`^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d+)?$`)
	pointThousands  = textfile.NewPattern(`^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	doubtful        = textfile.NewPattern(`^[1-9]\d{0,2}[.,]\d{3}$`)
	ungrouped       = textfile.NewPattern(`^(\d+(\.\d*|,\d+)?|[.,]\d+)([eE][-+]?\d+)?$`)
)

// numeral is a number as it was written.
type numeral struct {
	value float64
	// decimalMark is the point or comma that its writer evidently uses, or 0.
	decimalMark byte
	// doubtfulMark is that of 1,234 or 1.234, which value takes for a decimal one, or 0.
	doubtfulMark byte
}

// parseNumeral reads a number that is not negative, with or without thousands separators.
func parseNumeral(text string) (n numeral, err error) {
	digits := strings.TrimPrefix(text, "+")
	switch {
	case strings.Trim(digits, "0123456789") == "" && !strings.ContainsAny(digits, ".,"):
	case doubtful().MatchString(digits):
		n.doubtfulMark = digits[len(digits)-4]
	case commaThousands().MatchString(digits):
		digits, n.decimalMark = strings.ReplaceAll(digits, ",", ""), '.'
	case pointThousands().MatchString(digits):
		digits, n.decimalMark = strings.ReplaceAll(digits, ".", ""), ','
	case spacedThousands().MatchString(digits), ungrouped().MatchString(digits):
		digits = strings.Map(dropGrouping, digits)
		if i := strings.IndexAny(digits, ".,"); i >= 0 {
			n.decimalMark = digits[i]
		}
	default:
		digits = ""
	}
	if n.value, err = strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64); err != nil {
		return numeral{}, fmt.Errorf("%.40q is not a number from 0 up", text)
	}
	return n, nil
}

func dropGrouping(r rune) rune {
	if strings.ContainsRune("0123456789.,eE+-", r) {
		return r
	}
	return -1
}
