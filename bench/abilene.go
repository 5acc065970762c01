package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/topology"
)

//go:embed abilene.py
var icarusConfig string

// abileneWork is what both simulators are asked. Icarus's configuration reads it as JSON.
type abileneWork struct {
	Links                            [][2]string
	Origin                           string
	DelayMS, Consumers, Rate         int
	Objects, Slots, Warmup, Requests int
	Zipf                             float64
}

func (w abileneWork) scenario() string {
	return fmt.Sprintf(`format: 1
topology: {source: abilene, delay: %dms}
origins: [%s]
consumers: {at: all, each: %d, rate: %d}
catalog: {objects: %d, size: %d, zipf: %g}
cache: {at: all, size: %d, replacement: lru, placement: everywhere}
warmup: %d
requests: %d
`, w.DelayMS, w.Origin, w.Consumers, w.Rate, w.Objects, payloadSize, w.Zipf, w.Slots, w.Warmup, w.Requests)
}

func (b *bench) abilene(ctx context.Context) ([]row, error) {
	work := abileneWork{Origin: "Seattle", DelayMS: 2, Consumers: 5, Rate: 4, Objects: 5000, Slots: 100, Zipf: 0.8,
		Warmup: b.size(50_000, 5000), Requests: b.size(200_000, 30_000)}
	if err := b.write("abilene.yaml", work.scenario()); err != nil {
		return nil, err
	}
	contenders := []contender{{"Freshet", func() (sample, error) {
		s, err := b.simulate(ctx, []string{"GOMAXPROCS=1"}, work.Requests, "abilene.yaml")
		return sample{rate: float64(work.Warmup+work.Requests) / s[seconds], hitRatio: s[hitRatio]}, err
	}}}
	if b.icarus != "" {
		if err := b.configureIcarus(work); err != nil {
			return nil, err
		}
		contenders = append(contenders, contender{"Icarus", func() (sample, error) { return b.runIcarus(ctx, work) }})
	}
	all, err := b.alternate(b.runs, contenders...)
	if err != nil {
		return nil, err
	}
	// The two draw different requests, and only Freshet's take time to travel.
	return []row{all.row("Requests simulated a second: Abilene, LRU, one core", rate, atLeast(10, "Icarus"))}, all.agree(0.015)
}

// simulate runs freshet sim as a whole command, and checks that it answered every request.
func (b *bench) simulate(ctx context.Context, env []string, requests int, args ...string) (sample, error) {
	p := b.start(ctx, env, b.freshet, append([]string{"sim", "--jobs", "1", "--json"}, args...)...)
	got, err := onlyRow[struct {
		Requests int     `json:"requests"`
		Failed   int     `json:"failed_reads"`
		HitRatio float64 `json:"hit_ratio"`
	}](p)
	if err != nil {
		return nil, err
	} else if got.Requests != requests || got.Failed > 0 {
		return nil, fmt.Errorf("it made %d of %d requests, and %d failed", got.Requests, requests, got.Failed)
	}
	return sample{seconds: p.elapsed.Seconds(), megabytes: p.peakMegabytes(), hitRatio: got.HitRatio}, nil
}

func (b *bench) configureIcarus(work abileneWork) error {
	graph, _, err := topology.Load("abilene")
	if err != nil {
		return err
	}
	for _, link := range graph.Links {
		work.Links = append(work.Links, [2]string{graph.Nodes[link.A].Name, graph.Nodes[link.B].Name})
	}
	text, err := json.Marshal(work)
	if err != nil {
		return err
	}
	if err := b.write("abilene.json", string(text)); err != nil {
		return err
	}
	return b.write("abilene.py", icarusConfig)
}

func (b *bench) runIcarus(ctx context.Context, work abileneWork) (sample, error) {
	got, err := result[struct {
		Seconds, HitRatio float64
		Requests          int
	}](b.start(ctx, nil, b.icarus, "run", "--results", "icarus.pickle", "abilene.py"))
	if err == nil && got.Requests != work.Requests {
		err = fmt.Errorf("it made %d of %d requests", got.Requests, work.Requests)
	}
	return sample{rate: float64(work.Warmup+work.Requests) / got.Seconds, hitRatio: got.HitRatio}, err
}
