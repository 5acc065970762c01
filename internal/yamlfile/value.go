package yamlfile

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// A Decoder gives a scalar's text a type. Its error says what was expected, and
// leaves the place and the text to the caller.
type Decoder[T any] func(text string) (T, error)

// maxQuantityLength and a short exponent keep exact arithmetic cheap.
const maxQuantityLength = 100

var quantityPattern = textfile.NewPattern(`^([-+]?(?:\d[\d_]*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?) ?([A-Za-z/]*)$`)

// units gives each unit's factor, by its lower-case name.
type units map[string]int64

var (
	noUnits   = units{"": 1}
	byteUnits = units{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tb": 1e12, "tib": 1 << 40}
	rateUnits = units{
		"bps": 1, "kbps": 1e3, "mbps": 1e6, "gbps": 1e9, "tbps": 1e12,
		"bit/s": 1, "kbit/s": 1e3, "mbit/s": 1e6, "gbit/s": 1e9, "tbit/s": 1e12,
	}
)

// quantity reads a decimal number and its unit, exactly.
func quantity(text string, allowed units) (*big.Rat, bool) {
	match := quantityPattern().FindStringSubmatch(text)
	if match == nil || len(text) > maxQuantityLength {
		return nil, false
	}
	factor := allowed[strings.ToLower(match[2])]
	number, ok := new(big.Rat).SetString(strings.ReplaceAll(match[1], "_", ""))
	if !ok || factor == 0 {
		return nil, false
	}
	return number.Mul(number, big.NewRat(factor, 1)), true
}

func wholeWithin(r *big.Rat, low, high uint64) bool {
	return r.IsInt() && r.Num().IsUint64() && low <= r.Num().Uint64() && r.Num().Uint64() <= high
}

// Whole reads a whole number, such as 1000, 1_000 or 1e3. low is not negative.
func Whole[T int | int64 | uint64](low, high T) Decoder[T] {
	return func(text string) (T, error) {
		r, ok := quantity(text, noUnits)
		if !ok || !wholeWithin(r, uint64(low), uint64(high)) {
			return 0, fmt.Errorf("expected a whole number from %d to %d", low, high)
		}
		return T(r.Num().Uint64()), nil
	}
}

// Decimal reads a number that is not negative.
func Decimal(low, high float64) Decoder[float64] {
	return func(text string) (float64, error) {
		if r, ok := quantity(text, noUnits); ok {
			if f, _ := r.Float64(); r.Sign() >= 0 && low <= f && f <= high {
				return f, nil
			}
		}
		return 0, fmt.Errorf("expected a number from %s to %s", FormatDecimal(low), FormatDecimal(high))
	}
}

// FormatDecimal writes f exactly, with an exponent only if it is long without one.
func FormatDecimal(f float64) string {
	if text := strconv.FormatFloat(f, 'f', -1, 64); len(text) <= 20 {
		return text
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}

// Bytes reads a size of up to 1 GiB.
func Bytes(text string) (int, error) {
	r, ok := quantity(text, byteUnits)
	if !ok || !wholeWithin(r, 1, 1<<30) {
		return 0, errors.New("expected whole bytes from 1 to 1GiB, such as 1024, 4kB or 1KiB")
	}
	return int(r.Num().Int64()), nil
}

// Storage reads bytes, which must have their unit, up to a limit. A fraction of a byte is dropped.
func Storage(text string, limit int64) (int64, error) {
	if r, ok := quantity(text, byteUnits); ok && strings.HasSuffix(strings.ToLower(text), "b") && r.Sign() >= 0 {
		if bytes := new(big.Int).Quo(r.Num(), r.Denom()); bytes.IsInt64() && bytes.Int64() <= limit {
			return bytes.Int64(), nil
		}
	}
	return 0, fmt.Errorf("expected up to %d bytes with a unit, such as 10MB or 2GiB", limit)
}

// Bandwidth reads bits a second; unlimited is 0.
func Bandwidth(text string) (float64, error) {
	if strings.EqualFold(text, "unlimited") || text == "0" {
		return 0, nil
	}
	// MBps would be bytes, and eight times as much.
	if r, ok := quantity(text, rateUnits); ok && !strings.Contains(text, "Bps") {
		if f, _ := r.Float64(); 1e3 <= f && f <= 1e15 {
			return f, nil
		}
	}
	return 0, errors.New("expected unlimited, or bits a second from 1kbps to 1000Tbps, such as 100Mbps")
}

var spaceBeforeUnit = textfile.NewPattern(` (\pL)`)

// Duration reads a time with its unit.
func Duration(low, high time.Duration) Decoder[time.Duration] {
	short := func(d time.Duration) string { return strings.Replace(d.String(), "h0m0s", "h", 1) }
	return func(text string) (time.Duration, error) {
		// Only a space before a unit may go: "1 5s" is not 15s.
		d, err := time.ParseDuration(spaceBeforeUnit().ReplaceAllString(strings.ToLower(text), "$1"))
		if err != nil || d < low || d > high {
			return 0, fmt.Errorf("expected a duration from %s to %s, with a unit (us, ms, s, m or h)", short(low), short(high))
		}
		return d, nil
	}
}
