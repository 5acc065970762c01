package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/plan"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const defaultMaxCache = 1_000_000

// plannedKeys maps each key that plan chooses to the way to steer that choice.
var plannedKeys = map[string]string{
	"consistency.scheme": "; limit it with --schemes",
	"cache.size":         "; limit it with --max-cache",
	"cache.total":        "; limit each cache with --max-cache",
	"consistency.renew":  "",
}

type planFlags struct {
	sets       []string
	json       bool
	hitRatio   float64
	originLoad string
	request    plan.Request
}

func newPlanCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan [SCENARIO] (--hit-ratio R | --origin-load L)",
		Short: "Recommend a scheme, a cache size and how many objects to push",
		Long: "Search the model for the smallest cache that reaches a goal. Among caches within 5%\n" +
			"of that size, it takes strict, and otherwise the least load on the origin.\n" +
			"If no setting reaches the goal, it shows the nearest and exits with 1.",
		Example: "  freshet plan --hit-ratio 0.3\n" +
			"  freshet plan single --origin-load 15 --set updates.mean=1m\n" +
			"  freshet plan --origin-load 150KiB --schemes strict --max-cache 500",
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.Float64Var(&f.hitRatio, "hit-ratio", 0, "the goal: a hit ratio of at least `R`")
	flags.StringVar(&f.originLoad, "origin-load", "", "the goal: origins send at most `L` a second, in objects (150) or bytes (150KiB)")
	flags.StringSliceVar(&f.request.Schemes, "schemes", plan.DefaultSchemes, "choose among these `NAMES`")
	flags.IntVar(&f.request.MaxCache, "max-cache", defaultMaxCache, "allow each cache at most `N` objects")
	registerSet(cmd, &f.sets)
	flags.BoolVar(&f.json, "json", false, "print the plan as JSON")
	return cmd
}

func (f *planFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.completeRequest(cmd); err != nil {
		return err
	}
	s, err := f.load(cmd, args)
	if err != nil {
		return err
	}
	p, err := plan.Make(cmd.Context(), s, f.request)
	if interrupted := cmd.Context().Err(); interrupted != nil {
		return interrupted
	} else if err != nil {
		return usageError{adviseSim(err)}
	}
	write := writePlan
	if f.json {
		write = writePlanJSON
	}
	if err := write(cmd.OutOrStdout(), p, confirmingCommand(args, f.sets, p.Best)); err != nil || p.Best.Reaches {
		return err
	}
	return fmt.Errorf("no setting reaches %s %g with caches of up to %d objects; the nearest gives %.6g",
		p.Goal.Figure, p.Goal.Bound, min(f.request.MaxCache, s.Catalog.Objects), p.Goal.Of(p.Best))
}

func (f *planFlags) completeRequest(cmd *cobra.Command) (err error) {
	r := &f.request
	switch byHits := cmd.Flags().Changed("hit-ratio"); {
	case byHits == cmd.Flags().Changed("origin-load"):
		return usagef("give one goal: --hit-ratio 0.3, or --origin-load in objects (150) or bytes (150KiB) a second")
	case !byHits:
		if r.Goal, err = parseOriginLoad(f.originLoad); err != nil {
			return err
		}
	case f.hitRatio >= 0 && f.hitRatio <= 1:
		r.Goal = plan.Goal{Figure: plan.HitRatio, Bound: f.hitRatio}
	default:
		return usagef("--hit-ratio %g: expected 0 to 1", f.hitRatio)
	}
	var schemes []string
	for _, name := range r.Schemes {
		scheme, err := consistency.Find(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return usagef("--schemes: %w", err)
		}
		if !slices.Contains(schemes, scheme.Name) {
			schemes = append(schemes, scheme.Name)
		}
	}
	if r.Schemes = schemes; len(schemes) == 0 {
		return usagef("--schemes names no scheme")
	}
	return checkFlagRange("max-cache", r.MaxCache, 0, math.MaxInt32)
}

// parseOriginLoad reads a bare number as objects a second, and one with a unit as bytes.
func parseOriginLoad(text string) (plan.Goal, error) {
	amount := strings.TrimSuffix(strings.TrimSpace(text), "/s")
	objects, err := strconv.ParseFloat(amount, 64)
	if err == nil && objects >= 0 && !math.IsInf(objects, 0) {
		return plan.Goal{Figure: plan.OriginObjects, Bound: objects}, nil
	}
	bytes, err := yamlfile.Bytes(amount)
	if err != nil {
		return plan.Goal{}, usagef("--origin-load %.40q: expected a number of objects a second, or bytes (%w)", text, err)
	}
	return plan.Goal{Figure: plan.OriginBytes, Bound: float64(bytes)}, nil
}

