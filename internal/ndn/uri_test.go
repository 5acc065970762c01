package ndn

import "testing"

func TestCutNumber(t *testing.T) {
	for _, c := range []struct {
		uri, rest string
		number    uint64
	}{{"/a/v=7", "/a", 7}, {"/v=300", "/", 300}, {"/", "/", 0}, {"/v=7/a", "/v=7/a", 0}, {"/a/seg=7", "/a/seg=7", 0}, {"/a/54=abc", "/a/54=abc", 0}} {
		rest, number, found := MustParseName(c.uri).CutNumber(ComponentVersion)
		if rest.String() != c.rest || number != c.number || found != (c.rest != c.uri) {
			t.Errorf("%s: got %v, %d, %v", c.uri, rest, number, found)
		}
	}
}
