package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// together joins the names of keys that move together.
const together = "+"

// axis is a varied key.
type axis struct {
	key    *key
	list   *yamlfile.Node // as the user gave it; keys that move together share one
	values []*assignment
}

// dimension is a key, or keys that move together, and their values at each step.
type dimension struct {
	keys  []string
	list  *yamlfile.Node
	steps [][]*assignment
}

// readVaried reads the entries of vary, or one --vary.
func (p *plan) readVaried(entries ...yamlfile.Entry) error {
	w := newWalker(p.vary)
	for _, e := range entries {
		names := variedNames(e.Key)
		if len(names) == 1 {
			if err := w.walk("", e); err != nil {
				return err
			}
			continue
		}
		var group []*key
		for _, name := range names {
			switch {
			case isSection(name):
				return variedSection(name, e.Key.Place)
			case keyNamed(name) == nil:
				return unknownKey(name, e.Key.Place)
			}
			if err := w.once(name, e.Key.Place); err != nil {
				return err
			}
			group = append(group, keyNamed(name))
		}
		if err := p.varyTogether(strings.Join(names, together), group, e.Value); err != nil {
			return err
		}
	}
	return nil
}

func variedNames(key *yamlfile.Node) []string {
	names := strings.Split(strings.ReplaceAll(keyName(key), ",", together), together)
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return names
}

func variedSection(name string, at yamlfile.Place) error {
	return at.Errorf("%s is a section; vary one of its keys, such as %[1]s.%s", name, keysUnder(name + ".")[0])
}

func (p *plan) vary(name string, list *yamlfile.Node) error {
	if k := keyNamed(name); k != nil {
		return p.varyTogether(name, []*key{k}, list)
	}
	if list.Kind == yamlfile.Mapping {
		return nil
	}
	return variedSection(name, list.Place)
}

// varyTogether gives keys a list of values. A key that was varied keeps its position.
func (p *plan) varyTogether(name string, group []*key, list *yamlfile.Node) error {
	if slices.Contains(group, keyNamed(repeatsKey)) {
		return list.Place.Errorf("%s cannot be varied: every point has the same seeds", repeatsKey)
	}
	items, err := listed(name, list)
	if err != nil {
		return err
	}
	columns, seen := make([][]*assignment, len(group)), map[string]bool{}
	for _, item := range items {
		step, err := assignStep(name, group, item)
		if err != nil {
			return err
		}
		if seen[stepYAML(step)] {
			return item.Place.Errorf("%s: the value %.60s is listed twice", name, stepYAML(step))
		}
		seen[stepYAML(step)] = true
		for i, a := range step {
			columns[i] = append(columns[i], a)
		}
	}
	// Aliases may give two entries one node, which must not tie them together.
	own := *list
	for i, k := range group {
		x := axis{k, &own, columns[i]}
		if at := slices.IndexFunc(p.axes, func(x axis) bool { return x.key == k }); at >= 0 {
			p.axes[at] = x
		} else {
			p.axes = append(p.axes, x)
		}
		p.updates = p.updates || k.section() == updatesSection
	}
	return nil
}

// listed returns the items of a list or a range, with ranges written out.
func listed(name string, list *yamlfile.Node) ([]*yamlfile.Node, error) {
	given := list.Items
	if isRange(list) {
		given = []*yamlfile.Node{list}
	} else if list.Kind != yamlfile.List {
		return nil, list.Place.Errorf("%s: expected a list of values to vary over, found %v; a range is like 50..150 step 25", name, list)
	}
	var items []*yamlfile.Node
	for _, item := range given {
		if !isRange(item) {
			items = append(items, item)
			continue
		}
		texts, err := expandRange(item.Text)
		if err != nil {
			return nil, item.Place.Errorf("%s: the range %v: %w", name, item, err)
		}
		for _, text := range texts {
			items = append(items, &yamlfile.Node{Place: item.Place, Kind: yamlfile.Scalar, Text: text})
		}
		if len(items) > MaxPoints {
			break
		}
	}
	if len(items) == 0 || len(items) > MaxPoints {
		return nil, list.Place.Errorf("%s: expected 1 to %d values to vary over, found %d", name, MaxPoints, len(items))
	}
	return items, nil
}

// assignStep reads one value for all the keys or, if they are several, a list with one for each.
func assignStep(name string, group []*key, item *yamlfile.Node) (step []*assignment, err error) {
	values := slices.Repeat([]*yamlfile.Node{item}, len(group))
	if len(group) > 1 && item.Kind == yamlfile.List {
		if values = item.Items; len(values) != len(group) {
			return nil, item.Place.Errorf("%s: expected a value for each of the %d keys, found %d", name, len(group), len(values))
		}
	}
	step = make([]*assignment, len(group))
	for i, k := range group {
		if step[i], err = k.assign(values[i]); err != nil {
			return nil, err
		}
	}
	return step, nil
}

func stepYAML(step []*assignment) string {
	if len(step) == 1 {
		return step[0].value.yaml
	}
	values := make([]string, len(step))
	for i, a := range step {
		values[i] = a.value.yaml
	}
	return "[" + strings.Join(values, ", ") + "]"
}

// dimensions gathers the keys that move together.
func (p *plan) dimensions() []dimension {
	var all []dimension
	for _, x := range p.axes {
		at := slices.IndexFunc(all, func(d dimension) bool { return d.list == x.list })
		if at < 0 {
			at, all = len(all), append(all, dimension{list: x.list, steps: make([][]*assignment, len(x.values))})
		}
		d := &all[at]
		d.keys = append(d.keys, x.key.name)
		for i, a := range x.values {
			d.steps[i] = append(d.steps[i], a)
		}
	}
	// A flag may have taken away the key in which two steps differed.
	for i := range all {
		seen := map[string]bool{}
		all[i].steps = slices.DeleteFunc(all[i].steps, func(step []*assignment) bool {
			repeated := seen[stepYAML(step)]
			seen[stepYAML(step)] = true
			return repeated
		})
	}
	return all
}

func (d dimension) name() string { return strings.Join(d.keys, together) }

func (d dimension) yaml() string {
	steps := make([]string, len(d.steps))
	for i, step := range d.steps {
		steps[i] = stepYAML(step)
	}
	return fmt.Sprintf("%s: [%s]", d.name(), strings.Join(steps, ", "))
}
