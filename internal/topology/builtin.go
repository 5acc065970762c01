package topology

import (
	"embed"
	"errors"
	"io/fs"
	"strings"
)

// A built-in topology is an edge list, NAME.txt, and perhaps its routers' places, NAME.places.
//
//go:embed builtin
var builtinFiles embed.FS

type builtin struct {
	name string
	// byDistance derives delays from the places. Without it the scenario's delay
	// holds, as in the experiment that the topology comes from.
	byDistance bool
}

var builtins = []builtin{{name: "abilene"}, {name: "geant", byDistance: true}, {name: "single"}}

// Builtins returns the names of the built-in topologies.
func Builtins() []string {
	var names []string
	for _, b := range builtins {
		names = append(names, b.name)
	}
	return names
}

func findBuiltin(name string) *builtin {
	for i := range builtins {
		if builtins[i].name == name {
			return &builtins[i]
		}
	}
	return nil
}

func (t *builtin) open() (Source, error) {
	links, err := builtinFiles.ReadFile("builtin/" + t.name + ".txt")
	if err != nil {
		return Source{}, err
	}
	places, err := builtinFiles.ReadFile("builtin/" + t.name + ".places")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Source{}, err
	}
	b := newBuilder(t.name)
	if err := errors.Join(readLinks(b, string(links)), readPlaces(b, string(places))); err != nil {
		return Source{}, err
	}
	g := b.graph
	if t.byDistance {
		g.deriveDelays()
	}
	return Source{Graph: &g, Format: "built-in"}, nil
}

// readLinks reads `a, b` a line, or a router alone. It spares every run the search for an edge list's layout.
func readLinks(b *builder, text string) error {
	return b.eachLine(text, func(line string) error {
		if from, to, linked := strings.Cut(line, ", "); linked {
			return b.link(from, to, newLink())
		}
		_, err := b.node(line)
		return err
	})
}

// readPlaces reads `name, latitude, longitude` a line.
func readPlaces(b *builder, text string) error {
	return b.eachLine(text, func(line string) error {
		name, place, _ := strings.Cut(line, ", ")
		latitude, longitude, _ := strings.Cut(place, ", ")
		n, err := b.node(name)
		if err != nil {
			return err
		}
		b.graph.Geographic = true
		return b.graph.Nodes[n].place(longitudes, longitude, latitudes, latitude)
	})
}
