package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/textfile"
)

// What a large sweep is sampled down to.
const (
	maxAxes       = 3
	maxPanels     = 4
	maxSeries     = 8
	maxCategories = 16
)

// dimension is a varied key, and its values in the order of a chart's axis.
type dimension struct {
	key, unit string
	values    []string
	places    []float64 // nil unless every value is a number
}

// dimensionsOf leaves out keys that have one value, or that only follow another key.
func dimensionsOf(keys []string, points []row) (dimensions []dimension) {
	count := func(keys ...string) int { return len(groupBy(points, keys...)) }
	for i, key := range keys {
		own := count(key)
		follows := slices.ContainsFunc(keys, func(other string) bool {
			theirs := count(other)
			return count(other, key) == theirs && (theirs > own || slices.Index(keys, other) < i)
		})
		if own > 1 && !follows {
			dimensions = append(dimensions, newDimension(key, points))
		}
	}
	return dimensions
}

func newDimension(key string, points []row) dimension {
	d := dimension{key: key}
	for _, group := range groupBy(points, key) {
		d.values = append(d.values, group[0].text(key))
	}
	amounts := map[string]float64{}
	for i, value := range d.values {
		amount, unit, ok := measure(key, value)
		if !ok || i > 0 && unit != d.unit {
			return dimension{key: key, values: d.values}
		}
		amounts[value], d.unit = amount, unit
	}
	slices.SortStableFunc(d.values, func(a, b string) int { return cmp.Compare(amounts[a], amounts[b]) })
	for _, value := range d.values {
		d.places = append(d.places, amounts[value])
	}
	return d
}

var numberWithUnit = textfile.NewPattern(`^(.*[0-9]) ?(%|[KMGT]?i?B)?$`)

func measure(key, value string) (amount float64, unit string, ok bool) {
	if amount, ok := scenario.InUnits(key, scenario.TextValue(value)); ok {
		return amount, scenario.UnitOf(key), true
	}
	parts := numberWithUnit().FindStringSubmatch(value)
	if parts == nil {
		return 0, "", false
	}
	amount, err := strconv.ParseFloat(parts[1], 64)
	if parts[2] == "" && key == "cache.size" {
		parts[2] = "objects"
	}
	return amount, parts[2], err == nil
}

func (d dimension) axis() chart.Axis {
	axis := chart.Axis{Label: d.key}
	if d.unit != "" {
		axis.Label += " (" + d.unit + ")"
	}
	// Values that crowd at the low end, as powers do, are spread by a log scale.
	if n := len(d.places); n > 2 && d.places[0] > 0 {
		axis.Log = d.places[n-1] >= 20*d.places[0] && d.places[(n-1)/2] < d.places[n-1]/4
	}
	return axis
}

// curveSections charts the figures against each numeric key or, if there is none, as bars.
func (r *results) curveSections() (sections []Section) {
	axes := slices.DeleteFunc(slices.Clone(r.dimensions), func(d dimension) bool { return d.places == nil })
	if len(axes) == 0 && len(r.dimensions) > 0 {
		axes = append(axes, slices.MaxFunc(r.dimensions, func(a, b dimension) int { return len(a.values) - len(b.values) }))
	}
	for _, x := range axes[:min(len(axes), maxAxes)] {
		sections = append(sections, r.against(x))
	}
	if len(axes) > maxAxes {
		sections[0].Text = append(sections[0].Text, fmt.Sprintf("Only the first %d of the %d numeric keys are drawn as axes.", maxAxes, len(axes)))
	}
	return sections
}

// split chooses the key that tells series apart, a named one for preference. The rest tell panels apart.
func (r *results) split(x dimension) (seriesKeys, panelKeys []string) {
	for _, named := range []bool{true, false} {
		for _, d := range r.dimensions {
			if d.key != x.key && (d.places == nil) == named {
				panelKeys = append(panelKeys, d.key)
			}
		}
	}
	first := min(1, len(panelKeys))
	return panelKeys[:first], panelKeys[first:]
}

func (r *results) against(x dimension) Section {
	section := Section{Heading: "Against " + x.key}
	seriesKeys, panelKeys := r.split(x)
	panels := groupBy(r.points, panelKeys...)
	section.noteSample(len(panels), maxPanels, "settings of "+strings.Join(panelKeys, " and "))
	section.noteSample(len(groupBy(r.points, seriesKeys...)), maxSeries, "values of "+strings.Join(seriesKeys, ""))
	if x.places == nil {
		section.noteSample(len(x.values), maxCategories, "values of "+x.key)
		x.values = sample(x.values, maxCategories)
	}
	for i, panel := range sample(panels, maxPanels) {
		for _, q := range sweepQuantities {
			if !q.worthShowing(r.points) {
				continue
			}
			f := chart.Figure{Title: caption(q.name+" against "+x.key, panel[0].settings(panelKeys)), X: x.axis(), Y: q.axis()}
			if x.places == nil {
				f.Categories = x.values
			}
			for _, line := range sample(groupBy(panel, seriesKeys...), maxSeries) {
				f.Series = append(f.Series, q.series(seriesName(line[0], seriesKeys), x.places, x.arrange(line), r.style)...)
			}
			section.Figures = append(section.Figures, Figure{fileName(q.column+"-by-"+x.key, i, len(panels)), f.Title, f})
		}
	}
	return section
}

// arrange returns a row for each value, which is empty where there is none.
func (d dimension) arrange(rows []row) []row {
	byValue := map[string]row{}
	for _, r := range rows {
		byValue[r.text(d.key)] = r
	}
	arranged := make([]row, len(d.values))
	for i, value := range d.values {
		arranged[i] = byValue[value]
	}
	return arranged
}

func (s *Section) noteSample(count, limit int, what string) {
	if count > limit {
		s.Text = append(s.Text, fmt.Sprintf("Shown are %d of the %d %s, evenly spread. The folder's CSV files have them all.", limit, count, what))
	}
}

// seriesName gives a word as it is, and anything else with the last part of its key.
func seriesName(r row, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		if parts[i] = r.text(key); !selfExplaining().MatchString(parts[i]) || slices.Contains(vagueValues, parts[i]) {
			parts[i] = key[strings.LastIndex(key, ".")+1:] + " " + parts[i]
		}
	}
	return strings.Join(parts, ", ")
}

var (
	selfExplaining = textfile.NewPattern(`^\pL`)
	vagueValues    = []string{"true", "false", "never", "unlimited", "all"}
	unfitForFile   = textfile.NewPattern(`[^a-z0-9]+`)
)

func caption(subject, settings string) string {
	if settings == "" {
		return subject + "."
	}
	return subject + ", with " + settings + "."
}

// fileName numbers a figure if it is one of several.
func fileName(stem string, index, count int) string {
	if count > 1 {
		stem += "-" + strconv.Itoa(index+1)
	}
	return unfitForFile().ReplaceAllString(strings.ToLower(stem), "-")
}