// load reads a scenario that is one point, but for the keys that plan chooses.
func (f *planFlags) load(cmd *cobra.Command, args []string) (*scenario.Scenario, error) {
	sweep, err := loadScenario(cmd, args, f.sets, nil)
	if err != nil {
		return nil, err
	}
	for _, key := range sweep.Keys {
		if _, planned := plannedKeys[key]; !planned {
			return nil, usagef("the scenario varies %s; fix it with --set %[1]s=VALUE", key)
		}
	}
	for _, stated := range sweep.Stated() {
		if advice, planned := plannedKeys[stated.Key]; planned && stated.Place.Flag != "" {
			return nil, usageError{stated.Place.Errorf("plan chooses %s%s", stated.Key, advice)}
		}
	}
	s := sweep.Points[0].Scenario
	if err := plan.Check(s, f.request); err != nil {
		return nil, usageError{adviseSim(err)}
	}
	return s, nil
}

// confirmingCommand is the command line that simulates a setting, for a POSIX shell.
func confirmingCommand(args, sets []string, s plan.Setting) string {
	words := append([]string{"freshet", "sim"}, args...)
	planned := []string{"consistency.scheme=" + s.Scheme, fmt.Sprint("cache.size=", s.CacheSize), fmt.Sprint("consistency.renew=", s.Renew)}
	for _, set := range slices.Concat(sets, planned) {
		words = append(words, "--set", set)
	}
	return experiment.ShellLine(words...)
}

func writePlanJSON(w io.Writer, p *plan.Plan, command string) error {
	return writeIndentedJSON(w, struct {
		*plan.Plan
		CanBeStale bool   `json:"can_serve_stale_reads"`
		Command    string `json:"command"`
	}{p, canBeStale(p.Best), command})
}

func canBeStale(s plan.Setting) bool {
	scheme, err := consistency.Find(s.Scheme)
	return err != nil || !scheme.NeverStale
}

func writePlan(w io.Writer, p *plan.Plan, command string) error {
	var text strings.Builder
	verdict := "Recommended"
	if !p.Best.Reaches {
		verdict = "No setting reaches the goal. Nearest"
	}
	fmt.Fprintf(&text, "%s: %s, with caches of %d objects", verdict, p.Best.Scheme, p.Best.CacheSize)
	if len(p.Pushes) > 0 {
		fmt.Fprintf(&text, " and %d pushed", p.Best.Renew)
	}
	text.WriteString(".\n")
	if canBeStale(p.Best) {
		fmt.Fprintf(&text, "%s can serve stale reads; --schemes strict rules them out.\n", p.Best.Scheme)
	}
	text.WriteString("\nEach scheme's smallest cache that reaches the goal, or else its nearest setting:\n")
	text.WriteString(settingsTable(p.Schemes, p.Best))
	if len(p.Pushes) > 1 {
		text.WriteString("\nPushing fewer or more:\n" + settingsTable(p.Pushes, p.Best))
	}
	fmt.Fprintf(&text, "\nThese are the model's figures. To confirm them:\n  %s\n", command)
	_, err := io.WriteString(w, text.String())
	return err
}

func settingsTable(settings []plan.Setting, best plan.Setting) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	rows := "scheme\tcache\tpushed\thit ratio\torigin objects/s\torigin KiB/s\tgoal\t\n"
	for _, s := range settings {
		pushed, goal := "-", "missed"
		if scheme, err := consistency.Find(s.Scheme); err == nil && scheme.Chooses {
			pushed = strconv.Itoa(s.Renew)
		}
		if s.Reaches {
			goal = "met"
		}
		if goal += "\t"; s == best {
			goal += " <"
		}
		rows += fmt.Sprintf("%s\t%d\t%s\t%.4f\t%.2f\t%.1f\t%s\n", s.Scheme, s.CacheSize, pushed, s.HitRatio, s.OriginObjects, s.OriginBytes/1024, goal)
	}
	// Writing to a strings.Builder cannot fail.
	_, _ = io.WriteString(table, rows)
	_ = table.Flush()
	return text.String()
}
