package topology

import (
	"errors"
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var (
	miniNDNOpening = textfile.NewPattern(`(?im)\A(;.*\n)*(\[\w+\].*\n(.*\n)*)?\[(nodes|stations|switches|links)\]`)
	miniNDNSection = textfile.NewPattern(`^\[(\w+)\]$`)
	miniNDNColon   = textfile.NewPattern(`\s*:\s*`)
)

// miniNDNSettings are those of Mininet's links. A delay needs its unit: tc takes a
// bare number as microseconds, and people as milliseconds.
var miniNDNSettings = map[string]attribute{
	"delay":          {set: setDelay},
	"bw":             {set: setBandwidth, unit: "Mbps"},
	"loss":           {set: setLoss, unit: "%"},
	"max_queue_size": {set: setQueue},
}

// readMiniNDN reads sections of `name: settings` and one of `a:b settings`.
func readMiniNDN(b *builder, text string) error {
	section, sawLinks := "", false
	err := b.eachLine(text, func(line string) error {
		line = strings.Join(words(line), " ")
		if match := miniNDNSection().FindStringSubmatch(line); match != nil {
			section = strings.ToLower(match[1])
			sawLinks = sawLinks || section == "links"
			return nil
		}
		switch {
		case line[0] == ';':
		case line[0] == '[':
			return fmt.Errorf("%.60q is not a section's heading, such as [links]", line)
		case section == "links":
			return addMiniNDNLink(b, line)
		case section == "switches" || section == "accesspoints":
			b.remark("took switches and access points as routers")
			fallthrough
		case section == "nodes" || section == "stations":
			name, _, _ := strings.Cut(strings.Fields(line)[0], ":")
			_, err := b.declare(name)
			return err
		default:
			b.remark("ignored sections other than nodes, switches and links")
		}
		return nil
	})
	if err == nil && !sawLinks && len(b.graph.Nodes) > 1 {
		return errors.New("the file is cut short: it has no [links] section")
	}
	return err
}

func addMiniNDNLink(b *builder, line string) error {
	fields := strings.Fields(miniNDNColon().ReplaceAllString(line, ":"))
	from, to, found := strings.Cut(fields[0], ":")
	if !found {
		return fmt.Errorf("%.60q is not a link such as `a:b delay=10ms`", line)
	}
	if err := b.requireDeclared(from, to); err != nil {
		return err
	}
	link := newLink()
	for _, setting := range fields[1:] {
		name, text, _ := strings.Cut(setting, "=")
		a, known := miniNDNSettings[strings.ToLower(name)]
		if text == "" {
			return fmt.Errorf("%.60q is not a setting such as delay=10ms", setting)
		} else if !known {
			b.remark("ignored link settings other than delay, bw, loss and max_queue_size")
		}
		if err := b.set(&link, a, text); err != nil {
			return err
		}
	}
	return b.link(from, to, link)
}
