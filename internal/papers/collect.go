package papers

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// drawnRanks is how many objects the model's paper draws one by one.
const drawnRanks = 50

// Run runs what is missing of an experiment into its folder under dir, with the
// values of --set applied, and takes in the results. The job says how to run it.
func (r *Reproduction) Run(ctx context.Context, dir string, e Experiment, sets []string, job experiment.Job) (err error) {
	if job.Sweep, err = e.Load(sets); err != nil {
		return err
	}
	job.Kind, job.Version, job.Command = "sim", r.Version, r.Command
	job.Runner = experiment.Simulator(false, true)
	folder := filepath.Join(dir, e.Name)
	summary, err := experiment.RunInto(ctx, folder, job)
	if err != nil {
		return err
	}
	for _, warning := range summary.Warnings {
		r.Warnings = append(r.Warnings, []string{e.Name, warning})
	}
	stored, err := experiment.Open(folder)
	if err != nil {
		return err
	}
	return r.Results.add(e, job.Sweep, stored.Results, stored.Ranks)
}

// add takes in an experiment's tables of results and ranks, and solves the
// models at each point if its paper draws them.
func (r Results) add(e Experiment, sweep *scenario.Sweep, results, ranks metrics.Table) error {
	if len(results.Rows) != len(sweep.Points) {
		return fmt.Errorf("%s has results for %d of its %d points", e.Name, len(results.Rows), len(sweep.Points))
	}
	ps := make(points, len(sweep.Points))
	for i, row := range results.Rows {
		ps[i] = point{settings: map[string]string{}, figures: map[string]float64{}, ranks: map[source]curve{}}
		for k, key := range sweep.Keys {
			ps[i].settings[key] = sweep.Points[i].Values[k].String()
		}
		for c, cell := range row {
			if !cell.IsText {
				ps[i].figures[results.Columns[c]] = cell.Number
			}
		}
	}
	if e.predicted {
		curves := rankCurves(ranks)
		if len(curves) != len(ps) {
			return fmt.Errorf("%s has ranks for %d of its %d points", e.Name, len(curves), len(ps))
		}
		for i, p := range ps {
			p.ranks[simulated] = curves[i]
			if err := p.predict(sweep.Points[i].Scenario); err != nil {
				return fmt.Errorf("%s: %w", e.Name, err)
			}
		}
	}
	r[e.Name] = ps
	return nil
}

// add puts a group of ranks at its middle, if that is among those drawn.
func (c *curve) add(first, last, hitRatio float64) {
	if middle := (first + last) / 2; middle <= drawnRanks {
		c.x, c.y = append(c.x, middle), append(c.y, hitRatio)
	}
}

// rankCurves splits the table by point: each starts again at rank 1.
func rankCurves(ranks metrics.Table) (curves []curve) {
	lasts, ratios := ranks.Numbers("rank_last"), ranks.Numbers(hits)
	for i, first := range ranks.Numbers("rank_first") {
		if first == 1 || curves == nil {
			curves = append(curves, curve{})
		}
		curves[len(curves)-1].add(first, lasts[i], ratios[i])
	}
	return curves
}

func (p point) predict(s *scenario.Scenario) error {
	for from, set := range map[source]model.Equations{equations: model.Paper, refined: model.Refined} {
		prediction, err := model.Predict(s, model.Options{Equations: set})
		if err != nil {
			return err
		}
		p.figures[string(from)+hits], p.figures[string(from)+originObjects] = prediction.HitRatio, prediction.Origin.Objects()
		var c curve
		for _, group := range prediction.Single.Objects {
			c.add(float64(group.First+1), float64(group.First+group.Count), group.Hit)
		}
		p.ranks[from] = c
		if from != equations {
			continue
		}
		p.figures[validity] = prediction.Single.Validity
		if limit := prediction.Single.PushLimit; limit != nil {
			p.figures[pushLimit] = float64(*limit)
		}
	}
	return nil
}
