package scenario

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// MaxPoints is the limit on the points of a sweep.
const MaxPoints = 10_000

// Default is the built-in scenario that stands in for none.
const Default = "abilene"

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// Builtins returns the names of the built-in scenarios.
func Builtins() []string { return []string{"abilene", "geant", "mobility", "mobility-large", "single"} }

// Error is a fault in the user's input. Every error from Load is one.
type Error = yamlfile.Error

// Sweep is a scenario at every combination of its varied values.
type Sweep struct {
	Keys   []string // the varied keys: the file's in its order, then the flags'
	Points []Point  // at least one; the last key changes fastest
	Notes  []string // what the user should know of how the input was read
	// DataDigest covers the text of its files of counts and intervals, and the records that it plays of its traces.
	DataDigest []byte

	dimensions []dimension
	common     settings // what all points agree on
}

// Point is one combination of a sweep's varied values.
type Point struct {
	Values   []Value // of Sweep.Keys
	Scenario *Scenario
	// Runs has a scenario for each repeat: Scenario, and then the same with each next seed.
	Runs []*Scenario
}

// Load reads a scenario from a built-in name or a path, applies the values of
// --set and --vary, and checks every point. An empty source is Default. Errors
// are *Error.
func Load(source string, sets, varies []string) (*Sweep, error) {
	source = cmp.Or(source, Default)
	text, err := readSource(source, slices.Contains(Builtins(), source))
	if err != nil {
		return nil, err
	}
	return parse(source, text, sets, varies)
}

// LoadText is Load for a scenario file's text.
func LoadText(name, text string, sets []string) (*Sweep, error) { return parse(name, text, sets, nil) }

// LoadFlags is Load for the values of --set alone, with no file or built-in under them.
func LoadFlags(sets []string) (*Sweep, error) {
	return parse("", fmt.Sprintf("%s: %d", formatKey, Format), sets, nil)
}

// Statement is a key to which the file or a flag gives one value for all points.
type Statement struct {
	Key   string
	Place yamlfile.Place
}

// Stated lists the keys that are neither left to their defaults nor varied.
func (s *Sweep) Stated() []Statement {
	var stated []Statement
	for _, k := range keys {
		if a := s.common[k]; a != nil && a.isStated() {
			stated = append(stated, Statement{k.name, a.source.Place})
		}
	}
	return stated
}

func readSource(source string, builtin bool) (string, error) {
	if builtin {
		text, err := builtinFiles.ReadFile("builtin/" + source + ".yaml")
		return string(text), err
	}
	text, err := textfile.Read(source, maxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return "", yamlfile.Place{File: source}.Errorf("%w, and is no built-in scenario; %s", fs.ErrNotExist, yamlfile.Suggest(source, Builtins()))
	} else if err != nil {
		return "", yamlfile.FileError(source, err)
	}
	return text, nil
}

func parse(file, text string, sets, varies []string) (*Sweep, error) {
	p, err := newPlan(yamlfile.Place{File: file})
	if err != nil {
		return nil, err
	}
	if err := p.readFile(text); err != nil {
		return nil, err
	}
	if err := p.readFlags(sets, varies); err != nil {
		return nil, err
	}
	return p.expand()
}

func (p *plan) expand() (*Sweep, error) {
	sweep, count := &Sweep{dimensions: p.dimensions()}, 1
	for _, d := range sweep.dimensions {
		if count *= len(d.steps); count > MaxPoints {
			return nil, d.list.Place.Errorf("varying %s as well makes %d points; the limit is %d", d.name(), count, MaxPoints)
		}
		sweep.Keys = append(sweep.Keys, d.keys...)
	}
	ns, data := &networks{bySource: map[string]*network{}}, newDataFiles()
	for index := range count {
		var varied []*assignment
		rest := index
		for _, d := range slices.Backward(sweep.dimensions) {
			varied, rest = slices.Concat(d.steps[rest%len(d.steps)], varied), rest/len(d.steps)
		}
		s, used, err := p.resolve(varied, ns, data)
		if err != nil {
			return nil, atPoint(err, varied)
		}
		if count*s.Repeats > MaxRuns {
			return nil, used.blame(repeatsKey).Errorf("%d repeats of %d points make %d runs; the limit is %d", s.Repeats, count, count*s.Repeats, MaxRuns)
		}
		point := Point{Values: make([]Value, len(varied)), Scenario: s}
		for i, a := range varied {
			point.Values[i] = a.value
		}
		if point.Runs, err = p.repeat(s, used, varied, ns, data); err != nil {
			return nil, atPoint(err, varied)
		}
		sweep.Points = append(sweep.Points, point)
		if index == 0 {
			sweep.common = used
		}
		maps.DeleteFunc(sweep.common, func(k *key, a *assignment) bool { return used[k] == nil || used[k].value.yaml != a.value.yaml })
	}
	sweep.Notes, sweep.DataDigest = slices.Concat(ns.notes, data.notes), data.digest.Sum(nil)
	return sweep, nil
}

// atPoint adds to an error the point at which it arose.
func atPoint(err error, varied []*assignment) error {
	e, ok := errors.AsType[*Error](err)
	if !ok || len(varied) == 0 {
		return err
	}
	labels := make([]string, len(varied))
	for i, a := range varied {
		labels[i] = fmt.Sprintf("%s=%.60s", a.key.name, a.value)
	}
	return e.Errorf("%w (with %s)", e.Cause, strings.Join(labels, ", "))
}

// YAML returns a scenario file that gives the same points from any folder, with
// flags and defaults written out. A default that follows a varied key is left
// to follow it again.
func (s *Sweep) YAML() []byte {
	out := fmt.Appendf(nil, "%s: %d\n", formatKey, Format)
	section := ""
	for _, k := range keys {
		a := s.common[k]
		switch {
		case a == nil:
			continue
		case k.section() == "":
			out = fmt.Appendf(out, "%s: %s\n", k.name, a.value.yaml)
			continue
		case k.section() != section:
			section = k.section()
			out = fmt.Appendf(out, "%s:\n", section)
		}
		out = fmt.Appendf(out, "  %s: %s\n", k.name[len(section)+1:], a.value.yaml)
	}
	if len(s.dimensions) > 0 {
		out = fmt.Appendf(out, "%s:\n", varyKey)
	}
	for _, d := range s.dimensions {
		out = fmt.Appendf(out, "  %s\n", d.yaml())
	}
	return out
}
