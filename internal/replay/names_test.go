package replay

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
)

func TestKeysSplitOnSlashes(t *testing.T) {
	deep := strings.Repeat("a/", 2*replacement.MaxDepth)
	for _, test := range []struct {
		key, other    string
		depth, shared int
	}{
		{"12", "123", 1, 0},
		{"/", "//", 1, 1},
		{"a/b/c", "a/b/d", 3, 2},
		{"/a/b", "/a", 2, 1},
		{"/a/b", "/c/b", 2, 0},
		{"/a/b/", "/a/b", 3, 2},
		{"https://a.example/x/1", "https://a.example/x/2", 3, 2},
		{"https://a.example/x", "https://b.example/x", 2, 0},
		{deep + "1", deep + "2", replacement.MaxDepth, replacement.MaxDepth - 1},
	} {
		name, other, shared := appendName(nil, []byte(test.key)), appendName(nil, []byte(test.other)), -1
		for prefix := range name.Prefixes() {
			if other.HasPrefix(prefix) {
				shared++
			}
		}
		if name.Len() != test.depth || shared != test.shared {
			t.Errorf("%+v: the depth is %d, with %d shared", test, name.Len(), shared)
		}
	}
}

func TestTrendinessSeesPathsAsARouterSeesNames(t *testing.T) {
	config := Config{Jobs: 2, Caches: []Cache{objects(replacement.Trendiness, 40), objects("lfu", 40), objects(replacement.Belady, 40)}}
	direct, err := replacement.NewCache(replacement.Trendiness, replacement.Config{Capacity: config.Caches[0].Capacity})
	if err != nil {
		t.Fatal(err)
	}
	text, dice, want := []byte("key,op\n"), rand.New(rand.NewPCG(1, 0)), int64(0)
	for range 2*batchEvents + 100 {
		path := ""
		for range 1 + dice.IntN(3) {
			path += fmt.Sprint("/", dice.IntN(1+dice.IntN(6)))
		}
		name, op := ndn.MustParseName(path), "read"
		if dice.IntN(20) == 0 {
			op = "delete"
			direct.Remove(name.StableHash())
		} else if !direct.Read(replacement.Item{Key: name.StableHash(), Name: name}) {
			want++
		}
		text = fmt.Appendf(text, "%s,%s\n", path, op)
	}
	missed := run(t, strings.NewReader(string(text)), config).Missed
	if missed[0].Requests != want || missed[1].Requests == want {
		t.Errorf("misses are %v, want %d for the first alone", missed, want)
	}
}
