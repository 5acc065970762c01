// Package papers holds the experiments of the four papers that Freshet builds
// on, draws their figures from the results, and judges their claims.
package papers

import (
	"embed"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/scenario"
)

// Paper is a publication, with what it takes to check it.
type Paper struct {
	// Name is the one on the command line.
	Name        string
	Experiments []Experiment

	title, citation, setting string
	figures                  func(Results) []panel
	claims                   []claim
}

// All lists the papers.
func All() []Paper { return []Paper{piorPaper, modelPaper, probCHPaper, tMovePaper} }

// claim is something that a paper says, in our words.
type claim struct {
	figures, says string
	judge         func(Results) finding
	// why is shown if the claim does not hold in full.
	why string
}

// Experiment is a scenario file from which figures are drawn.
type Experiment struct {
	Name string
	// Quick is the values of --set that shorten it.
	Quick     []string
	predicted bool
}

func lengths(warmup, requests int) []string {
	return []string{fmt.Sprint("warmup=", warmup), fmt.Sprint("requests=", requests)}
}

func once(warmup, requests int) []string { return append(lengths(warmup, requests), "repeats=1") }

//go:embed scenarios/*.yaml
var scenarioFiles embed.FS

// Text returns the experiment's scenario file.
func (e Experiment) Text() string {
	text, err := scenarioFiles.ReadFile("scenarios/" + e.Name + ".yaml")
	if err != nil {
		panic(err)
	}
	return string(text)
}

// Load reads the experiment's scenario, with the values of --set applied.
func (e Experiment) Load(sets []string) (*scenario.Sweep, error) {
	return scenario.LoadText(e.Name, e.Text(), sets)
}
