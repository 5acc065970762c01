package experiment

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// doubts is the part of a run's record that can call its figures into question.
type doubts struct {
	Build    string   `json:"build"`
	Warnings []string `json:"warnings,omitempty"`
}

// warningsOf takes every run's doubts. For each point it gives the warnings of the first run that has any.
func warningsOf(g grid, runs []doubts) (warnings []string) {
	for i, values := range g.Values {
		doubted := slices.DeleteFunc(slices.Clone(runs[i*g.Repeats:][:g.Repeats]), func(d doubts) bool { return len(d.Warnings) == 0 })
		if len(doubted) == 0 {
			continue
		}
		prefix := pointPrefix(g.Keys, values)
		if g.Repeats > 1 {
			prefix += fmt.Sprintf("in %d of %d repeats: ", len(doubted), g.Repeats)
		}
		for _, warning := range doubted[0].Warnings {
			warnings = append(warnings, prefix+warning)
		}
	}
	builds := map[string]bool{}
	for _, run := range runs {
		builds[printable(run.Build)] = true
	}
	if len(builds) > 1 {
		warnings = append(warnings, "the runs come from several builds: "+strings.Join(slices.Sorted(maps.Keys(builds)), ", "))
	}
	return warnings
}

// readWarnings finds none in a folder without parts: one of the model's, or a copy of the tables alone.
func (f *Folder) readWarnings() ([]string, error) {
	err := f.readGrid()
	runs := make([]doubts, f.grid.runs())
	for run := 0; run < len(runs) && err == nil; run++ {
		runs[run], err = readJSON[doubts](f, runFile(run))
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	}
	return warningsOf(f.grid, runs), nil
}
