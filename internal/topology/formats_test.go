package topology

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/testenv"
	"github.com/freshet-ndn/freshet/internal/textfile"
)

func mustLoad(t testing.TB, source string) Source {
	t.Helper()
	s, err := Open(source)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustParse(t *testing.T, text string) Source {
	t.Helper()
	s, err := parse("f", text)
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, text)
	}
	return s
}

func save(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "net")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPublicTopologiesMatchNetworkX(t *testing.T) {
	for _, row := range testenv.Expected(t, "topologies.csv") {
		s := mustLoad(t, testenv.Corpus(t, "topologies/"+row["file"])).Summary()
		for column, got := range map[string]int{"nodes": s.Nodes, "links": s.Links, "components": s.Components} {
			if want := row.Number(t, column); float64(got) != want {
				t.Errorf("%s: %d %s, want %v", row["file"], got, column, want)
			}
		}
	}
}

func TestBuiltinsMatchTheZoo(t *testing.T) {
	pairs := func(g *Graph) (names []string) {
		for _, l := range g.Links {
			a, b := g.Nodes[l.A].Name, g.Nodes[l.B].Name
			a, b = strings.Replace(a, "SL", "SI", 1), strings.Replace(b, "SL", "SI", 1)
			names = append(names, min(a, b)+"|"+max(a, b))
		}
		return slices.Sorted(slices.Values(names))
	}
	for name, file := range map[string]string{"geant": "Geant2012.graphml", "abilene": "Abilene.gml"} {
		got, want := pairs(mustLoad(t, name).Graph), pairs(mustLoad(t, testenv.Corpus(t, "topologies/"+file)).Graph)
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestGeantHasEveryPlaceAndDelay(t *testing.T) {
	if s := mustLoad(t, "geant").Summary(); s.Nodes != 40 || s.Placed != 40 || s.Links != 61 || s.DelayMs.Count != 61 {
		t.Errorf("got %+v", s)
	}
}

// oneLink states the same link in each way that can.
var oneLink = []struct{ format, text string }{
	{"GraphML", `<?xml version="1.0" encoding="UTF-16"?>
<graphml><key id="d" for="edge" attr.name="delay"/><key id="q" for="edge" attr.name="queue"><default>20</default></key>
<graph><edge source="a" target="b"><data key="d">5</data><data key="LinkSpeedRaw">1e7</data>
<data key="weight">3</data><data key="loss">0</data></edge>
<node id="box"><graph><node id="a"/><node id="b"/></graph></node></graph></graphml>`},
	{"GML", `Creator "x" # made by hand
graph
[ delay_unit "us" capacity_unit "Gbps"
  node [ id 0 label "a" ] node [ id 1 label "&#98;" ]
  edge [ source 0 target 1 delay 5000 capacity 0.01 metric 3 buffer 20 loss 0.0 graphics [ weight 9 ] ]
]`},
	{"ndnSIM topology", "router\na NA\nb\n\nlink\na b 10Mbps 3 5ms 20 ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0\n"},
	{"ndnSIM topology", "ROUTER\na\nb\nLINK\na b 1250kB/s 3 0.005 ns3::DropTailQueue,MaxSize=20p 0 # x\n"},
	{"edge list", "From;To;Cost;Bandwidth (Gbit/s);Delay;Queue;Loss (%)\na;b;3;0,01;5;20;0\n"},
	{"edge list", "x y bw [kbps] delay (us) weight queue loss\na b 10000 5 ms 3 20 0\n"},
	{"edge list", "a b {'weight': 3, 'delay': '5ms', 'bandwidth': 10, 'queue': 20, 'loss': 0.0}\n"},
}

func TestStatedPropertiesSurviveDefaults(t *testing.T) {
	defaults := LinkDefaults{Delay: time.Second, Bandwidth: 1, Queue: 1, Loss: 0.5}
	want := Link{B: 1, Delay: 5 * time.Millisecond, Bandwidth: 1e7, Queue: 20, Weight: 3, Stated: Bandwidth | Queue | Loss | Weight}
	for _, c := range oneLink {
		s := mustParse(t, c.text)
		if g := s.Graph.WithDefaults(defaults); s.Format != c.format || describe(g) != "a|b 0-1:5ms" || g.Links[0] != want {
			t.Errorf("%s: got %s %+v", c.text, s.Format, g)
		}
	}
	got := mustParse(t, miniNDNSample).Graph.WithDefaults(defaults).Links
	if !slices.Equal(got, []Link{
		{B: 1, Delay: 5 * time.Millisecond, Bandwidth: 1e7, Loss: 0.02, Stated: Bandwidth | Queue | Loss},
		{A: 1, B: 2, Delay: time.Second, Bandwidth: 1, Queue: 1, Loss: 0.5},
	}) {
		t.Errorf("Mini-NDN: got %+v", got)
	}
}

const (
	miniNDNSample = "[nodes]\na: _ radius=1\nb: _\n; old\n[switches]\ns: _\n[links]\na:b delay=5ms bw=10 loss=2 max_queue_size=0\nb : s\n"
	cchSample     = "1 @Rome,+Italy + bb\t(1) &1 -> <2> {-9} =a.example r0\n2 @T (1) -> <1> =b.example! r1\n3 @T (2) ->  =c.example r0\n-9 =x.example r1\n"
	intraSample   = "Rome,+Italy1 Oslo2 7\nOslo2 Rome,+Italy1 7\n"
)

func TestRocketfuel(t *testing.T) {
	if s := mustParse(t, cchSample); describe(s.Graph) != "1|2|3 0-1" || len(s.Notes) != 2 {
		t.Errorf("got %s, %q", describe(s.Graph), s.Notes)
	}
	if s := mustParse(t, intraSample); describe(s.Graph) != "Rome,+Italy1|Oslo2 0-1:7ms" || len(s.Notes) != 1 {
		t.Errorf("got %s, %q", describe(s.Graph), s.Notes)
	}
	if s, err := parse("weights.intra", intraSample); err != nil || s.Graph.Links[0] != (Link{B: 1, Delay: UnstatedDelay, Weight: 7, Stated: Weight}) {
		t.Errorf("got %+v, %v", s.Graph, err)
	}
}

func TestRoutesFollowWeights(t *testing.T) {
	s := mustParse(t, "from,to,delay,weight\na,c,1,5\na,b,9,\nb,c,9,2\nb,c,1,4\n")
	if got := s.Graph.RoutesTo(1)[0][0]; got.Neighbour != 2 || got.Cost != (Cost{3, 18 * time.Millisecond, 2}) {
		t.Errorf("got %+v", got)
	}
	if want := "f: routes follow the stated weights, then delay; links that state none weigh 1 (1 of 3)"; !slices.Contains(s.Notes, want) {
		t.Errorf("got %q", s.Notes)
	}
}

func TestDelaysFromCoordinates(t *testing.T) {
	// Ten degrees of the equator are 1,111.95 km. The junction lies on the date line.
	s := mustParse(t, `graph [ node [ id 0 Latitude 0 Longitude 170 ] node [ id 1 Latitude 0 Longitude -170 ] node [ id 2 ] node [ id 3 ]
		node [ id 4 lat 0 lon 0 ] edge [ source 0 target 1 ] edge [ source 0 target 2 ] edge [ source 2 target 1 ]
		edge [ source 1 target 3 ] edge [ source 0 target 4 delay 0 ] ]`)
	if got := describe(s.Graph); got != "0|1|2|3|4 0-1:11.119ms 0-2:5.56ms 2-1:5.56ms 1-3 0-4:0s" || len(s.Notes) != 3 {
		t.Errorf("got %s, %q", got, s.Notes)
	}
	drawn := mustParse(t, `graph [ node [ id 0 graphics [ x 1 y 2 ] ] node [ id 1 x 3 y 4 ] edge [ source 0 target 1 ] ]`).Graph
	if describe(drawn) != "0|1 0-1" || drawn.Nodes[0].At != (Point{1, -2}) || drawn.Nodes[1].At != (Point{3, 4}) {
		t.Errorf("a drawing gave %+v", drawn)
	}
}

func TestRepeatedLabelsStayApart(t *testing.T) {
	s := mustParse(t, `graph [ node [ id 0 label "a" ] node [ id 1 label "a" ] node [ id 2 label "a-2" ] node [ id 3 label "a" ] node [ id 4 label "x&#27;y" ] ]`)
	if got := describe(s.Graph); got != "a|a-3|a-2|a-4|x y" || !strings.Contains(s.Notes[0], "label repeats") {
		t.Errorf("got %s, %q", got, s.Notes)
	}
}

func TestFaultsGetLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"<graphml>\n<graph>\n<node id=":                                    "f:3: malformed GraphML: the file is cut short",
		"<graphml>\n<graph>\n</graphml>":                                   "f:3: malformed GraphML: element <graph> closed by",
		"<?xml version='1.0'?>\n<svg/>":                                    "f:2: malformed GraphML: this is XML, but its root is <svg>",
		"<?xml version='1.0'?>":                                            "f:1: malformed GraphML: the file ends before",
		"<!DOCTYPE g [<!ENTITY a 'aa'>]>\n<graphml>&a;</graphml>":          "f:1: malformed GraphML: it declares entities",
		"<graphml>" + strings.Repeat("<graph>", 100_000):                   "f:1: malformed GraphML: nested more than 64 deep",
		"<graphml><node id='a'/>\n<node id='a'/></graphml>":                "f:2: malformed GraphML: a second node",
		"<graphml><node id='a'/>\n<edge source='a' target='b'/></graphml>": `f:2: malformed GraphML: an edge to "b"`,
		"graph [" + strings.Repeat("a [", 100_000):                         "f:1: malformed GML: nested more than 64 deep",
		"graph [\nnode [ label \"a":                                        "f:2: malformed GML: a quote is never closed",
		"graph [\nnode [ id 0 lat 91 lon 0 ] ]":                            `f:2: malformed GML: the latitude "91" is not between`,
		"graph [ node [ id 0 ]\nedge [ source 0 target 0\nloss 2 ] ]":      `f:3: malformed GML: the loss "2" is not between`,
		"router\na\nb\n":                            "f:3: malformed ndnSIM topology: the file is cut short",
		"router\na\nb\nlink\na b 1Mbp":              `f:5: malformed ndnSIM topology: "1Mbp" is not a bandwidth`,
		"[nodes]\na: _\n[links]\na:b\n":             `f:4: malformed Mini-NDN topology: a link to "b"`,
		"[nodes]\na: _\nb: _\n[links]\na:b delay=1": `f:5: malformed Mini-NDN topology: the delay "1" has no unit`,
		"[nodes]\na: _\nb: _\n":                     "f:3: malformed Mini-NDN topology: the file is cut short",
		cchSample + "4 @T (2) -> <1> <":             "f:5: malformed Rocketfuel map: the line is cut short",
		intraSample + "Oslo2 Rome":                  "f:3: malformed Rocketfuel link list: ",
		"digraph G {\na -> b\n}":                    "f:1: malformed edge list: this looks like JSON, Graphviz",
	} {
		if _, err := parse("f", text); !errors.Is(err, ErrMalformed) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestGzipAndDeclaredCodePage(t *testing.T) {
	text := []byte("<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<graphml><graph><node id='Z\xfcrich'/></graph></graphml>")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write(text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	plain := mustLoad(t, save(t, text)).Graph
	if got := mustLoad(t, save(t, zipped.Bytes())).Graph; describe(plain) != "Zürich" || !reflect.DeepEqual(got, plain) {
		t.Errorf("got %v and %v", plain, got)
	}
	for size := 2; size < zipped.Len(); size += 9 {
		if _, err := Open(save(t, zipped.Bytes()[:size])); !errors.Is(err, ErrMalformed) || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
	if _, err := Open(t.TempDir()); !errors.Is(err, textfile.ErrFolder) {
		t.Errorf("a folder: got %v", err)
	}
}

// FuzzFormats gives each input to every format's reader.
func FuzzFormats(f *testing.F) {
	for _, c := range oneLink {
		f.Add(c.text)
	}
	for _, text := range []string{miniNDNSample, cchSample, intraSample, "a b 1.5\nb c # x\nd\n", "Title\nsource;target;delay (us)\n\"a\";'b';1,5\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, format := range formats {
			b := newBuilder("f")
			if format.read(b, text) != nil {
				continue
			}
			g, _ := b.finish()
			if names := slices.Sorted(slices.Values(g.Names())); slices.Contains(names, "") || len(slices.Compact(names)) != len(g.Nodes) {
				t.Fatalf("%s: bad names in %s", format.name, describe(g))
			}
			seen := map[[2]int]bool{}
			for _, l := range g.Links {
				ends := [2]int{min(l.A, l.B), max(l.A, l.B)}
				if l.A == l.B || seen[ends] || l.Delay < UnstatedDelay || l.Delay > MaxDelay || l.Loss > 1 ||
					!(min(l.Loss, l.Weight, l.Bandwidth, float64(l.Queue)) >= 0) || math.IsInf(l.Weight+l.Bandwidth, 0) {
					t.Fatalf("%s: bad link %+v", format.name, l)
				}
				seen[ends] = true
			}
		}
	})
}
