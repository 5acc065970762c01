package drawing

import (
	"bytes"
	"encoding/xml"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/freshet-ndn/freshet/internal/topology"
)

func load(t *testing.T, source string) *topology.Graph {
	t.Helper()
	g, _, err := topology.Load(source)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestLabelsCoverNothing(t *testing.T) {
	crowded := load(t, "scale-free:60x3")
	for i := range crowded.Nodes {
		crowded.Nodes[i] = topology.Node{Name: "University of " + crowded.Nodes[i].Name, Placed: true, At: topology.Point{X: float64(i % 2)}}
	}
	for i, g := range []*topology.Graph{crowded, load(t, "single"), load(t, "geant"), load(t, "line:60"), load(t, "tree:59x1"), load(t, "tree:2x5")} {
		p := newPicture(g)
		if len(p.labels) != len(g.Nodes) {
			t.Errorf("graph %d: %d labels for %d nodes", i, len(p.labels), len(g.Nodes))
		}
		for j, l := range p.labels {
			if slices.ContainsFunc(p.labels[:j], func(other label) bool { return other.box.overlaps(l.box) }) ||
				slices.ContainsFunc(p.at, func(at point) bool { return cmplx.Abs(l.box.nearest(at)-at) < p.radius }) {
				t.Errorf("graph %d: %q covers something", i, l.text)
			}
		}
	}
	if labels := newPicture(load(t, "scale-free:100")).labels; len(labels) == 0 || len(labels) > labelHubs {
		t.Errorf("a large network has %d labels", len(labels))
	}
}

func TestMapsHaveNorthUpAndSpanTheDateLine(t *testing.T) {
	g := &topology.Graph{Geographic: true, Nodes: []topology.Node{
		{Name: "Tokyo", Placed: true, At: topology.Point{X: 140, Y: 36}},
		{Name: "Honolulu", Placed: true, At: topology.Point{X: -158, Y: 21}},
		{Name: "nowhere"},
	}}
	if at := arrange(g); real(at[0]) >= real(at[1]) || imag(at[0]) >= imag(at[1]) || imag(at[2]) <= imag(at[1]) {
		t.Errorf("got %v", at)
	}
}

func TestLayoutUntanglesARing(t *testing.T) {
	at := arrange(load(t, "ring:30"))
	for n, p := range at {
		if ratio := cmplx.Abs(p) / cmplx.Abs(at[0]); !(ratio > 0.95 && ratio < 1.05) {
			t.Errorf("node %d is %v times as far from the centre as the first", n, ratio)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	g := load(t, "line:2")
	g.Nodes[0].Name = `<script>"&]]>`
	const title = "</title>"
	svg, err := SVG(g, title)
	if err != nil {
		t.Fatal(err)
	}
	var parsed struct {
		Title string   `xml:"title"`
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(svg, &parsed); err != nil || parsed.Title != title || !slices.Equal(parsed.Texts, g.Names()) {
		t.Errorf("got %q, %v", parsed, err)
	}
}

func TestDrawingRepeats(t *testing.T) {
	g := load(t, "scale-free:40")
	first, err := SVG(g, "")
	if second, _ := SVG(g, ""); err != nil || !bytes.Equal(first, second) {
		t.Errorf("two drawings differ, or: %v", err)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := SVG(load(t, "line:20001"), ""); err == nil {
		t.Error("drew more routers than the limit")
	}
}
