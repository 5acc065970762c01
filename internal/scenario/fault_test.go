package scenario

import (
	"fmt"
	"reflect"
	"testing"
	"time"
)

func TestFaultScript(t *testing.T) {
	s := first(t, `faults:
  script:
    - {at: 1s, for: 2s, kind: Loss, where: [c, B], probability: 0.5}
    - at: 0s
      kind: origin-drift
      where: a
  kinds: crash
`, "topology.source="+write(t, "net.txt", "a b\nb c\n"))
	loss, drift := NewFault(Loss), NewFault(OriginDrift)
	loss.At, loss.For, loss.Where, loss.Probability = time.Second, 2*time.Second, []int{2, 1}, 0.5
	drift.Where = []int{0}
	want := Faults{Script: []Fault{loss, drift}, Duration: time.Second, Kinds: []string{Crash}}
	if !reflect.DeepEqual(s.Faults, want) || !s.Faults.Any() {
		t.Errorf("got  %+v\nwant %+v", s.Faults, want)
	}
	if s := first(t, "faults: {script: {at: 1s, kind: crash, where: Denver}}", "faults.script=[]"); s.Faults.Any() {
		t.Errorf("got %+v", s.Faults)
	}
}

func TestScriptFollowsAVariedTopology(t *testing.T) {
	sources := fmt.Sprintf("topology.source='%s','%s'", write(t, "one.txt", "a b\n"), write(t, "two.txt", "b a\n"))
	for i, p := range load(t, "single", []string{"consistency.scheme=strict", "faults.script=[{at: 1s, kind: crash, where: a}]"}, []string{sources}).Points {
		if got := p.Scenario.Faults.Script[0].Where[0]; got != i {
			t.Errorf("point %d has the fault at node %d", i, got)
		}
	}
}

func TestBadFaults(t *testing.T) {
	for _, c := range [][2]string{
		{"crash", "s.yaml:3:5: faults.script: expected a fault such as"},
		{"{at: 1s, kind: crahs, where: Denver}", `s.yaml:3:20: faults.script: kind: unknown name "crahs"; did you mean "crash"?`},
		{"{at: 1s, kind: crash, were: Denver}", `were: unknown key; did you mean "where"?`},
		{"{at: 1, kind: crash, where: Denver}", "with a unit"},
		{"{at: 1s, at: 2s}", `duplicate key "at"`},
		{"{kind: crash, where: Denver}", `the fault has no "at"`},
		{"{at: 1s, kind: crash, where: Denver, jitter: 1s}", "kind crash has no jitter"},
		{"{at: 1s, kind: drift, where: Denver, speed: 0}", "from 0.5 to 2"},
		{"{at: 1s, kind: crash, where: Denvre}", `s.yaml:3:34: faults.script: the topology has no router "Denvre"`},
		{"{at: 1s, kind: crash, where: [Denver, Seattle]}", "strikes at one router"},
		{"{at: 1s, kind: reroute, where: Denver}", "its new next hop"},
		{"{at: 1s, kind: loss, where: [Denver, Seattle, Atlanta]}", "found 3 routers"},
		{"{at: 1s, kind: partition, where: [Seattle, Atlanta]}", `no link joins "Seattle" and "Atlanta"`},
		{"{at: 1s, kind: origin-crash, where: Denver}", `no origin is attached to "Denver"`},
	} {
		_, err := Load(write(t, "s.yaml", "faults:\n  script:\n  - "+c[0]), nil, nil)
		wantError(t, err, c[1])
	}
	for _, c := range [][2]string{
		{"faults.kinds=[]", "names no kind"},
		{"faults.kinds=[loss, loss]", "listed twice"},
		{"faults={rate: 100, duration: 1m}", "6000 faults at a time"},
		{"faults={rate: 1e6, duration: 1us}", "faults in the run"},
		{"consistency.lease=1ms", "10ms"},
	} {
		_, err := Load("", []string{c[0]}, nil)
		wantError(t, err, c[1])
	}
}
