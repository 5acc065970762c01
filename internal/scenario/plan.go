package scenario

import (
	"math"
	"slices"
	"strings"
)

// Names with a meaning beyond the table of keys.
const (
	formatKey          = "format"
	varyKey            = "vary"
	updatesSection     = "updates"
	consistencySection = "consistency"
)

// plan is what a file and the flags ask for, before it is expanded into points.
type plan struct {
	origin  Place
	fixed   map[*key]*assignment
	axes    []axis
	updates bool
}

// axis is a varied key.
type axis struct {
	key    *key
	place  Place
	values []*assignment
}

func newPlan(origin Place) (*plan, error) {
	p := &plan{origin: origin, fixed: map[*key]*assignment{}}
	for _, k := range keys {
		if k.derived != nil {
			continue
		}
		a, err := k.assign(&node{place: origin, kind: scalar, text: k.fallback})
		if err != nil {
			return nil, err
		}
		p.fixed[k] = a
	}
	return p, nil
}

func (p *plan) readFile(text string) error {
	root, err := parseYAML(text, p.origin)
	switch {
	case err != nil:
		return err
	case root.kind == null:
		return p.origin.errorf("the scenario is empty; `format: %d` alone gives the defaults", Format)
	case root.kind != mapping:
		return root.place.errorf("expected a scenario's `key: value` lines, found %v", root)
	}
	if err := checkFormat(root); err != nil {
		return err
	}
	settings := newWalker(p.fix)
	var varied []entry
	for _, e := range root.entries {
		switch name := keyName(e.key); name {
		case formatKey:
			err = settings.once(name, e.key.place)
		case varyKey:
			if e.value.kind != mapping && e.value.kind != null {
				return e.value.place.errorf("vary: expected keys with lists, such as `cache.size: [50, 100]`, found %v", e.value)
			}
			varied, err = e.value.entries, settings.once(name, e.key.place)
		default:
			err = settings.walk("", e)
		}
		if err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(root.entries, statesConsistency) {
		if err := p.fix("consistency.scheme", &node{place: p.origin, kind: scalar, text: "none"}); err != nil {
			return err
		}
	}
	return newWalker(p.vary).walk("", varied...)
}

func statesConsistency(e entry) bool {
	section, _, _ := strings.Cut(keyName(e.key), ".")
	return section == consistencySection && e.value.kind != null
}

// checkFormat runs first, since a newer file's keys would seem misspelt.
func checkFormat(root *node) error {
	for _, e := range root.entries {
		if keyName(e.key) != formatKey {
			continue
		}
		format, _, err := whole(1, math.MaxInt32)(e.value)
		if err != nil {
			return e.value.place.errorf("format: expected %d, found %v", Format, e.value)
		}
		if format > Format {
			return e.value.place.errorf("format %d needs a newer Freshet: this one reads format %d", format, Format)
		}
	}
	return nil
}

func (p *plan) readFlags(sets, varies []string) error {
	set := map[string]Place{}
	for _, text := range sets {
		e, err := parseFlag("--set", text, "", "")
		if err != nil {
			return err
		}
		if err := newWalker(func(name string, value *node) error {
			if !isSection(name) || name == updatesSection && value.kind != mapping {
				set[name] = value.place
			}
			return p.fix(name, value)
		}).walk("", e); err != nil {
			return err
		}
	}
	for _, text := range varies {
		e, err := parseFlag("--vary", text, "[", "]")
		if err != nil {
			return err
		}
		if err := newWalker(p.vary).walk("", e); err != nil {
			return err
		}
		k := keyNamed(keyName(e.key))
		for _, name := range []string{k.name, k.section()} {
			if other, ok := set[name]; ok {
				return e.key.place.errorf("contradicts %v", other)
			}
		}
	}
	return nil
}

// parseFlag reads key=value, with the value as YAML between before and after.
func parseFlag(flag, text, before, after string) (entry, error) {
	at := Place{Flag: flag + " " + text}
	name, value, ok := strings.Cut(text, "=")
	if !ok || strings.TrimSpace(value) == "" {
		return entry{}, at.errorf("expected key=value")
	}
	n, err := parseYAML(before+value+after, at)
	return entry{key: &node{place: at, kind: scalar, text: name}, value: n}, err
}

// fix gives a key one value, also if it was varied.
func (p *plan) fix(name string, value *node) error {
	k := keyNamed(name)
	if k == nil {
		return p.fixSection(name, value)
	}
	a, err := k.assign(value)
	if err != nil {
		return err
	}
	p.fixed[k] = a
	p.axes = slices.DeleteFunc(p.axes, func(x axis) bool { return x.key == k })
	p.updates = p.updates || k.section() == updatesSection
	return nil
}

// fixSection deals with a section as a whole; the walker goes on to its keys.
func (p *plan) fixSection(name string, value *node) error {
	switch {
	case name == updatesSection && value.kind == mapping:
		p.updates = true
	case name == updatesSection && (value.kind == null || strings.EqualFold(value.text, "none")):
		p.updates = false
		p.axes = slices.DeleteFunc(p.axes, func(x axis) bool { return x.key.section() == updatesSection })
	case value.kind != mapping && value.kind != null:
		names := keysUnder(name + ".")
		return value.place.errorf("%s is a section: expected its keys, as in {%s: ...}, found %v (it has %s)",
			name, names[0], value, strings.Join(names, ", "))
	}
	return nil
}

// vary gives a key a list of values. A key that was varied keeps its position.
func (p *plan) vary(name string, values *node) error {
	k := keyNamed(name)
	switch {
	case k == nil && values.kind == mapping:
		return nil
	case k == nil:
		return values.place.errorf("%s is a section; vary one of its keys, such as %[1]s.%s", name, keysUnder(name + ".")[0])
	case values.kind != list:
		return values.place.errorf("%s: expected a list of values to vary over, found %v", name, values)
	case len(values.items) == 0 || len(values.items) > MaxPoints:
		return values.place.errorf("%s: expected 1 to %d values to vary over, found %d", name, MaxPoints, len(values.items))
	}
	x := axis{key: k, place: values.place}
	seen := map[string]bool{}
	for _, item := range values.items {
		a, err := k.assign(item)
		if err != nil {
			return err
		}
		if seen[a.value.yaml] {
			return item.place.errorf("%s: the value %.60s is listed twice", name, a.value)
		}
		seen[a.value.yaml] = true
		x.values = append(x.values, a)
	}
	if i := slices.IndexFunc(p.axes, func(x axis) bool { return x.key == k }); i >= 0 {
		p.axes[i] = x
	} else {
		p.axes = append(p.axes, x)
	}
	p.updates = p.updates || k.section() == updatesSection
	return nil
}

// walker visits the keys and sections of a mapping under their dotted names. It
// refuses those that are unknown or repeated.
type walker struct {
	visit func(name string, value *node) error
	seen  map[string]Place
}

func newWalker(visit func(name string, value *node) error) walker {
	return walker{visit: visit, seen: map[string]Place{}}
}

func keyName(key *node) string { return strings.ToLower(strings.TrimSpace(key.text)) }

func (w walker) walk(prefix string, entries ...entry) error {
	for _, e := range entries {
		name := prefix + keyName(e.key)
		if keyNamed(name) == nil && !isSection(name) {
			return unknownKey(name, e.key.place)
		}
		if err := w.once(name, e.key.place); err != nil {
			return err
		}
		if err := w.visit(name, e.value); err != nil {
			return err
		}
		if err := w.walk(name+".", e.value.entries...); err != nil {
			return err
		}
	}
	return nil
}

func (w walker) once(name string, at Place) error {
	first, repeated := w.seen[name]
	switch {
	case !repeated:
		w.seen[name] = at
		return nil
	case first.Line == 0:
		return at.errorf("duplicate key %q", name)
	}
	return at.errorf("duplicate key %q, first given on line %d", name, first.Line)
}
