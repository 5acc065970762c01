package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/topology"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// Routers selects routers: those named, or those that a rule picks.
type Routers struct {
	Names []string
	Rule  string // empty for a list of names
	// Count, or else Share, is how many of its candidates the rule picks. Without
	// either, a rule that ranks picks one, and another all.
	Count int
	Share float64
	// Except names routers that are no candidates, and ExceptGroup a group of such.
	Except      []string
	ExceptGroup string
}

// Values of Routers.Rule.
const (
	All         = "all"
	Leaves      = "leaves" // routers with at most one link
	Degree      = "degree"
	Betweenness = "betweenness"
	Random      = "random"
)

// Values of Routers.ExceptGroup, besides Leaves.
const (
	originsGroup   = "origins"
	consumersGroup = "consumers"
)

var rules = []string{All, Leaves, Degree, Betweenness, Random}

// routers reads a rule's name, a router's, a list of at least atLeast routers, or a
// rule with its options. groups are the roles, settled earlier, that a rule may leave out.
func routers(atLeast int, groups ...string) decoder[Routers] {
	return func(n *yamlfile.Node) (Routers, Value, error) {
		switch rule := strings.ToLower(n.Text); {
		case n.Kind == yamlfile.Scalar && slices.Contains(rules, rule):
			return Routers{Rule: rule}, textValue(rule), nil
		case n.Kind == yamlfile.Mapping:
			return routerRule(n, append([]string{Leaves}, groups...))
		case n.Kind == yamlfile.Null:
			return Routers{}, Value{}, fmt.Errorf("expected all, a router's name, a list of names or a rule, found %v", n)
		case n.Kind == yamlfile.List && len(n.Items) < atLeast:
			return Routers{}, Value{}, errors.New("the list names no router")
		}
		names, value, err := routerNames(n)
		return Routers{Names: names}, value, err
	}
}

func routerNames(n *yamlfile.Node) ([]string, Value, error) {
	switch n.Kind {
	case yamlfile.Scalar:
		return []string{n.Text}, textValue(n.Text), nil
	case yamlfile.Null, yamlfile.Mapping:
		return nil, Value{}, fmt.Errorf("expected a router's name or a list of names, found %v", n)
	}
	names := make([]string, len(n.Items))
	for i, item := range n.Items {
		if item.Kind != yamlfile.Scalar {
			return nil, Value{}, fmt.Errorf("expected a router's name in the list, found %v", item)
		}
		names[i] = item.Text
	}
	return names, listValue(names), nil
}

func routerRule(n *yamlfile.Node, groups []string) (Routers, Value, error) {
	r := Routers{Rule: All}
	var shown mappingValue
	for _, e := range n.Entries {
		name := keyName(e.Key)
		if slices.Contains(shown.keys, name) {
			return r, Value{}, e.Key.Place.Errorf("duplicate key %q", name)
		}
		value, err := r.setOption(name, e.Value, groups)
		if err != nil {
			return r, Value{}, e.Key.Place.Errorf("%.60s: %w", name, err)
		}
		shown.add(name, value)
	}
	if r.Rule == All && (r.Count > 0 || r.Share > 0) {
		return r, Value{}, fmt.Errorf("a number of routers needs a rule to pick them: %s", strings.Join(rules[1:], ", "))
	}
	return r, shown.value(), nil
}

func (r *Routers) setOption(name string, n *yamlfile.Node, groups []string) (value Value, err error) {
	switch group := strings.ToLower(n.Text); {
	case name == "rule":
		r.Rule, value, err = oneOf(rules...)(n)
	case name == "except" && slices.Contains(groups, group):
		r.ExceptGroup, value = group, textValue(group)
	case name == "except":
		r.Except, value, err = routerNames(n)
	case name != "top" && name != "count" && name != "share":
		err = fmt.Errorf("unknown option; %s", yamlfile.Suggest(name, []string{"rule", "top", "count", "share", "except"}))
	case r.Count > 0 || r.Share > 0:
		err = errors.New("give only one of top, count and share")
	case strings.HasSuffix(n.Text, "%"):
		share, ok := percentage(n.Text, 100)
		if r.Share, value = share, textValue(n.Text); !ok || share == 0 {
			err = fmt.Errorf("expected more than 0%% and at most 100%%, found %v", n)
		}
	case name == "share":
		r.Share, value, err = decimal(1e-6, 1)(n)
	default:
		r.Count, value, err = whole(1, topology.MaxNodes)(n)
	}
	return value, err
}
