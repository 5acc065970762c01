package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A hub with three leaves, a chain from it through b to a second hub, and two routers apart that come first.
const rolesNetwork = "x y\nhub l1\nhub l2\nhub leaves\nhub b\nb c\nc d\nc e\nd f\n"

func namesOf(s *Scenario, nodes []int) string {
	var names []string
	for _, node := range nodes {
		names = append(names, s.Graph.Nodes[node].Name)
	}
	return strings.Join(names, " ")
}

func refusal(t *testing.T, want string, sets ...string) {
	t.Helper()
	if _, err := LoadFlags(sets); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %v, want %s", sets, err, want)
	}
}

func TestRolesByRule(t *testing.T) {
	network := "topology.source=" + write(t, "net.txt", rolesNetwork)
	for rule, want := range map[string]string{
		"all":                               "hub l1 l2 leaves b c d e f",
		"Leaves":                            "l1 l2 leaves e f",
		"[leaves]":                          "leaves",
		"[y, b]":                            "y b",
		"degree":                            "hub",
		"{rule: degree, top: 3}":            "hub c b",
		"{rule: degree, share: 0.25}":       "hub c",
		"{rule: betweenness, top: 45%}":     "hub c b d",
		"{rule: degree, except: origins}":   "c",
		"{rule: leaves, except: [l1, E]}":   "l2 leaves f",
		"{except: leaves}":                  "hub b c d",
		"{rule: leaves, except: consumers}": "l1 l2 leaves",
	} {
		if s := first(t, "consumers.at: [e, f]\r\ncache:\r\n  at: "+rule, network); namesOf(s, s.CacheNodes) != want {
			t.Errorf("%s picks %s, want %s", rule, namesOf(s, s.CacheNodes), want)
		}
	}
	for rule, want := range map[string]string{
		"{rule: degre}":                      `did you mean "degree"`,
		"{rule: degree, tpo: 1}":             `did you mean "top"`,
		"{rule: degree, top: 10}":            "asks for 10 routers, but has only 9",
		"{rule: degree, top: 0%}":            "more than 0%",
		"{rule: degree, top: 1, share: 0.5}": "only one of",
		"{top: 2}":                           "needs a rule",
		"{except: [hbu]}":                    `no router "hbu"`,
		"{rule: leaves, except: leaves}":     "to pick",
		"[x]":                                `the consumers at "x" cannot reach the origin at "hub"`,
	} {
		refusal(t, want, network, "consumers.at="+rule)
	}
}

func TestRulesFollowTheOrigins(t *testing.T) {
	network := "topology.source=" + write(t, "net.txt", rolesNetwork)
	sweep := load(t, "single", []string{network, "consistency.scheme=ttl"}, []string{"origins=degree,x"})
	for i, want := range []string{"hub l1 l2 leaves b c d e f", "x y"} {
		if s := sweep.Points[i].Scenario; namesOf(s, s.ConsumerNodes) != want {
			t.Errorf("consumers at %s, want %s", namesOf(s, s.ConsumerNodes), want)
		}
	}
	if notes := strings.Join(sweep.Notes, "\n"); !strings.Contains(notes, "2 of the 11 routers cannot reach the origins") {
		t.Errorf("notes: %s", notes)
	}
}

func TestRandomRolesFollowTheSeed(t *testing.T) {
	picks := map[string]bool{}
	sets := []string{"consistency.scheme=ttl", "origins={rule: random, count: 2}", "consumers.at={rule: random, count: 4, except: origins}"}
	for _, p := range load(t, "", sets, []string{"seed=1,2,3,4,5"}).Points {
		s := p.Scenario
		if roles := slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.OriginNodes, s.ConsumerNodes)))); len(roles) != 6 {
			t.Errorf("origins %v, consumers %v", s.OriginNodes, s.ConsumerNodes)
		}
		picks[fmt.Sprint(s.ConsumerNodes)] = true
	}
	if len(picks) != 5 {
		t.Errorf("five seeds pick %v", picks)
	}
}

func TestCapacities(t *testing.T) {
	const mixed = "catalog.sizes.distribution=pareto"
	for _, c := range []struct {
		sets []string
		want string
	}{
		{[]string{"cache.size=1%"}, "[{50 0} {50 0} {50 0}]"},
		{[]string{"cache.size=0.0001 %"}, "[{1 0} {1 0} {1 0}]"},
		{[]string{"cache.size=1MiB"}, "[{1024 0} {1024 0} {1024 0}]"},
		{[]string{"cache.size=1.5TB", mixed}, "[{0 1500000000000} {0 1500000000000} {0 1500000000000}]"},
		{[]string{"cache.total=2%"}, "[{34 0} {33 0} {33 0}]"},
		{[]string{"cache.total=10kB", mixed}, "[{0 3334} {0 3333} {0 3333}]"},
		{[]string{"cache.size={houston: 2%, Denver: 1kB}", mixed}, "[{0 1000} {100 0} {0 0}]"},
		{[]string{"cache.size={Houston: 3, '*': 9}"}, "[{9 0} {3 0} {9 0}]"},
	} {
		s := first(t, "cache: {at: [Denver, Houston, Atlanta], size: 7}", c.sets...)
		if got := fmt.Sprint([]Capacity{s.CapacityOf(0), s.CapacityOf(1), s.CapacityOf(2)}); got != c.want {
			t.Errorf("%q: got %s, want %s", c.sets, got, c.want)
		}
	}
	if s := first(t, "cache.total: 22", "cache.size=5"); s.Cache.Size != 5 {
		t.Errorf("a flag did not override the total: %+v", s.Cache)
	}
	refusal(t, "contradicts cache.total", "cache.size=5", "cache.total=5")
	refusal(t, "hold no object of 1024 bytes", "cache.size=100B")
	refusal(t, "bytes such as 10MB", "cache.size=10M")
	refusal(t, `did you mean "Denver"`, "cache.size={Denvr: 1}")
	refusal(t, "listed twice", "cache.size={Denver: 1, denver: 2}")
	refusal(t, `gives the router "Denver" no cache`, "cache.size={Denver: 1}", "cache.at=Houston")
	refusal(t, "less than the 1024 of catalog.size", "catalog.sizes.max=1000")
}
