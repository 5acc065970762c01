package report

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/chart"
	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/topology"
)

// results is a result folder, arranged for a page.
type results struct {
	*experiment.Stored
	points     []row
	dimensions []dimension
	style      chart.Style
	graphs     map[string]*topology.Graph // by a point's identity
}

// Describe lays out the report on the result folder dir, which holds stored.
func Describe(ctx context.Context, dir string, stored *experiment.Stored) (*Page, error) {
	r := arrange(stored)
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	page := &Page{Title: "Freshet report: " + filepath.Base(absolute), Text: []string{r.introduction()}, Warnings: r.warnings()}
	if r.style == chart.Measured {
		page.Text = append(page.Text, r.addModel(ctx, dir))
		if r.Format == 1 {
			page.Text = append(page.Text, "This folder has format 1, which keeps no figures by router, rank or time. Run its scenario again for those.")
		}
	}
	sections := append([]Section{r.tableSection()}, r.curveSections()...)
	if slices.Contains(r.Results.Columns, "rank") {
		sections = []Section{r.objectSection()}
	}
	sections = append(sections, r.networkSection(), r.rankSection(), r.timelineSection(), r.originSection())
	page.Sections = slices.DeleteFunc(sections, func(s Section) bool { return len(s.Figures)+len(s.Tables)+len(s.Listings) == 0 })
	return page, ctx.Err()
}

func arrange(stored *experiment.Stored) *results {
	r := &results{Stored: stored, graphs: map[string]*topology.Graph{}}
	if strings.HasPrefix(r.Kind, "model") {
		r.style = chart.Model
	}
	for i, rows := range groupBy(rowsOf(r.Results, func(row) bool { return true }), r.Keys...) {
		r.points = append(r.points, rows[0])
		if i < len(r.Networks) {
			r.graphs[rows[0].identity(r.Keys)] = r.Networks[i].Graph
		}
	}
	r.dimensions = dimensionsOf(r.Keys, r.points)
	return r
}

func (r *results) introduction() string {
	text := fmt.Sprintf("Results of “freshet %s” at one point.", r.Kind)
	if len(r.points) > 1 {
		text = fmt.Sprintf("Results of “freshet %s” at %d points.", r.Kind, len(r.points))
	}
	switch {
	case r.style == chart.Model:
		return text + " They are predictions, not measurements."
	case r.Repeats > 1:
		return text + fmt.Sprintf(" Figures are means of %d repeats. Error bars and ± give 95%% confidence intervals.", r.Repeats)
	}
	return text + " Nothing was repeated, so there are no confidence intervals; --repeats gives them."
}

// maxWarnings keeps a large sweep's warnings from burying its figures.
const maxWarnings = 10

func (r *results) warnings() (shown []string) {
	for i, warning := range r.Warnings {
		if i == maxWarnings {
			return append(shown, fmt.Sprintf("There are %d more warnings.", len(r.Warnings)-i))
		}
		shown = append(shown, "Warning: "+warning)
	}
	return shown
}

// objectSection is for the results of "model --objects", which have a row for each rank.
func (r *results) objectSection() Section {
	section := r.detailSection("By popularity", "Rank 1 is the most requested object. A group of like objects is drawn at its first rank.")
	f := rankFigure()
	for _, point := range r.detailedPoints(r.Results) {
		rows := sample(point.rows, chart.MaxPoints)
		f.Series = append(f.Series, hitRatio.series(point.name, numbers(rows, "rank", 1), rows, r.style)...)
		section.Tables = append(section.Tables, r.foldedTable(caption("Objects", point.name), r.Results.Columns, point.rows))
	}
	section.Figures = []Figure{{rankFigureName, f.Title, f}}
	return section
}

func (r *results) originSection() Section {
	section := Section{Heading: "How this was made", Text: []string{fmt.Sprintf("By Freshet %s, in a result folder of format %d.", r.Version, r.Format)}}
	if r.Command != "" {
		section.Listings = append(section.Listings, Listing{"Command", r.Command})
	}
	section.Listings = append(section.Listings, Listing{"Scenario", r.Scenario})
	return section
}
