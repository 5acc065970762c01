package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/drawing"
	"github.com/freshet-ndn/freshet/internal/topology"
)

type topoFlags struct {
	json, routers bool
	svg           string
}

func newTopoCommand() *cobra.Command {
	var f topoFlags
	cmd := &cobra.Command{
		Use:   "topo FILE",
		Short: "Describe a topology, or draw it",
		Long: "Describe a topology. FILE is GraphML, GML, Rocketfuel, ndnSIM, Mini-NDN, an edge list or CSV,\n" +
			"plain or gzipped; a built-in name (" + strings.Join(topology.Builtins(), ", ") + "); or a generator:\n  " +
			strings.Join(topology.Generators(), "  "),
		Example: "  freshet topo geant --svg geant.svg\n" +
			"  freshet topo Cogentco.gml --routers\n" +
			"  freshet topo scale-free:1000 --json",
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object")
	cmd.Flags().BoolVar(&f.routers, "routers", false, "also list the routers, by the names that a scenario uses")
	cmd.Flags().StringVar(&f.svg, "svg", "", "draw it into this `FILE`")
	return cmd
}

func (f *topoFlags) run(cmd *cobra.Command, args []string) error {
	source, err := topology.Open(args[0])
	if errors.Is(err, fs.ErrNotExist) {
		return usagef("%w, and is no built-in topology (%s) or generator (%s)",
			err, strings.Join(topology.Builtins(), ", "), strings.Join(topology.Generators(), ", "))
	} else if err != nil {
		return usageError{err}
	}
	printNotes(cmd, source.Notes)
	if f.svg != "" {
		if err := drawTopology(args[0], source.Graph, f.svg); err != nil {
			return err
		}
	}
	summary := source.Summary()
	if !f.routers {
		summary.Routers = nil
	}
	if f.json {
		return writeIndentedJSON(cmd.OutOrStdout(), summary)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), topologyText(&summary))
	return err
}

func drawTopology(source string, g *topology.Graph, path string) error {
	if in, err := os.Stat(source); err == nil {
		if out, err := os.Stat(path); err == nil && os.SameFile(in, out) {
			return usagef("--svg %s would overwrite the topology", path)
		}
	}
	svg, err := drawing.SVG(g, filepath.Base(source))
	if err != nil {
		return usageError{err}
	}
	return os.WriteFile(path, svg, 0o666) //nolint:gosec // a picture is no secret
}

func topologyText(r *topology.Summary) string {
	var text strings.Builder
	row := func(shown bool, name, format string, args ...any) {
		if shown {
			fmt.Fprintf(&text, "%-13s %s\n", name, fmt.Sprintf(format, args...))
		}
	}
	links := func(name string, s topology.Spread, scale float64, unit string) {
		row(s.Count > 0, name, "%s, on %d of %d links", spreadText(s, scale, unit), s.Count, r.Links)
	}
	row(true, "format", "%s", r.Format)
	row(true, "nodes", "%d", r.Nodes)
	row(true, "links", "%d", r.Links)
	row(r.Components == 1, "components", "1")
	row(r.Components > 1, "components", "%d, the largest of %d nodes", r.Components, r.LargestComponent)
	row(r.DiameterExact, "diameter", "%d hops", r.Diameter)
	row(!r.DiameterExact, "diameter", "at least %d hops", r.Diameter)
	row(true, "degree", "%s", spreadText(r.Degree, 1, ""))
	row(true, "leaves", "%d", r.Leaves)
	row(len(r.MostCentral) > 0, "most central", "%s", strings.Join(r.MostCentral, "; "))
	row(r.Geographic, "places", "on a map, for %d of %d nodes", r.Placed, r.Nodes)
	row(!r.Geographic && r.Placed > 0, "places", "in a drawing, for %d of %d nodes", r.Placed, r.Nodes)
	row(r.DelayMs.Count == 0 && r.Links > 0, "delay", "none stated: the scenario's topology.delay")
	links("delay", r.DelayMs, 1, " ms")
	links("bandwidth", r.BandwidthBps, 1e-6, " Mbps")
	links("weight", r.Weight, 1, "")
	links("queue", r.Queue, 1, " packets")
	links("loss", r.Loss, 100, "%")
	if len(r.Routers) > 0 {
		text.WriteString("\ndegree  betweenness  router\n")
	}
	for _, router := range r.Routers {
		fmt.Fprintf(&text, "%6d  %11.4f  %s\n", router.Degree, router.Betweenness, router.Name)
	}
	return text.String()
}

func spreadText(s topology.Spread, scale float64, unit string) string {
	number := func(x float64) string {
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.4g", x*scale), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	if s.Min == s.Max {
		return number(s.Min) + unit
	}
	return fmt.Sprintf("%s to %s%s (mean %s)", number(s.Min), number(s.Max), unit, number(s.Mean))
}
