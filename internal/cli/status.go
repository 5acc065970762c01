package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
)

// maxStatusSize is room for a status with every table at its default limit.
const maxStatusSize = 256 << 20

func newStatusCommand() *cobra.Command {
	var (
		f      readerFlags
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show a router's cache, faces, routes, leases and drops",
		Long:    "Show a router's cache, faces, routes, leases and drops.\n\nA router answers only on a local face: a Unix socket, or a connection on loopback.",
		Example: "  freshet status\n  freshet status --connect unix:///tmp/edge.sock --json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			status, err := f.readStatus(cmd)
			if err != nil {
				return err
			}
			if asJSON {
				encoder := json.NewEncoder(cmd.OutOrStdout())
				encoder.SetIndent("", "  ")
				return unlessPipeClosed(encoder.Encode(status))
			}
			return unlessPipeClosed(writeStatus(cmd.OutOrStdout(), status))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.connect, "connect", "", "ask the router at `URI` (default: $NDN_CLIENT_TRANSPORT, or this host's router)")
	flags.DurationVar(&f.timeout, "timeout", client.DefaultTimeout, "wait at most `DURATION` for each answer")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object, with every counter")
	return cmd
}

func (f *readerFlags) readStatus(cmd *cobra.Command) (status daemon.Status, err error) {
	c, name, err := f.open(cmd, daemon.StatusName)
	if err != nil {
		return status, err
	}
	defer c.Close()
	body, err := c.Get(cmd.Context(), name)
	if err != nil {
		return status, fmt.Errorf("%w\nOnly a Freshet router gives its status, and only on a local face", err)
	}
	defer body.Close()
	if err := json.NewDecoder(io.LimitReader(body, maxStatusSize)).Decode(&status); err != nil {
		return status, fmt.Errorf("cannot read the router's status: %w", err)
	}
	return status, nil
}

func writeStatus(w io.Writer, s daemon.Status) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	var text bytes.Buffer
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = printable(cell)
		}
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	cache := fmt.Sprintf("%d of %d packets, %d", s.Cache.Packets, s.Cache.MaxPackets, s.Cache.Bytes)
	if s.Cache.MaxBytes > 0 {
		cache += fmt.Sprint(" of ", s.Cache.MaxBytes)
	}
	row("router", fmt.Sprintf("%s, up %v", s.Name, time.Duration(s.UptimeS)*time.Second))
	row("cache", fmt.Sprintf("%s bytes; %d hits in %d look-ups", cache, s.Cache.Hits, s.Cache.Lookups))
	row("pending", fmt.Sprint(s.Pending))
	row("drops", listDrops(s.Drops))
	for _, uri := range s.Unreached {
		row("down", uri)
	}
	row()
	row("FACE", "SCOPE", "PEER")
	for _, f := range s.Faces {
		row(fmt.Sprint(f.ID), f.Scope, f.Remote)
	}
	row()
	row("ROUTE", "FACE", "COST")
	for _, r := range s.Routes {
		row(r.Prefix, fmt.Sprint(r.Face), fmt.Sprint(r.Cost))
	}
	row()
	row("LEASE", "FACE", "LEFT", "TERM", "HOLDERS")
	for _, l := range s.Leases {
		left := "lapsed"
		if l.LeftMS > 0 {
			left = fmt.Sprint(time.Duration(l.LeftMS) * time.Millisecond)
		}
		row(l.Prefix, fmt.Sprint(l.Face), left, fmt.Sprint(time.Duration(l.TermMS)*time.Millisecond), fmt.Sprint(l.Holders))
	}
	if _, err := text.WriteTo(table); err != nil {
		return err
	}
	return table.Flush()
}

func listDrops(drops map[string]uint64) string {
	var causes []string
	for _, cause := range slices.Sorted(maps.Keys(drops)) {
		if drops[cause] > 0 {
			causes = append(causes, fmt.Sprint(cause, " ", drops[cause]))
		}
	}
	if causes == nil {
		return "none"
	}
	return strings.Join(causes, ", ")
}

// printable escapes what a terminal would act on.
func printable(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
