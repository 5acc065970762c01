package mobility

import (
	"reflect"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func FuzzStatement(f *testing.F) {
	prefix := ndn.MustParseName("/p")
	f.Add((&statement{purpose: moved, sequence: 1, lifetime: time.Second}).encode())
	for _, name := range []string{"/p/a/v=1/seg=0", "/q/a/v=1/seg=0", "/p/a"} {
		f.Add((&statement{purpose: offered, sequence: 2, objects: []object{{name: ndn.MustParseName(name), promise: ndn.Leased}}}).encode())
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		s, ok := parseStatement(prefix, content)
		if !ok {
			return
		}
		for _, o := range s.objects {
			if _, _, isHead := o.name.SplitHead(); !isHead || !o.name.HasPrefix(prefix) || o.promise == ndn.Leased {
				t.Fatalf("accepted %+v", o)
			}
		}
		if again, ok := parseStatement(prefix, s.encode()); !ok || !reflect.DeepEqual(s, again) {
			t.Fatalf("%+v became %+v", s, again)
		}
	})
}
