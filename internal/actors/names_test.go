package actors

import (
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/workload"
)

func TestAnObjectHasOneName(t *testing.T) {
	cast := &Cast{lastObject: 999, hierarchy: workload.Hierarchy{Objects: 1000, Origins: 2, Depth: 2, Branching: 4}}
	o := &Origin{Prefix: Prefix(1), cast: cast}
	cast.Origins = []*Origin{{}, o}
	const uri = "/origin1/31/3/1023"
	if got := o.appendName(nil, 1023).String(); got != uri {
		t.Errorf("got %s, want %s", got, uri)
	}
	if got := string(appendPath(nil, &cast.hierarchy, 1023)); got != uri {
		t.Errorf("exported %s, want %s", got, uri)
	}
	for object := range uint64(1100) {
		if got, ok := o.object(o.appendName(nil, object)); ok != (object%2 == 1 && object < 1000) || ok && got != object {
			t.Errorf("%d comes back as %d, %v", object, got, ok)
		}
	}
	for _, uri := range []string{"/origin1", "/origin1/9", "/origin1/0/1", "/origin1/0/0/9", "/origin1/00/1/9", "/origin1/0/1/09", "/origin1/0/1/9/9"} {
		if object, ok := o.object(ndn.MustParseName(uri)); ok {
			t.Errorf("%s names %d", uri, object)
		}
	}
}
