package experiment

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/model"
	"github.com/freshet-ndn/freshet/internal/scenario"
)

// grid is a sweep's points, without their scenarios. With a record of each run it
// gives every table, so merging needs none of the files that a scenario names.
type grid struct {
	Keys    []string           `json:"keys"`
	Values  [][]scenario.Value `json:"values"` // of each point
	Repeats int                `json:"repeats"`
}

func gridOf(sweep *scenario.Sweep) grid {
	g := grid{Keys: sweep.Keys, Repeats: sweep.Repeats()}
	for _, point := range sweep.Points {
		g.Values = append(g.Values, point.Values)
	}
	return g
}

func (g grid) runs() int { return len(g.Values) * g.Repeats }

func (g grid) isSound() bool {
	return len(g.Values) > 0 && g.Repeats > 0 && g.Repeats <= scenario.MaxRuns/len(g.Values) &&
		!slices.ContainsFunc(g.Values, func(values []scenario.Value) bool { return len(values) != len(g.Keys) })
}

// record is a finished run.
type record struct {
	Digest   string    `json:"scenario_digest"`
	Build    string    `json:"build"`
	Run      int       `json:"run"`
	Seed     uint64    `json:"seed"`
	Mobility bool      `json:"mobility,omitempty"`
	Figures  figureMap `json:"figures"`
	// Model is in a point's first run only, if the model covers the point.
	Model    figureMap              `json:"model,omitempty"`
	Notes    []string               `json:"notes,omitempty"`
	Warnings []string               `json:"warnings,omitempty"`
	Details  map[string]storedTable `json:"details,omitempty"`
}

func (j *Job) record(run int, o *Outcome) *record {
	s := j.scenario(run)
	r := &record{
		Run: run, Seed: s.Seed, Mobility: s.Mobility != nil, Figures: figureMap{},
		Warnings: o.Warnings, Details: map[string]storedTable{},
	}
	for _, column := range slices.Concat(metrics.Columns, metrics.MobilityColumns) {
		r.Figures[column.Key] = column.Value(&o.Figures)
	}
	for _, detail := range detailTables {
		if t := detail.of(&o.Details); len(t.Rows) > 0 {
			r.Details[detail.name] = storeTable(*t)
		}
	}
	if j.Model != nil && run%j.Sweep.Repeats() == 0 {
		if p, err := model.Predict(s, *j.Model); err != nil {
			r.Notes = []string{err.Error()}
		} else {
			r.Model = PredictedFigures(s, p)
		}
	}
	return r
}

// figureMap is figures by key. One that is Undefined is null in JSON.
type figureMap map[string]float64

func (m figureMap) MarshalJSON() ([]byte, error) {
	cells := map[string]jsonCell{}
	for key, figure := range m {
		cells[key] = jsonCell(metrics.Number(figure))
	}
	return json.Marshal(cells)
}

func (m *figureMap) UnmarshalJSON(data []byte) error {
	var figures map[string]*float64
	err := json.Unmarshal(data, &figures)
	*m = figureMap{}
	for key, figure := range figures {
		if (*m)[key] = Undefined; figure != nil {
			(*m)[key] = *figure
		}
	}
	return err
}

func isFinite(figure float64) bool { return !math.IsNaN(figure) && !math.IsInf(figure, 0) }

// jsonCell is a cell as a JSON number or string, or as null if it has no finite number.
type jsonCell metrics.Cell

func (c jsonCell) MarshalJSON() ([]byte, error) {
	switch {
	case !isFinite(c.Number):
		return []byte("null"), nil
	case c.IsText:
		return json.Marshal(c.Text)
	}
	return []byte(metrics.Exact(c.Number)), nil
}

func (c *jsonCell) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case 'n':
		*c = jsonCell(blank())
		return nil
	case '"', '[', 't', 'f':
		var v scenario.Value
		err := v.UnmarshalJSON(data)
		*c = jsonCell(metrics.Text(v.String()))
		return err
	}
	return json.Unmarshal(data, &c.Number)
}

// blank is a cell with no value.
func blank() metrics.Cell { return metrics.Cell{IsText: true, Number: math.NaN()} }

// storedTable is a metrics.Table in a record.
type storedTable struct {
	Columns []string     `json:"columns"`
	Rows    [][]jsonCell `json:"rows"`
}

func storeTable(t metrics.Table) storedTable {
	stored := storedTable{Columns: t.Columns, Rows: make([][]jsonCell, len(t.Rows))}
	for i, row := range t.Rows {
		for _, cell := range row {
			stored.Rows[i] = append(stored.Rows[i], jsonCell(cell))
		}
	}
	return stored
}
