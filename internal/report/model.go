package report

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// maxPredicted bounds the time that a report spends on the model.
const maxPredicted = 200

// addModel puts predictions beside the measurements if the folder has none, and says where they come from.
func (r *results) addModel(ctx context.Context, dir string) string {
	if anyKnown(r.points, modelPrefix+hitRatio.column) {
		return "The model's figures are those saved with the results."
	}
	sweep, err := r.reload(dir)
	if err != nil {
		return fmt.Sprintf("The model is not shown: %v.", err)
	}
	var refusal error
	covered := 0
	for i, point := range sweep.Points {
		if err := predict(ctx, point, r.points[i]); err == nil {
			covered++
		} else if refusal == nil {
			refusal = err
		}
	}
	const source = "The model's figures were computed for this report, from the folder's scenario and any files that it names."
	switch covered {
	case 0:
		return fmt.Sprintf("The model is not shown: %v.", refusal)
	case len(r.points):
		return source
	}
	return fmt.Sprintf("%s It covers %d of the %d points: %v.", source, covered, len(r.points), refusal)
}

// reload reads the folder's scenario, and checks that it still gives the folder's points and topologies.
func (r *results) reload(dir string) (*scenario.Sweep, error) {
	if len(r.points) > maxPredicted {
		return nil, fmt.Errorf("a report computes it for at most %d points; run the sweep with --with-model", maxPredicted)
	}
	sweep, err := scenario.Load(filepath.Join(dir, "scenario.yaml"), nil, nil)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(sweep.Keys, r.Keys) || !slices.EqualFunc(sweep.Points, r.points, r.matches) {
		return nil, errors.New("the scenario no longer gives the points and topologies of these results")
	}
	return sweep, nil
}

func (r *results) matches(point scenario.Point, saved row) bool {
	g, now := r.graphs[saved.identity(r.Keys)], point.Scenario.Graph
	if g != nil && (!slices.Equal(g.Names(), now.Names()) || !slices.EqualFunc(g.Links, now.Links, sameLink)) {
		return false
	}
	return slices.EqualFunc(point.Values, r.Keys, func(value scenario.Value, key string) bool {
		number, err := strconv.ParseFloat(value.String(), 64)
		return value.String() == saved.text(key) || err == nil && number == saved.number(key)
	})
}

func sameLink(a, b topology.Link) bool {
	a.Stated = b.Stated // which a folder does not keep
	return a == b
}

func predict(ctx context.Context, point scenario.Point, into row) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	prediction, err := model.Predict(point.Scenario, model.Options{})
	if err != nil {
		return err
	}
	for key, figure := range experiment.PredictedFigures(point.Scenario, prediction) {
		into[modelPrefix+key] = metrics.Number(figure)
	}
	return nil
}
