package main

import (
	"context"
	"fmt"
	"os"
)

const (
	scaleScenario = "examples/scale.yaml"
	// tenfoldRounds is few, since these comparisons look for factors and not for percentages.
	tenfoldRounds = 3
	// noise is the room given to "no more", and little that given to "costs little".
	noise, little = 1.1, 1.5
)

// dimensions are the settings of the scale scenario that are varied.
type dimensions struct {
	scheme                                      string
	routers, objects, payload, warmup, requests int
}

func (b *bench) sized(ctx context.Context, name string, d dimensions) contender {
	return contender{name, func() (sample, error) {
		return b.simulate(ctx, nil, d.requests, "scale.yaml",
			"--set", "consistency.scheme="+d.scheme,
			"--set", fmt.Sprint("topology.source=scale-free:", d.routers),
			"--set", fmt.Sprint("catalog.objects=", d.objects),
			"--set", fmt.Sprint("catalog.size=", d.payload),
			"--set", fmt.Sprint("warmup=", d.warmup),
			"--set", fmt.Sprint("requests=", d.requests))
	}}
}

func (b *bench) scale(ctx context.Context) ([]row, error) {
	scenario, err := os.ReadFile(scaleScenario)
	if err != nil {
		return nil, fmt.Errorf("%w: run this from the top of the repository", err)
	}
	if err := b.write("scale.yaml", string(scenario)); err != nil {
		return nil, err
	}
	var rows []row
	for _, scheme := range []string{"pior", "strict"} {
		d := dimensions{scheme: scheme, routers: b.size(10_000, 200), objects: 100_000_000, payload: payloadSize,
			warmup: b.size(1_000_000, 2000), requests: b.size(9_000_000, 18_000)}
		whole, err := b.alternate(1, b.sized(ctx, scheme, d))
		if err != nil {
			return nil, err
		}
		work := fmt.Sprintf("%s routers, %s objects, %s requests, `%s`", grouped(d.routers), grouped(d.objects), grouped(d.warmup+d.requests), scheme)
		rows = append(rows,
			whole.row(work+": seconds", seconds, atMost(300, "")),
			whole.row(work+": peak MB", megabytes, atMost(4<<30/1_000_000, "")))
	}
	tenfold, err := b.tenfold(ctx)
	return append(rows, tenfold...), err
}

// tenfold compares a smaller run with three that each have ten times as much of one thing.
func (b *bench) tenfold(ctx context.Context) ([]row, error) {
	// The warm-up fills the caches, or a longer run would take more memory for that reason alone.
	base := dimensions{scheme: "pior", routers: b.size(100, 50), objects: 10_000_000, payload: 700,
		warmup: b.size(150_000, 1000), requests: b.size(50_000, 2000)}
	requests, catalogue, payload := base, base, base
	requests.warmup *= 10
	requests.requests *= 10
	catalogue.objects *= 10
	payload.payload *= 10
	all, err := b.alternate(min(b.runs, tenfoldRounds), b.sized(ctx, "base", base),
		b.sized(ctx, "requests", requests), b.sized(ctx, "catalogue", catalogue), b.sized(ctx, "payload", payload))
	if err != nil {
		return nil, err
	}
	var rows []row
	for i, bound := range []struct{ time, memory float64 }{{10 * noise, noise}, {little, little}, {little, little}} {
		pair := records{all[i+1], all[0]}
		work := "Ten times the " + pair[0].name
		rows = append(rows,
			pair.row(work+": seconds", seconds, atMost(bound.time, "base")),
			pair.row(work+": peak MB", megabytes, atMost(bound.memory, "base")))
	}
	return rows, nil
}
