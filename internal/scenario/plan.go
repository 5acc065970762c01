package scenario

import (
	"math"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// Names with a meaning beyond the table of keys.
const (
	formatKey          = "format"
	varyKey            = "vary"
	scriptKey          = "faults.script"
	updatesSection     = "updates"
	consistencySection = "consistency"
)

const maxFileSize = 1 << 20

// Repeated keys are found by the walker, to which cache.size and cache: {size} are one.
var dialect = yamlfile.Dialect{Subject: "scenario", MaxSize: maxFileSize, MaxDepth: 10, MaxKeys: 1000, Aliases: true, RepeatedKeys: true}

// plan is what a file and the flags ask for, before it is expanded into points.
type plan struct {
	origin  yamlfile.Place
	fixed   map[*key]*assignment
	axes    []axis
	updates bool
}

func newPlan(origin yamlfile.Place) (*plan, error) {
	p := &plan{origin: origin, fixed: map[*key]*assignment{}}
	for _, k := range keys {
		if k.fallback == noDefault {
			continue
		}
		a, err := k.assign(&yamlfile.Node{Place: origin, Kind: yamlfile.Scalar, Text: k.fallback})
		if err != nil {
			return nil, err
		}
		p.fixed[k] = a
	}
	return p, nil
}

func (p *plan) readFile(text string) error {
	root, err := dialect.Parse(text, p.origin)
	switch {
	case err != nil:
		return err
	case root.Kind == yamlfile.Null:
		return p.origin.Errorf("the scenario is empty; `format: %d` alone gives the defaults", Format)
	case root.Kind != yamlfile.Mapping:
		return root.Place.Errorf("expected a scenario's `key: value` lines, found %v", root)
	}
	if err := checkFormat(root); err != nil {
		return err
	}
	settings := newWalker(p.fix)
	var varied []yamlfile.Entry
	for _, e := range root.Entries {
		switch name := keyName(e.Key); name {
		case formatKey:
			err = settings.once(name, e.Key.Place)
		case varyKey:
			if e.Value.Kind != yamlfile.Mapping && e.Value.Kind != yamlfile.Null {
				return e.Value.Place.Errorf("vary: expected keys with lists, such as `cache.size: [50, 100]`, found %v", e.Value)
			}
			varied, err = e.Value.Entries, settings.once(name, e.Key.Place)
		default:
			err = settings.walk("", e)
		}
		if err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(root.Entries, statesConsistency) {
		if err := p.fix("consistency.scheme", &yamlfile.Node{Place: p.origin, Kind: yamlfile.Scalar, Text: "none"}); err != nil {
			return err
		}
	}
	return p.readVaried(varied...)
}

func statesConsistency(e yamlfile.Entry) bool {
	section, _, _ := strings.Cut(keyName(e.Key), ".")
	return section == consistencySection && e.Value.Kind != yamlfile.Null
}

// checkFormat runs first, since a newer file's keys would seem misspelt.
func checkFormat(root *yamlfile.Node) error {
	for _, e := range root.Entries {
		if keyName(e.Key) != formatKey {
			continue
		}
		format, _, err := whole(1, math.MaxInt32)(e.Value)
		if err != nil {
			return e.Value.Place.Errorf("format: expected %d, found %v", Format, e.Value)
		}
		if format > Format {
			return e.Value.Place.Errorf("format %d needs a newer Freshet: this one reads format %d", format, Format)
		}
	}
	return nil
}

func (p *plan) readFlags(sets, varies []string) error {
	set := map[string]yamlfile.Place{}
	for _, text := range sets {
		e, err := parseFlag("--set", text, "", "")
		if err != nil {
			return err
		}
		if err := newWalker(func(name string, value *yamlfile.Node) error {
			if !isSection(name) || name == updatesSection && value.Kind != yamlfile.Mapping {
				set[name] = value.Place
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
		if err := p.readVaried(e); err != nil {
			return err
		}
		for _, varied := range variedNames(e.Key) {
			for _, name := range []string{varied, keyNamed(varied).section()} {
				if other, ok := set[name]; ok {
					return e.Key.Place.Errorf("contradicts %v", other)
				}
			}
		}
	}
	return nil
}

// parseFlag reads key=value, with the value as YAML between before and after.
func parseFlag(flag, text, before, after string) (yamlfile.Entry, error) {
	at := yamlfile.Place{Flag: flag + " " + text}
	name, value, ok := strings.Cut(text, "=")
	if !ok || strings.TrimSpace(value) == "" {
		return yamlfile.Entry{}, at.Errorf("expected key=value")
	}
	n, err := dialect.Parse(before+value+after, at)
	return yamlfile.Entry{Key: &yamlfile.Node{Place: at, Kind: yamlfile.Scalar, Text: name}, Value: n}, err
}

// fix gives a key one value, also if it was varied.
func (p *plan) fix(name string, value *yamlfile.Node) error {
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
func (p *plan) fixSection(name string, value *yamlfile.Node) error {
	switch {
	case name == updatesSection && value.Kind == yamlfile.Mapping:
		p.updates = true
	case name == updatesSection && (value.Kind == yamlfile.Null || strings.EqualFold(value.Text, "none")):
		p.updates = false
		p.axes = slices.DeleteFunc(p.axes, func(x axis) bool { return x.key.section() == updatesSection })
	case value.Kind != yamlfile.Mapping && value.Kind != yamlfile.Null:
		names := keysUnder(name + ".")
		return value.Place.Errorf("%s is a section: expected its keys, as in {%s: ...}, found %v (it has %s)",
			name, names[0], value, strings.Join(names, ", "))
	}
	return nil
}

// walker visits the keys and sections of a mapping under their dotted names. It
// refuses those that are unknown or repeated.
type walker struct {
	visit func(name string, value *yamlfile.Node) error
	seen  map[string]yamlfile.Place
}

func newWalker(visit func(name string, value *yamlfile.Node) error) walker {
	return walker{visit: visit, seen: map[string]yamlfile.Place{}}
}

func keyName(key *yamlfile.Node) string { return strings.ToLower(strings.TrimSpace(key.Text)) }

func (w walker) walk(prefix string, entries ...yamlfile.Entry) error {
	for _, e := range entries {
		name := prefix + keyName(e.Key)
		if keyNamed(name) == nil && !isSection(name) {
			return unknownKey(name, e.Key.Place)
		}
		if err := w.once(name, e.Key.Place); err != nil {
			return err
		}
		if err := w.visit(name, e.Value); err != nil {
			return err
		}
		if keyNamed(name) != nil {
			continue // the keys in a value, such as a rule or a fault, are not settings
		}
		if err := w.walk(name+".", e.Value.Entries...); err != nil {
			return err
		}
	}
	return nil
}

func (w walker) once(name string, at yamlfile.Place) error {
	first, repeated := w.seen[name]
	switch {
	case !repeated:
		w.seen[name] = at
		return nil
	case first.Line == 0:
		return at.Errorf("duplicate key %q", name)
	}
	return at.Errorf("duplicate key %q, first given on line %d", name, first.Line)
}
