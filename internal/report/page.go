// Package report builds self-contained HTML pages of figures and tables, and
// the one that describes a result folder.
package report

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"os"
	"path/filepath"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// FiguresDir is the folder, beside a page, that holds its figures as files.
const FiguresDir = "figures"

// Page is a document that needs no script and fetches nothing. All its strings are plain text.
type Page struct {
	Title    string
	Text     []string // paragraphs
	Warnings []string
	Sections []Section
}

// Section shows its parts in the order of its fields.
type Section struct {
	Heading  string
	Text     []string
	Figures  []Figure
	Tables   []Table
	Listings []Listing
}

// Drawing is a picture, such as a chart.Figure.
type Drawing interface {
	SVG() ([]byte, error)
	PDF() ([]byte, error)
}

// Figure is a drawing on a page.
type Figure struct {
	// Name is that of its files, without extension: lower-case letters, digits, - and _.
	Name    string
	Caption string
	Drawing Drawing
}

// Table is cells under headings. Columns of numbers are aligned to the right.
type Table struct {
	Caption string
	Columns []string
	Rows    [][]string
	Folded  bool // the reader opens it
}

// Listing is text shown as typed.
type Listing struct{ Caption, Text string }

//go:embed page.html
var pageTemplate string

var (
	figureName = textfile.NewPattern(`^[a-z0-9][a-z0-9_-]*$`)
	numberCell = textfile.NewPattern(`^([-+−]?[0-9][-+0-9.,e ±%]*|[-–]?)$`)
)

// Write saves the page at path, and each figure as SVG and PDF in FiguresDir beside it.
func (p *Page) Write(path string) error {
	figures := filepath.Join(filepath.Dir(path), FiguresDir)
	if err := os.MkdirAll(figures, 0o777); err != nil {
		return err
	}
	pictures := map[string]template.HTML{}
	for _, section := range p.Sections {
		for _, f := range section.Figures {
			if _, taken := pictures[f.Name]; taken || !figureName().MatchString(f.Name) {
				return fmt.Errorf("the figure name %q is used twice, or is unfit for a file", f.Name)
			}
			svg, err := f.save(figures)
			if err != nil {
				return err
			}
			pictures[f.Name] = template.HTML(svg) //nolint:gosec // a Drawing escapes its text
		}
	}
	layout, err := template.New("page").Funcs(template.FuncMap{
		"picture": func(name string) template.HTML { return pictures[name] },
		"file":    func(name string) string { return FiguresDir + "/" + name },
		"numeric": Table.numericColumns,
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var page bytes.Buffer
	if err := layout.Execute(&page, p); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o666)
}

func (f Figure) save(dir string) (svg []byte, err error) {
	if svg, err = f.Drawing.SVG(); err != nil {
		return nil, err
	}
	pdf, err := f.Drawing.PDF()
	if err != nil {
		return nil, err
	}
	stem := filepath.Join(dir, f.Name)
	return svg, errors.Join(os.WriteFile(stem+".svg", svg, 0o666), os.WriteFile(stem+".pdf", pdf, 0o666))
}

func (t Table) numericColumns() map[int]bool {
	numeric := map[int]bool{}
	for i := range t.Columns {
		numeric[i] = true
	}
	for _, row := range t.Rows {
		for i, cell := range row {
			numeric[i] = numeric[i] && numberCell().MatchString(cell)
		}
	}
	return numeric
}
