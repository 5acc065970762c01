package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// maxObjectRows bounds the memory that --objects takes over a large sweep.
const maxObjectRows = 1_000_000

type modelFlags struct {
	sweep     sweepFlags
	equations equationsFlag
	objects   bool
}

func newModelCommand() *cobra.Command {
	var f modelFlags
	cmd := &cobra.Command{
		Use:   "model [SCENARIO]",
		Short: "Predict a scenario from equations",
		Long: "Predict a scenario's long-run figures from equations. SCENARIO is a file or a built-in\n" +
			"name (" + strings.Join(scenario.Builtins(), ", ") + "); left out, it is " + scenario.Default + ".",
		Example: "  freshet model\n" +
			"  freshet model single --equations paper --vary cache.size=100,200,400\n" +
			"  freshet model single --set consistency.scheme=remove --objects --csv",
		RunE: f.run,
	}
	f.sweep.register(cmd)
	f.equations.register(cmd)
	cmd.Flags().BoolVar(&f.objects, "objects", false, "print a row for each object, or group of like objects, of a single cache")
	return cmd
}

func (f *modelFlags) run(cmd *cobra.Command, args []string) error {
	sweep, err := f.sweep.load(cmd, args)
	if err != nil {
		return err
	}
	if err := checkPoints(sweep, f.check); err != nil {
		return err
	}
	if f.equations.options().Equations != model.Refined {
		f.sweep.variant += " --equations " + f.equations.String()
	}
	if f.objects {
		f.sweep.variant += " --objects"
	}
	return f.sweep.report(cmd, sweep, func() (*experiment.Sheet, error) {
		predictions, err := f.predict(cmd, sweep)
		switch {
		case err != nil:
			return nil, err
		case f.objects:
			return experiment.Objects(sweep, predictions), nil
		}
		return experiment.Predictions(sweep, predictions), nil
	})
}

func (f *modelFlags) check(s *scenario.Scenario) error {
	if f.objects && len(s.Graph.Nodes) > 1 {
		return errors.New("--objects needs a topology of one router, such as single")
	}
	return adviseSim(model.Check(s))
}

// adviseSim completes a refusal of the model's.
func adviseSim(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w; use freshet sim", err)
}

func (f *modelFlags) predict(cmd *cobra.Command, sweep *scenario.Sweep) ([]*model.Prediction, error) {
	predictions, rows := make([]*model.Prediction, len(sweep.Points)), 0
	for i, point := range sweep.Points {
		if err := cmd.Context().Err(); err != nil {
			return nil, err
		}
		p, err := model.Predict(point.Scenario, f.equations.options())
		if err != nil {
			return nil, usageError{experiment.AtPoint(sweep, i, adviseSim(err))}
		}
		if f.objects {
			if rows += len(p.Single.Objects); rows > maxObjectRows {
				return nil, usagef("--objects would print more than %d rows; vary less", maxObjectRows)
			}
		} else if p.Single != nil {
			p.Single.Objects = nil // a large sweep need not keep them
		}
		predictions[i] = p
	}
	return predictions, nil
}

// equationsFlag is --equations.
type equationsFlag model.Equations

func (e *equationsFlag) register(cmd *cobra.Command) {
	cmd.Flags().Var(e, "equations", "the model's equations, by `NAME`: refined, or paper for those of Zheng et al.")
}

func (e *equationsFlag) options() model.Options { return model.Options{Equations: model.Equations(*e)} }

func (e *equationsFlag) String() string { return experiment.EquationsNames[*e] }

func (e *equationsFlag) Type() string { return "string" }

func (e *equationsFlag) Set(name string) error {
	i := slices.Index(experiment.EquationsNames, strings.ToLower(name))
	if i < 0 {
		return errors.New("choose " + strings.Join(experiment.EquationsNames, " or "))
	}
	*e = equationsFlag(i)
	return nil
}
