package scenario

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got  %.300v\nwant %s", err, want)
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x]\n"
	for i := 1; i < 100; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	return text
}

func TestFaultsInAFile(t *testing.T) {
	for _, c := range [][2]string{
		{"", "s.yaml: the scenario is empty"},
		{"# nothing\n", "s.yaml: the scenario is empty"},
		{"a b\nb c\n", "expected a scenario's `key: value` lines"},
		{"seed: 1\ncache:\n  szie: 5", `s.yaml:3:3: unknown key "cache.szie"; did you mean "cache.size"?`},
		{"catalogue: {}", `did you mean "catalog"?`},
		{"zipf: 1", `did you mean "catalog.zipf"?`},
		{"cache: {forwarding: multicast}", `did you mean "forwarding"?`},
		{"cache: {qqqqqq: 1}", "choose from cache.at, cache.size"},
		{"vary: {cach.size: [1]}", `s.yaml:1:8: unknown key "cach.size"; did you mean "cache.size"?`},
		{"consistency: {scheme: poir}", `s.yaml:1:23: consistency.scheme: unknown name "poir"; did you mean "pior"?`},
		{"consistency: pior", "consistency is a section: expected its keys, as in {scheme: ...}"},
		{"topology: {source: abiline}", `did you mean "abilene"?`},
		{"origins:\n- Denver\n- Seatle", `s.yaml:3:3: origins: the topology has no router "Seatle"; did you mean "Seattle"?`},
		{"origins: [Denver, denver]", "listed twice"},
		{"origins: []", "names no router"},
		{"seed: 1\nseed: 2", `s.yaml:2:1: duplicate key "seed", first given on line 1`},
		{"cache: {size: 1}\ncache.size: 2", `duplicate key "cache.size"`},
		{"seed:", "seed: expected a whole number from 0 to 18446744073709551615, found nothing"},
		{"seed: 18446744073709551616", "expected a whole number"},
		{"cache: {size: -1}", "expected a whole number"},
		{"cache: {size: 1.5}", "expected a whole number"},
		{"cache: {size: [1]}", "found a list"},
		{"catalog: {zipf: .nan}", "expected a number from 0 to 10"},
		{"catalog: {zipf: 1e999}", "expected a number from 0 to 10"},
		{"catalog: {size: 4kg}", "expected whole bytes"},
		{"consumers: {rate: 0}", "expected a number from 0.000001"},
		{"updates: {mean: 30}", "with a unit"},
		{"topology: {bandwidth: 10MBps}", "bits a second"},
		{"topology: {bandwidth: 1kbps}\ncatalog: {size: 1GiB}", "more than a year to send"},
		{"consumers: {each: 1e6}", "11000000 consumers in all"},
		{"requests: 1e12\nvary: {consumers.rate: [4, 1]}", "span 577 years; the limit is 200, so raise consumers.rate or ask for fewer (with consumers.rate=1)"},
		{"faults: {}\nformat: 2", "s.yaml:2:9: format 2 needs a newer Freshet"},
		{"vary: {seed: 1}", "expected a list"},
		{"vary: {seed: []}", "expected 1 to 10000 values"},
		{"vary: {seed: [1, 1.0]}", "listed twice"},
		{"vary: [seed]", "expected keys with lists"},
		{"seed: 1\n---\nseed: 2", "a second YAML document"},
		{"cache: {size: 1", "s.yaml:1:8: invalid YAML"},
		{"seed: *x", "has no anchor"},
		{"seed: &x [*x]", "has no anchor"},
		{"seed: !!int 1", "has no use in a scenario"},
		{aliasBomb(), "with aliases expanded"},
		{"seed: " + strings.Repeat("[", 10_000), "nested more than 10 deep"},
		{strings.Repeat("- ", 10_000), "nested more than 10 deep"},
		{strings.Repeat("a: 1\n", 1001), "more than 1000 keys"},
		{"cache: {" + strings.Repeat("a,", 1001) + "}", "more than 1000 keys"},
		{"origins:\n" + strings.Repeat("- #\n", 1001), "more than 1000 keys"},
		{strings.Repeat("a", 65) + ": 1", "longer than 64"},
		{strings.Repeat("#", maxFileSize+1), "the limit is 1 MiB"},
		{"seed: 1\n# Z\xfcrich", "s.yaml:2: invalid text"},
	} {
		_, err := Load(write(t, "s.yaml", c[0]), nil, nil)
		wantError(t, err, c[1])
	}
}

func TestFaultsInFlags(t *testing.T) {
	var thirty []string
	for i := range 30 {
		thirty = append(thirty, fmt.Sprint(i))
	}
	list := strings.Join(thirty, ",")
	for _, c := range []struct {
		sets, varies []string
		want         string
	}{
		{[]string{"seed"}, nil, "--set seed: expected key=value"},
		{[]string{"cache.sise=1"}, nil, `--set cache.sise=1: unknown key "cache.sise"; did you mean "cache.size"?`},
		{[]string{"cache.at=[a"}, nil, "--set cache.at=[a: invalid YAML"},
		{nil, []string{"cache.size=1,x"}, `--vary cache.size=1,x: cache.size: expected a whole number`},
		{nil, []string{"cache={size: 1}"}, "vary one of its keys"},
		{[]string{"seed=1"}, []string{"seed=1,2"}, "--vary seed=1,2: contradicts --set seed=1"},
		{[]string{"updates=none"}, []string{"updates.mean=1s"}, "contradicts --set updates=none"},
		{nil, []string{"seed=" + list, "warmup=" + list, "cache.size=" + list}, "points; the limit is 10000"},
		{[]string{"topology.source=" + write(t, "net.txt", "a b\nc d\n"), "consumers.at=[a,c]"}, nil, `the consumers at "c" cannot reach the origin at "a"`},
		{[]string{"topology.source=" + write(t, "net.txt", "a b\nc d\n"), "consumers.at=b", "origins=[a,d]"}, nil, `the consumers at "b" cannot reach the origin at "d"`},
		{[]string{"topology.source=" + write(t, "net.txt", "a b\nb c x\n")}, nil, "net.txt:2: malformed edge list"},
	} {
		_, err := Load("", c.sets, c.varies)
		wantError(t, err, c.want)
	}
}

func TestUnknownSource(t *testing.T) {
	_, err := Load("singel", nil, nil)
	wantError(t, err, `singel: file does not exist, and is no built-in scenario; did you mean "single"?`)
}
