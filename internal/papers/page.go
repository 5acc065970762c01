package papers

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/freshet-ndn/freshet/internal/report"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// The files that Write makes, besides the figures.
const (
	PageFile     = "index.html"
	claimsJSON   = "claims.json"
	claimsTables = "claims.md"
)

// Judgement is a claim and what became of it.
type Judgement struct {
	Paper   string  `json:"paper"`
	Figures string  `json:"figures"`
	Claim   string  `json:"claim"`
	Rule    string  `json:"rule"`
	Ours    string  `json:"ours"`
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason,omitempty"`
}

// Judge holds the paper to its claims. All its experiments must be among the results.
func (p Paper) Judge(r Results) []Judgement {
	judgements := make([]Judgement, len(p.claims))
	for i, c := range p.claims {
		f := c.judge(r)
		judgements[i] = Judgement{Paper: p.Name, Figures: c.figures, Claim: c.says, Rule: f.rule, Ours: f.ours, Verdict: f.verdict}
		if f.verdict != Holds {
			judgements[i].Reason = c.why
		}
	}
	return judgements
}

// Reproduction is the outcome of running some papers' experiments.
type Reproduction struct {
	Papers  []Paper
	Results Results
	Quick   bool
	// Command and Version say what made it.
	Command []string
	Version string
	// Warnings are the simulator's, each after the name of its experiment.
	Warnings [][]string
}

// QuickNote says how far a quick run can be trusted.
const QuickNote = "These are quick runs, short and with little warm-up. Curves are rough, and a close claim may get " +
	"the wrong verdict, by chance and not for the reason given. Leave out --quick for the full runs."

// CheckFolder refuses a folder in which Write would replace files that it did not make.
func CheckFolder(dir string) error {
	var saved struct{ Claims []Judgement }
	if text, err := os.ReadFile(filepath.Join(dir, claimsJSON)); err == nil && json.Unmarshal(text, &saved) == nil && len(saved.Claims) > 0 {
		return nil
	}
	for _, name := range []string{PageFile, claimsJSON, claimsTables} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fmt.Errorf("%s has a file %s that reproduce did not write; choose another folder", dir, name)
		}
	}
	return nil
}

// Write saves the claims, the page and its figures in dir.
func (r *Reproduction) Write(dir string) error {
	var claims []Judgement
	tables := ""
	if r.Quick {
		tables = QuickNote + "\n\n"
	}
	for _, p := range r.Papers {
		judgements := p.Judge(r.Results)
		claims = append(claims, judgements...)
		tables += "## " + p.title + "\n\n" + p.citation + ".\n\n" + markdown(claimsTable(p, judgements)) + "\n"
	}
	tables += "## Rules\n\n" + markdown(rulesTable)
	text, err := json.MarshalIndent(struct {
		Version string      `json:"version"`
		Quick   bool        `json:"quick"`
		Claims  []Judgement `json:"claims"`
	}{r.Version, r.Quick, claims}, "", "  ")
	if err != nil {
		return err
	}
	// This file comes first, since CheckFolder goes by it.
	if err := os.WriteFile(filepath.Join(dir, claimsJSON), append(text, '\n'), 0o666); err != nil {
		return err
	}
	return errors.Join(os.WriteFile(filepath.Join(dir, claimsTables), []byte(tables), 0o666), r.page().Write(filepath.Join(dir, PageFile)))
}

func (r *Reproduction) page() *report.Page {
	page := &report.Page{Title: "The papers, reproduced", Text: []string{
		"Every number and verdict is computed from this run. No setting was tuned to reach a paper's number.",
	}}
	if r.Quick {
		page.Warnings = []string{QuickNote}
	}
	if len(r.Warnings) > 0 {
		page.Warnings = append(page.Warnings, "The simulator doubts some runs. Its warnings are at the end of the page.")
	}
	claims := report.Section{Heading: "Claims"}
	var figures []report.Section
	for _, p := range r.Papers {
		claims.Tables = append(claims.Tables, claimsTable(p, p.Judge(r.Results)))
		figures = append(figures, r.figures(p))
	}
	claims.Tables = append(claims.Tables, rulesTable)
	page.Sections = append(append([]report.Section{claims}, figures...), r.method())
	return page
}

func (r *Reproduction) figures(p Paper) report.Section {
	section := report.Section{Heading: p.title, Text: []string{p.citation + ".", p.setting}}
	for _, panel := range p.figures(r.Results) {
		panel.chart.Title = p.title + ", " + panel.caption()
		section.Figures = append(section.Figures, report.Figure{Name: panel.fileName(p.Name), Caption: panel.caption(), Drawing: panel.chart})
	}
	return section
}

func (r *Reproduction) method() report.Section {
	experiments := report.Table{Caption: "Experiments", Columns: []string{"Scenario and folder", "Points", "About"}}
	for _, p := range r.Papers {
		for _, e := range p.Experiments {
			experiments.Rows = append(experiments.Rows, []string{e.Name, fmt.Sprint(len(r.Results[e.Name])), scenario.Summary(e.Text())})
		}
	}
	tables := []report.Table{experiments}
	if len(r.Warnings) > 0 {
		tables = append(tables, report.Table{Caption: "Warnings", Columns: []string{"Experiment", "Warning"}, Rows: r.Warnings, Folded: true})
	}
	return report.Section{
		Heading:  "How this was made",
		Text:     []string{"Each experiment has a result folder beside this page. freshet scenario NAME prints its file, to change and run with freshet sim."},
		Tables:   tables,
		Listings: []report.Listing{{Caption: "Freshet " + r.Version, Text: strings.Join(r.Command, " ")}},
	}
}

var rulesTable = report.Table{Caption: "Rules", Columns: []string{"Rule", "The claim"}, Rows: rules}

func claimsTable(p Paper, judgements []Judgement) report.Table {
	t := report.Table{Caption: p.title, Columns: []string{"Figure", "The paper's claim", "Rule", "Ours", "Verdict", "Why not"}}
	for _, j := range judgements {
		t.Rows = append(t.Rows, []string{j.Figures, j.Claim, j.Rule, j.Ours, string(j.Verdict), j.Reason})
	}
	return t
}

func markdown(t report.Table) string {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	text := line(t.Columns) + strings.Repeat("|---", len(t.Columns)) + "|\n"
	for _, row := range t.Rows {
		text += line(row)
	}
	return text
}

// Score is a table for a terminal of how many claims got each verdict.
func (r *Reproduction) Score() string {
	const row = "%-8v  %5v  %6v  %8v\n"
	text := fmt.Sprintf(row, "paper", Holds, Partly, DoesNot)
	for _, p := range r.Papers {
		n := map[Verdict]int{}
		for _, j := range p.Judge(r.Results) {
			n[j.Verdict]++
		}
		text += fmt.Sprintf(row, p.Name, n[Holds], n[Partly], n[DoesNot])
	}
	return text
}
