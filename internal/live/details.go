package live

import "github.com/freshet-ndn/freshet/internal/metrics"

// placeTables breaks down what the routers counted between two readings. A
// router's process does not follow the size of its PIT, so that is left out.
func (n *Network) placeTables(before, after []counts, seconds float64) (routers, links metrics.Table) {
	graph := n.scenario.Graph
	var routerRows []metrics.RouterRow
	for i, node := range graph.Nodes {
		routerRows = append(routerRows, metrics.RouterRow{Name: node.Name, RouterCounts: after[i].Router.Minus(before[i].Router)})
	}
	var linkRows []metrics.LinkRow
	for i, l := range graph.Links {
		for _, ends := range [...][2]int{{l.A, l.B}, {l.B, l.A}} {
			earlier, later := before[ends[0]].Links[i], after[ends[0]].Links[i]
			linkRows = append(linkRows, metrics.LinkRow{
				From: graph.Nodes[ends[0]].Name, To: graph.Nodes[ends[1]].Name,
				Load: metrics.Load{Packets: later.Packets - earlier.Packets, Bytes: later.Bytes - earlier.Bytes},
			})
		}
	}
	return metrics.RouterTable(routerRows, seconds).Without("pending_max"), metrics.LinkTable(linkRows, seconds)
}
