package topology

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

func parseText(text string) (*Graph, []string, error) {
	s, err := parse("f", text)
	return s.Graph, s.Notes, err
}

func describe(g *Graph) string {
	parts := []string{strings.Join(g.Names(), "|")}
	for _, l := range g.Links {
		part := fmt.Sprintf("%d-%d", l.A, l.B)
		if l.Delay != UnstatedDelay {
			part += ":" + l.Delay.String()
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

func TestEdgeLists(t *testing.T) {
	for want, texts := range map[string][]string{
		"a|b|c 0-1:1.5ms 1-2": {
			"a b 1.5\nb c",
			"# map\n\n  a   b\t1.5ms # slow\n% x\n// y\nb c {}\n",
			"a b\t1.5 ms\nb c\n",
			"a b 1,5\nb c\n",
			"a,b,1500us\n,,\nb, c,\n",
			"a,b,\"1,5\"\nb,c # fast\n",
			"sep=;\na;b;1,5\nb;c;\n",
			"a\tb\t1.5\nb\tc\t\n",
			"a\t\tb\t\t1.5\nb\t\tc\n",
			"\"a\" 'b' 1.5\n“b” c\n",
			"Our lab, as of May\n\nSource,Target,Delay (ms)\na,b,1.5\nSource,Target,Delay (ms)\nb,c\n",
			"Lab map\nfrom to delay (us)\na b 1500\nb c\n",
			"x y latency_s\na b 0.0015\nb c\n",
			",delay,target,source,colour\n0,1.5,b,a,red\n1,,c,b,blue\n",
			"from,to,delay,remark\na,b,1.5,new; leased\nb,c,,old; owned\n",
			"a b 3\nb a 1.5\na b\nb b\nb c\n",
		},
		"a|b 0-1":                         {"node1,node2\na,b\n", "source,target,weight\na,b,7\n"},
		"a|b 0-1:0s":                      {"a b 0"},
		"node1|node2 0-1":                 {"node1 node2\n"},
		"node1|node2|node3|node4 0-1 2-3": {"node1 node2\nnode3 node4\n"},
		"NodeA|NodeB|NodeC|NodeD 0-1 2-3": {"NodeA NodeB\nNodeC NodeD\n"},
		"source|dest|x 0-1 1-2":           {"source dest\ndest x\n"},
		"New York|Rome|Los Angeles 0-1":   {"```csv\nNew\u00a0York,Rome\nLos Angeles\n```\n", "New York\tRome\nLos Angeles\n", "'New York' Rome\n\"Los Angeles\"\n"},
		"Router 1|Router #2 0-1":          {"Router 1,Router #2\n"},
		"Washington, DC|say \"a\" 0-1":    {"Washington, DC;\"say \"\"a\"\"\"\n"},
		"'s-Hertogenbosch|L'Aquila 0-1":   {"'s-Hertogenbosch L'Aquila\n"},
		"<script>|=1+1|$(x) 0-1 1-2":      {"<script> =1+1\n=1+1 $(x)\n"},
		"only":                            {"only\n"},
	} {
		for _, text := range texts {
			g, _, err := parseText(text)
			if err != nil {
				t.Errorf("%q: %v", text, err)
			} else if got := describe(g); got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
}

func TestNotesSayWhatWasDone(t *testing.T) {
	_, notes, err := parseText("Lab\nfrom,to,colour\na,b\nb,a\na,b\nc,c\n")
	want := []string{
		"f: took line 2 as a header, and what is above it as a title",
		`f: ignored columns: "colour"`,
		"f: merged repeated links, keeping the one that routing prefers (line 4 and 1 more)",
		"f: dropped links from a router to itself (line 6)",
		`f: the network is in 2 parts: no path joins "a" and "c"`,
	}
	if err != nil || !slices.Equal(notes, want) {
		t.Errorf("got %q, %v", notes, err)
	}
}

func TestMalformedLines(t *testing.T) {
	for line, want := range map[string]string{
		"b c fast":               `"fast" is not a delay`,
		"b c NaN":                "not a delay",
		"b c 5kg":                "not a delay",
		"b c -1":                 "not between 0 and 1h",
		"b c 1e999":              "not between 0 and 1h",
		"b c 1,500":              "decimals or thousands",
		"b c 1 2":                "4 fields",
		"b,c":                    "does not separate its fields",
		`"b c`:                   "never closed",
		`"" c`:                   "name is missing",
		strings.Repeat("x", 257): "longer than 256",
	} {
		_, _, err := parseText("a b 1\n\n" + line + "\n")
		if !errors.Is(err, ErrMalformed) || !strings.HasPrefix(err.Error(), "f:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q on line 3", line, err, want)
		}
	}
}

func TestMissingEmptyAndMalformedDiffer(t *testing.T) {
	path := filepath.Join(t.TempDir(), "net.txt")
	if _, _, err := Load(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing: got %v", err)
	}
	for text, want := range map[string]error{
		"": ErrEmpty, "# none\n\n": ErrEmpty, "source,target\n": ErrEmpty,
		"a,b,1\nb,c,#N/A\n": ErrMalformed, "target,delay\na,1\n": ErrMalformed,
		"graph [\n node [\n id 0\n": ErrMalformed, "a\x00\x01\x02b c d e f g": textfile.ErrBinary,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, _, err := Load(path); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", text, err, want)
		}
	}
}

func TestBuiltins(t *testing.T) {
	g, notes, err := Load("abilene")
	if err != nil || len(notes) > 0 {
		t.Fatal(notes, err)
	}
	if len(g.Nodes) != 11 || len(g.Links) != 14 || g.Nodes[0].Name != "Seattle" {
		t.Errorf("abilene is %s", describe(g))
	}
	routes := g.WithDefaults(LinkDefaults{Delay: 2 * time.Millisecond}).RoutesTo(0)
	if got := routes[slices.Index(g.Names(), "New York")][0].Cost; got != (Cost{0, 10 * time.Millisecond, 5}) {
		t.Errorf("New York is %v from Seattle", got)
	}
	if g, _, err := Load("single"); err != nil || describe(g) != "router" {
		t.Errorf("single is %v, %v", g, err)
	}
}
