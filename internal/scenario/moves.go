package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/radio"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// ScriptedMove is a move as it was written, before the topology is known.
type ScriptedMove struct {
	at                time.Duration
	node              radio.Node
	source, to, reach *yamlfile.Node
}

var moveKeys = []string{"at", "to", "producer", "consumer", "reach"}

func moveScript(n *yamlfile.Node) ([]ScriptedMove, Value, error) {
	script, value, err := readScript(n, readMove)
	slices.SortStableFunc(script, func(a, b ScriptedMove) int { return cmp.Compare(a.at, b.at) })
	return script, value, err
}

func readMove(n *yamlfile.Node) (ScriptedMove, Value, error) {
	m := ScriptedMove{node: radio.Node{Producer: true}, source: n}
	if n.Kind != yamlfile.Mapping {
		return m, Value{}, at(n, fmt.Errorf("expected a move such as {at: 10s, producer: 0, to: Denver}, found %v", n))
	}
	given, err := readEvent(n, "move", m.set, "at", "to")
	if err != nil {
		return m, Value{}, err
	}
	if slices.Contains(given.keys, "producer") && slices.Contains(given.keys, "consumer") {
		return m, Value{}, at(n, errors.New("a move is a producer's or a consumer's, not both"))
	}
	return m, given.value(), nil
}

func (m *ScriptedMove) set(name string, n *yamlfile.Node) (value Value, err error) {
	switch name {
	case "at":
		m.at, value, err = duration(time.Microsecond, year)(n)
	case "producer", "consumer":
		m.node.Producer = name == "producer"
		m.node.Index, value, err = whole(0, maxConsumers)(n)
	case "to":
		if m.to, value = n, textValue(n.Text); n.Kind != yamlfile.Scalar {
			err = fmt.Errorf("expected a router's name, found %v", n)
		}
	case "reach":
		m.reach = n
		_, value, err = routerNames(n)
	default:
		err = errors.New("unknown key; " + yamlfile.Suggest(name, moveKeys))
	}
	return value, err
}

// placeMoves follows each node through the script.
func placeMoves(s *Scenario, n *network) error {
	last := map[radio.Node]radio.Move{}
	for _, written := range s.Mobility.Script {
		before, moved := last[written.node]
		var err error
		if !moved {
			before.To, err = s.startOf(written.node)
		} else if written.at <= before.Up {
			err = fmt.Errorf("the node's move at %v lasts until %v; leave more than mobility.gap between two", before.Down, before.Up)
		}
		if err != nil {
			return written.source.Place.Errorf("%s: %w", movesKey, err)
		}
		move, err := written.place(s, n, before)
		if err != nil {
			return err
		}
		last[move.Node], s.Mobility.scripted = move, append(s.Mobility.scripted, move)
	}
	return nil
}

func (s *Scenario) startOf(n radio.Node) (router int, err error) {
	switch {
	case n.Producer && n.Index >= len(s.OriginNodes):
		return 0, fmt.Errorf("there is no producer %d; they count from 0 to %d", n.Index, len(s.OriginNodes)-1)
	case n.Producer:
		return s.OriginNodes[n.Index], nil
	case n.Index >= s.consumers():
		return 0, fmt.Errorf("there is no consumer %d; they count from 0 to %d", n.Index, s.consumers()-1)
	}
	return s.ConsumerNodes[n.Index/s.Consumers.Each], nil
}

// place finds the routers that a move names. Unless it says otherwise, the node can hear the one that it goes to.
func (m *ScriptedMove) place(s *Scenario, n *network, before radio.Move) (radio.Move, error) {
	move := radio.Move{Node: m.node, Since: before.Up, Down: m.at, Up: m.at + s.Mobility.Gap, From: before.To}
	find := func(source *yamlfile.Node) ([]int, error) {
		names, _, _ := routerNames(source)
		routers, err := n.named(names, &assignment{key: keyNamed(movesKey), source: source})
		for i := 0; err == nil && i < len(routers); i++ {
			if n.component[routers[i]] != n.component[move.From] {
				err = source.Place.Errorf("%s: no path joins %q and %q", movesKey, s.Graph.Nodes[move.From].Name, names[i])
			}
		}
		return routers, err
	}
	to, err := find(m.to)
	if err != nil {
		return move, err
	}
	reach, err := find(cmp.Or(m.reach, m.to))
	move.To, move.Reach = to[0], append([]int{move.From}, slices.DeleteFunc(reach, func(r int) bool { return r == move.From })...)
	return move, err
}
