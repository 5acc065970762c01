package admin

import (
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

var (
	drops  = prometheus.NewDesc("freshet_drops_total", "Packets and faces dropped or refused, by cause.", []string{"cause"}, nil)
	faces  = prometheus.NewDesc("freshet_faces", "Open faces.", nil, nil)
	routes = prometheus.NewDesc("freshet_routes", "Static and registered routes.", nil, nil)
	leases = prometheus.NewDesc("freshet_leases", "Prefixes by the state of their lease.", []string{"state"}, nil)
)

// collector reads the router at each scrape, so forwarding pays nothing for metrics.
type collector struct{ router *daemon.Router }

func (c collector) Describe(to chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, to) }

func (c collector) Collect(to chan<- prometheus.Metric) {
	status := c.router.Status()
	for cause, count := range status.Drops {
		to <- prometheus.MustNewConstMetric(drops, prometheus.CounterValue, float64(count), cause)
	}
	for name, count := range status.Totals {
		to <- prometheus.MustNewConstMetric(describe(name, "_total", " since the start."), prometheus.CounterValue, float64(count))
	}
	for name, level := range status.Levels {
		to <- prometheus.MustNewConstMetric(describe(name, "", " at present."), prometheus.GaugeValue, float64(level))
	}
	held := 0
	for _, lease := range status.Leases {
		if lease.LeftMS > 0 {
			held++
		}
	}
	to <- prometheus.MustNewConstMetric(faces, prometheus.GaugeValue, float64(len(status.Faces)))
	to <- prometheus.MustNewConstMetric(routes, prometheus.GaugeValue, float64(len(status.Routes)))
	to <- prometheus.MustNewConstMetric(leases, prometheus.GaugeValue, float64(held), "held")
	to <- prometheus.MustNewConstMetric(leases, prometheus.GaugeValue, float64(len(status.Leases)-held), "lapsed")
}

func describe(name, suffix, when string) *prometheus.Desc {
	return prometheus.NewDesc("freshet_"+name+suffix, "Count of "+strings.ReplaceAll(name, "_", " ")+when, nil, nil)
}
