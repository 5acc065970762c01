package topology

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

var ndnSIMOpening = textfile.NewPattern(`(?i)^router\s*(#.*)?\n.`)

// ndnSIMColumns follow a link's two ends. Bare numbers have ns-3's units.
var ndnSIMColumns = []attribute{
	{set: setBandwidth, unit: "bps"}, {set: setWeight}, {set: setDelay, unit: "s"}, {set: setQueue},
}

// readNDNSim reads the files of ndnSIM's AnnotatedTopologyReader: a section of
// `name comment y x`, and one of `a b bandwidth metric delay queue loss`.
func readNDNSim(b *builder, text string) error {
	var read func(*builder, []string) error
	sawLinks := false
	err := b.eachLine(text, func(line string) error {
		switch fields := words(line); {
		case read == nil:
			read = addNDNSimRouter
		case len(fields) == 1 && strings.EqualFold(fields[0], "link"):
			read, sawLinks = addNDNSimLink, true
		default:
			return read(b, fields)
		}
		return nil
	})
	if err == nil && !sawLinks {
		return errors.New("the file is cut short: it has no link section")
	}
	return err
}

// words splits a line of content at white space, up to a comment.
func words(line string) []string {
	fields := strings.Fields(line)
	if i := slices.IndexFunc(fields, func(f string) bool { return f[0] == '#' }); i > 0 {
		return fields[:i]
	}
	return fields
}

func addNDNSimRouter(b *builder, fields []string) error {
	n, err := b.declare(fields[0])
	if err != nil || len(fields) < 4 {
		return err
	}
	return b.graph.Nodes[n].place(coordinates, fields[3], coordinates, fields[2])
}

func addNDNSimLink(b *builder, fields []string) error {
	if len(fields) < 2 || len(fields) > 3+len(ndnSIMColumns) {
		return fmt.Errorf("%.60q is not `a b [bandwidth metric delay queue loss]`", strings.Join(fields, " "))
	}
	if err := b.requireDeclared(fields[:2]...); err != nil {
		return err
	}
	link := newLink()
	for i, text := range fields[2:] {
		var err error
		switch {
		case strings.HasPrefix(text, "ns3::"):
			err = setFromNS3Object(b, &link, text)
		case i == len(ndnSIMColumns):
			err = b.set(&link, attribute{set: setLoss}, text)
		default:
			err = b.set(&link, ndnSIMColumns[i], text)
		}
		if err != nil {
			return err
		}
	}
	return b.link(fields[0], fields[1], link)
}

// setFromNS3Object reads a queue or an error model, written `ns3::Class,Name=value,...`.
func setFromNS3Object(b *builder, l *Link, text string) error {
	settings := map[string]string{}
	for setting := range strings.SplitSeq(text, ",") {
		name, value, _ := strings.Cut(setting, "=")
		settings[name] = value
	}
	switch {
	case settings["MaxPackets"] != "":
		return setQueue(l, settings["MaxPackets"], "")
	case strings.HasSuffix(settings["MaxSize"], "p"):
		return setQueue(l, settings["MaxSize"], "")
	case settings["ErrorUnit"] == "ERROR_UNIT_PACKET" && settings["ErrorRate"] != "":
		return setLoss(l, settings["ErrorRate"], "")
	}
	b.remark("ignored queues and error models that do not count in packets")
	return nil
}
