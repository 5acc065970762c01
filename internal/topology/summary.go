package topology

import (
	"cmp"
	"slices"
)

// Summary describes a topology. Its JSON is what `freshet topo --json` prints.
type Summary struct {
	Format           string          `json:"format"`
	Nodes            int             `json:"nodes"`
	Links            int             `json:"links"`
	Components       int             `json:"components"`
	LargestComponent int             `json:"largest_component"`
	Diameter         int             `json:"diameter"`
	DiameterExact    bool            `json:"diameter_exact"`
	Degree           Spread          `json:"degree"`
	Leaves           int             `json:"leaves"`
	MostCentral      []string        `json:"most_central"`
	Placed           int             `json:"placed"`
	Geographic       bool            `json:"geographic"`
	DelayMs          Spread          `json:"delay_ms,omitzero"`
	BandwidthBps     Spread          `json:"bandwidth_bps,omitzero"`
	Weight           Spread          `json:"weight,omitzero"`
	Queue            Spread          `json:"queue,omitzero"`
	Loss             Spread          `json:"loss,omitzero"`
	Notes            []string        `json:"notes"`
	Routers          []RouterSummary `json:"routers,omitempty"`
}

// RouterSummary is one router's place in a topology.
type RouterSummary struct {
	Name        string  `json:"name"`
	Degree      int     `json:"degree"`
	Betweenness float64 `json:"betweenness"`
}

// Spread sums up a figure over the nodes or links that have it.
type Spread struct {
	Count int     `json:"count"`
	Min   float64 `json:"min"`
	Mean  float64 `json:"mean"`
	Max   float64 `json:"max"`
	sum   float64
}

func (s *Spread) addIf(present bool, value float64) {
	if !present {
		return
	}
	if s.Count++; s.Count == 1 {
		s.Min = value
	}
	s.sum += value
	s.Min, s.Mean, s.Max = min(s.Min, value), s.sum/float64(s.Count), max(s.Max, value)
}

// Summary measures the topology.
func (source Source) Summary() Summary {
	g := source.Graph
	betweenness := g.Betweenness()
	s := Summary{
		Format: source.Format, Nodes: len(g.Nodes), Links: len(g.Links), Geographic: g.Geographic,
		MostCentral: g.mostCentral(betweenness, 5), Notes: append([]string{}, source.Notes...),
	}
	s.Diameter, s.DiameterExact = g.Diameter()
	sizes := map[int]int{}
	for _, label := range g.Components() {
		sizes[label]++
		s.Components, s.LargestComponent = len(sizes), max(s.LargestComponent, sizes[label])
	}
	for n, degree := range g.Degrees() {
		s.Routers = append(s.Routers, RouterSummary{g.Nodes[n].Name, degree, betweenness[n]})
		s.Degree.addIf(true, float64(degree))
		if degree == 1 {
			s.Leaves++
		}
		if g.Nodes[n].Placed {
			s.Placed++
		}
	}
	for _, l := range g.Links {
		s.DelayMs.addIf(l.Delay != UnstatedDelay, float64(l.Delay)/1e6)
		s.BandwidthBps.addIf(l.States(Bandwidth), l.Bandwidth)
		s.Weight.addIf(l.States(Weight), l.Weight)
		s.Queue.addIf(l.States(Queue), float64(l.Queue))
		s.Loss.addIf(l.States(Loss), l.Loss)
	}
	return s
}

// mostCentral names up to limit nodes that paths cross, by falling betweenness.
func (g *Graph) mostCentral(betweenness []float64, limit int) []string {
	var crossed []int
	for n, share := range betweenness {
		if share > 0 {
			crossed = append(crossed, n)
		}
	}
	// Rounding lets equals tie, whatever order their sums were taken in.
	slices.SortStableFunc(crossed, func(a, b int) int { return cmp.Compare(float32(betweenness[b]), float32(betweenness[a])) })
	names := []string{}
	for _, n := range crossed[:min(limit, len(crossed))] {
		names = append(names, g.Nodes[n].Name)
	}
	return names
}
