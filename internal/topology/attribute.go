package topology

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// attribute is a property of links, as one file writes it.
type attribute struct {
	set     func(l *Link, text, unit string) error // nil for what is no property
	unit    string                                 // of a bare number
	assumed bool                                   // the unit is a guess, of which the user should hear
}

var delayInMs = attribute{set: setDelay, unit: "ms"}

// attributes lists the names that files give to properties. A unit may follow one.
var attributes = []struct {
	names textfile.Pattern
	of    quantity
	attribute
}{
	{named(`speedraw`), bandwidths, attribute{set: setBandwidth, unit: "bps"}},
	{named(`delay|latency`), delays, delayInMs},
	{named(`bandwidth|bw|capacity|datarate`), bandwidths, attribute{set: setBandwidth, unit: "Mbps", assumed: true}},
	{named(`weight|metric|cost`), weights, attribute{set: setWeight}},
	{named(`(?:max)?(?:queue|buffer)(?:size|length)?|maxpackets`), queues, attribute{set: setQueue}},
	{named(`(?:packet)?loss(?:rate)?`), losses, attribute{set: setLoss}},
}

func named(names string) textfile.Pattern {
	return textfile.NewPattern(`(?i)^(?:link)?(?:` + names + `)(?:in)?(.*)$`)
}

var punctuation = textfile.NewPattern(`[^\pL\pN%/]`)

// attributeNamed recognises a name such as "weight", "Delay (us)" or "bandwidth_gbps".
func attributeNamed(name string) attribute {
	name = punctuation().ReplaceAllString(name, "")
	for _, a := range attributes {
		switch match := a.names().FindStringSubmatch(name); {
		case match == nil:
		case match[1] == "":
			return a.attribute
		case a.of.scale(strings.TrimPrefix(match[1], "/")) > 0:
			return attribute{set: a.set, unit: strings.TrimPrefix(match[1], "/")}
		}
	}
	return attribute{}
}

// in returns the attribute with the unit that a file declares for it, if it does.
func (a attribute) in(unit string) attribute {
	return attribute{set: a.set, unit: cmp.Or(unit, a.unit), assumed: a.assumed && unit == ""}
}

func setDelay(l *Link, text, unit string) (err error) {
	l.Delay, err = parseDelay(text, unit)
	return err
}

func setBandwidth(l *Link, text, unit string) (err error) {
	l.Stated |= Bandwidth
	if strings.EqualFold(text, "unlimited") {
		l.Bandwidth = 0
		return nil
	}
	if l.Bandwidth, err = bandwidths.parse(text, unit); l.Bandwidth > 0 && l.Bandwidth < 1 {
		return fmt.Errorf("the bandwidth %.40q is less than a bit a second", text)
	}
	return err
}

func setQueue(l *Link, text, unit string) error {
	packets, err := queues.parse(text, unit)
	if packets != math.Trunc(packets) {
		return fmt.Errorf("the queue %.40q is not a whole number of packets", text)
	}
	l.Queue, l.Stated = int(packets), l.Stated|Queue
	return err
}

func setLoss(l *Link, text, unit string) (err error) {
	l.Stated |= Loss
	l.Loss, err = losses.parse(text, unit)
	return err
}

func setWeight(l *Link, text, unit string) (err error) {
	l.Stated |= Weight
	l.Weight, err = weights.parse(text, unit)
	return err
}

// blank reports whether text is one of the ways of stating nothing.
func blank(text string) bool { return text == "" || text == "NA" || text == "None" }
