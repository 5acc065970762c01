package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// keyOf keeps a number as it is, so that a trace has the same keys in text and in binary.
func keyOf(text []byte) uint64 {
	if n, ok := parseDigits(text); ok && (text[0] != '0' || len(text) == 1) {
		return n
	}
	return xxhash.Sum64(text)
}

// parseDigits is strconv.ParseUint without the error, which allocates, and which every key that is a word would cause.
func parseDigits(text []byte) (n uint64, ok bool) {
	for _, c := range text {
		high, low := bits.Mul64(n, 10)
		var carry uint64
		if n, carry = bits.Add64(low, uint64(c-'0'), 0); c-'0' > 9 || high|carry != 0 {
			return 0, false
		}
	}
	return n, len(text) > 0
}

var (
	number = textfile.NewPattern(`^\+?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?$`)
	// doubtful is a thousand in some countries, and one in others.
	doubtful = textfile.NewPattern(`^[1-9]\d{0,2}[.,]\d{3}$`)

	errSize = errors.New("is not a whole number of bytes; write digits only")
	errTime = errors.New("is neither a number from 0 up nor a date such as 2024-01-31T23:59:59Z")
)

func isNumber(text string) bool { return number().MatchString(text) }

// parseOther reads the rarer forms of a number, such as 1.5e3.
func parseOther(text []byte) (value float64, ok bool) {
	value, err := strconv.ParseFloat(strings.Replace(string(text), ",", ".", 1), 64)
	return value, err == nil && number().Match(text)
}

func parseSize(text []byte) (int, error) {
	size, ok := parseDigits(text)
	if !ok {
		value, ok := parseOther(text)
		if !ok || value != math.Trunc(value) || doubtful().Match(text) {
			return 0, errSize
		}
		size = uint64(min(value, MaxSize+1))
	}
	if size > MaxSize {
		return 0, fmt.Errorf("is above the limit of %d bytes", MaxSize)
	}
	return int(size), nil
}

// parseTime reads decimals in integers: a float would lose the nanoseconds of a Unix time.
func parseTime(text []byte, unit time.Duration, separator byte) (time.Duration, error) {
	mark := bytes.IndexByte(text, '.')
	if mark < 0 && separator != ',' {
		mark = bytes.IndexByte(text, ',')
	}
	wholeText, fractionText := text, []byte("0")
	if mark >= 0 {
		wholeText, fractionText = text[:mark], text[mark+1:]
	}
	whole, wholeOK := parseDigits(wholeText)
	fraction, fractionOK := parseDigits(fractionText)
	if !wholeOK || !fractionOK {
		return parseOtherTime(text, unit, separator)
	}
	if whole >= uint64(math.MaxInt64/unit) {
		return 0, ErrTimeRange
	}
	part := math.Round(float64(fraction) * float64(unit) / math.Pow10(len(fractionText)))
	return time.Duration(whole)*unit + time.Duration(part), nil
}

var dateLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime, "2006-01-02 15:04:05Z07:00"}

func parseOtherTime(text []byte, unit time.Duration, separator byte) (time.Duration, error) {
	if bytes.IndexByte(text, ':') >= 0 {
		for _, layout := range dateLayouts {
			if date, err := time.Parse(layout, string(text)); err == nil && date.Year() >= 1970 && date.Year() < 2262 {
				return time.Duration(date.UnixNano()), nil
			}
		}
	}
	value, ok := parseOther(text)
	switch {
	case !ok, separator == ',' && doubtful().Match(text):
		return 0, errTime
	case value*float64(unit) >= math.MaxInt64:
		return 0, ErrTimeRange
	}
	return time.Duration(math.Round(value * float64(unit))), nil
}
