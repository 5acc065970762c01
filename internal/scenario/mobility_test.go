package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/radio"
)

func movesOf(s *Scenario) (moves []radio.Move) {
	for next := s.Moves(); ; {
		m, ok := next()
		if !ok {
			return moves
		}
		moves = append(moves, m)
	}
}

func TestSchemesSeeTheSameMoves(t *testing.T) {
	sweep, err := Load("mobility", nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	again, err := parse("again.yaml", string(sweep.YAML()), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := movesOf(sweep.Points[0].Scenario)
	for i, replacement := range []string{"lru", "lru", "trendiness"} {
		s := again.Points[i].Scenario
		if len(s.OriginNodes) != 10 || s.RequestRate() != 400 || s.Cache.Replacement != replacement {
			t.Errorf("%s: %d producers, %g requests a second, %s", s.Mobility.Scheme, len(s.OriginNodes), s.RequestRate(), s.Cache.Replacement)
		}
		if got := movesOf(s); len(got) < 500 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s has %d moves, and the first point %d others", s.Mobility.Scheme, len(got), len(want))
		}
	}
}

func TestScriptedMoves(t *testing.T) {
	sweep, err := LoadFlags([]string{"topology.source=line:4", "consumers.each=2",
		"mobility.moves=[{at: 3s, to: r3, reach: [r1, r2]}, {at: 1s, to: r1}, {at: 2s, consumer: 5, to: R0}]"})
	if err != nil {
		t.Fatal(err)
	}
	const ms = time.Millisecond
	want := []radio.Move{
		{Node: radio.Node{Producer: true}, Down: 1000 * ms, Up: 1050 * ms, From: 0, To: 1, Reach: []int{0, 1}},
		{Node: radio.Node{Index: 5}, Down: 2000 * ms, Up: 2050 * ms, From: 2, To: 0, Reach: []int{2, 0}},
		{Node: radio.Node{Producer: true}, Since: 1050 * ms, Down: 3000 * ms, Up: 3050 * ms, From: 1, To: 3, Reach: []int{1, 2}},
	}
	if got := movesOf(sweep.Points[0].Scenario); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestBadMobility(t *testing.T) {
	const cells = "topology: {source: 'cells:2x2'}\n"
	for text, want := range map[string]string{
		"mobility: {scheme: mapme}":                                            `did you mean "map-me"`,
		"mobility: {speed: 2}":                                                 "no leaves to serve as access routers",
		"topology: {source: 'tree:2x2'}\nmobility: {speed: 2}":                 "has no position",
		"mobility: {model: script}":                                            "needs mobility.moves",
		"mobility: {moves: [{at: 1s, to: Denvr}]}":                             `did you mean "Denver"`,
		"mobility: {moves: [{at: 1s}]}":                                        `the move has no "to"`,
		"mobility: {moves: [{at: 1s, to: Denver, producer: 1}]}":               "there is no producer 1",
		"mobility: {moves: [{at: 1s, to: Denver, consumer: 55}]}":              "there is no consumer 55",
		"mobility: {moves: [{at: 1s, to: Denver, consumer: 0, producer: 0}]}":  "not both",
		"mobility: {moves: [{at: 1s, to: Denver}, {at: 1010ms, to: Houston}]}": "lasts until 1.05s",
		"mobility: {model: random-walk, moves: [{at: 1s, to: Denver}]}":        "would ignore mobility.moves",
		cells + "mobility: {nodes: 0}":                                         "needs at least 2",
		cells + "mobility: {producers: 100%}":                                  "none is left to read",
		cells + "mobility: {nodes: 50}\ncatalog: {objects: 5}":                 "10 producers cannot split 5 objects",
		cells + "mobility: {nodes: 50}\norigins: [r0]":                         "mobility.nodes places the producers",
		cells + "mobility: {range: 0.1}":                                       "more than 200 times",
		cells + "mobility: {speed: 10000, leg: 0.01}":                          "would turn or change routers",
		cells + "mobility: {push: perhaps}":                                    "expected true or false",
	} {
		if _, err := parse("s.yaml", text, nil, nil); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "s.yaml:") {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
