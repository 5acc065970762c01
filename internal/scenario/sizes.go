package scenario

import (
	"strconv"

	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// Sizes describes how objects' sizes spread around Catalog.Size.
type Sizes struct {
	Distribution string
	Deviation    int     // used by LogNormal
	Shape        float64 // used by Pareto
	Max          int     // larger objects are cut to it
}

// ObjectSizes gives each object's size, where no trace does.
func (s *Scenario) ObjectSizes() workload.Sizes {
	mean, spread := float64(s.Catalog.Size), s.Catalog.Sizes
	law := workload.ConstantSize(mean)
	switch spread.Distribution {
	case Uniform:
		law = workload.UniformSize(mean)
	case Exponential:
		law = workload.ExponentialSize(mean)
	case LogNormal:
		law = workload.LogNormalSize(mean, float64(spread.Deviation))
	case Pareto:
		law = workload.ParetoSize(mean, spread.Shape)
	}
	return workload.NewSizes(s.Seed, law, spread.Max)
}

// HasMixedSizes reports whether objects may differ in size.
func (s *Scenario) HasMixedSizes() bool {
	return s.Catalog.Sizes.Distribution != Constant || s.Trace != nil && s.Trace.LargestSize > 0
}

func defaultSizeDeviation(s *Scenario) *yamlfile.Node {
	return scalarNode(strconv.Itoa(s.Catalog.Size))
}
