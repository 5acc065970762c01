package topology

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Rocketfuel (Spring, Mahajan and Wetherall, SIGCOMM 2002) has two formats.
var (
	cchOpening = textfile.NewPattern(`^(-\d+\s+=.*\n)*\d+\s+@.*\(\d+\)`)
	// A router is `uid @place [+] [bb] (degree) [&externals] -> <uid>... {-uid}... =name rN`.
	cchRouter   = textfile.NewPattern(`^(\d+)\s+@.*?->((?:\s*(?:<\d+>|\{-?\d+\}))*)\s*=.*\sr\d+$`)
	cchExternal = textfile.NewPattern(`^-\d+\s.*\sr\d+$`)

	// Its link lists have names such as San+Jose,+CA4062, whose commas separate nothing.
	intraOpening = textfile.NewPattern(`^(\S+\d\s+\S+\d\s+[\d.]+\n)*(\S+\d\s+)?\S+,\+\pL\S*\d\s`)
)

// readCCH reads a map of routers, which keep their numbers as names.
func readCCH(b *builder, text string) error {
	b.bothWays = true
	listed := map[string]bool{}
	err := b.eachLine(text, func(line string) error {
		line = strings.TrimSpace(line)
		match := cchRouter().FindStringSubmatch(line)
		if cchExternal().MatchString(line) || match != nil && strings.Contains(match[2], "{") {
			b.remark("left out routers of other networks")
			if match == nil {
				return nil
			}
		} else if match == nil {
			return errors.New("the line is cut short, or is not `uid @place (degree) -> <uid>... =name rN`")
		}
		listed[match[1]] = true
		_, err := b.node(match[1])
		for _, neighbour := range strings.Split(match[2], "<")[1:] {
			if uid, _, _ := strings.Cut(neighbour, ">"); err == nil {
				err = b.link(match[1], uid, newLink())
			}
		}
		return err
	})
	if unlisted := len(b.graph.Nodes) - len(listed); unlisted > 0 {
		b.notef("added neighbours that have no line of their own (%d); the file may be cut short", unlisted)
	}
	return err
}

// readIntra reads `a b number` a line. Files of latencies and of weights look
// alike, so here alone the file's name has a say.
func readIntra(b *builder, text string) error {
	b.bothWays = true
	number := delayInMs
	if strings.Contains(strings.ToLower(filepath.Base(b.file)), "weight") {
		number = attribute{set: setWeight}
	} else {
		b.notef(`took the numbers as delays in ms, since the file's name does not say "weights"`)
	}
	return b.eachLine(text, func(line string) error {
		fields, link := strings.Fields(line), newLink()
		if len(fields) != 3 {
			return fmt.Errorf("%.60q is not `a b number`", line)
		}
		if err := b.set(&link, number, fields[2]); err != nil {
			return err
		}
		return b.link(fields[0], fields[1], link)
	})
}
