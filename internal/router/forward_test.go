package router

import (
	"fmt"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestPlainHopMatchesForward(t *testing.T) {
	routes := []string{"/abcdefg=4", "/abcdefg=1", "/abcdefh=2", "/localhop=5", "/localhop=2", "/a=3", "/=6"}
	rapid.Check(t, func(rt *rapid.T) {
		quick, twin := newBench(t, Config{}, routes...), newBench(t, Config{}, routes...)
		// Any choice of strategy, even the default, rules the shortcut out.
		if err := twin.SetStrategy(nil, BestRoute); err != nil {
			rt.Fatal(err)
		}
		for i := range 30 {
			face := ndn.FaceID(rapid.IntRange(1, 6).Draw(rt, "face"))
			text := fmt.Sprintf("I %s/%d %s", rapid.SampledFrom([]string{"/abcdefg", "/abcdefh", "/localhop", "/localhost", "/a", "/b"}).Draw(rt, "prefix"), i,
				rapid.SampledFrom([]string{"", "prefix fresh", "hops=1", "hops=2", "hint=/abcdefh"}).Draw(rt, "options"))
			var sent [2][]ndn.Send
			for k, b := range []*bench{quick, twin} {
				p := b.packet(face, text)
				b.Receive(0, face, p, &b.out)
				for _, s := range b.out.Sends {
					s.Message = nil
					sent[k] = append(sent[k], s)
				}
				p.Release()
				b.out.Reset()
			}
			if !reflect.DeepEqual(sent[0], sent[1]) {
				rt.Fatalf("%q from face %d: sent %+v, want %+v", text, face, sent[0], sent[1])
			}
		}
	})
}
