package ndn

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var uris = []struct{ uri, wire, canonical string }{
	{"/", "", ""},
	{"/a/Z9-._~", "08(61) 08(5a392d2e5f7e)", ""},
	{"/%00%2F%3D%25", "08(002f3d25)", ""},
	{"/.../..../32=...", "08() 08(2e) 20()", ""},
	{"/32=metadata/65535=x", "20(6d65746164617461) fdffff(78)", ""},
	{"/seg=0/off=256/v=65536/t=4294967296/seq=255", "32(00) 34(0100) 36(00010000) 38(0000000100000000) 3a(ff)", ""},
	{"/54=%00%01/50=abc", "36(0001) 32(616263)", ""},
	{"/sha256digest=" + zeros(32) + "/params-sha256=" + zeros(32), "01(" + zeros(32) + ") 02(" + zeros(32) + ")", ""},
	{"ndn:/a/", "08(61)", "/a"},
	{"NDN://host/a", "08(61)", "/a"},
	{"/8=a=b/54=%01", "08(613d62) 36(01)", "/a%3Db/v=1"},
	{"/é +%2f:", "08(c3a9202b2f3a)", "/%C3%A9%20%2B%2F%3A"},
}

func TestURIs(t *testing.T) {
	for _, c := range uris {
		name := MustParseName(c.uri)
		wantBytes(t, name, unhex(c.wire))
		if got, want := name.String(), cmp.Or(c.canonical, c.uri); got != want {
			t.Errorf("%s prints as %s, want %s", c.uri, got, want)
		}
	}
}

func TestParseNameRefuses(t *testing.T) {
	for uri, cause := range map[string]string{
		"":                           "must begin",
		"a/b":                        "must begin",
		"tcp://host/a":               "must begin",
		"//a":                        "component 1: is empty",
		"/a//b":                      "component 2: is empty",
		"/a/..":                      "only dots",
		"/100%":                      "two hexadecimal digits",
		"/%zz":                       "two hexadecimal digits",
		"/key=value":                 `"key" is not a component type`,
		"/0=a":                       "not a component type",
		"/65536=a":                   "not a component type",
		"/v=-1":                      "whole number",
		"/seg=18446744073709551616":  "whole number",
		"/sha256digest=00":           "64 hexadecimal digits",
		"/2=a":                       "32 bytes",
		"/" + zeros(MaxNameSize/2-1): "limit of 8800",
		strings.Repeat("/a", 1<<20):  "limit of 8800",
	} {
		if _, err := ParseName(uri); err == nil || !strings.Contains(err.Error(), cause) || len(err.Error()) > 250 {
			t.Errorf("ParseName(%.30q): got %.300v, want %q", uri, err, cause)
		}
	}
}

func TestDecodeName(t *testing.T) {
	for wire, want := range map[string]error{
		"": nil, "08(61)": nil, "08 02 61": ErrMalformed, "08(" + zeros(MaxNameSize) + ")": ErrTooLarge,
	} {
		if _, err := DecodeName(unhex(wire)); !errors.Is(err, want) {
			t.Errorf("DecodeName(%.20s): got %v, want %v", wire, err, want)
		}
	}
}

func TestNamesAgreeWithComponentLists(t *testing.T) {
	compare := func(a, b Component) int {
		return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(len(a.Value), len(b.Value)), bytes.Compare(a.Value, b.Value))
	}
	rapid.Check(t, func(t *rapid.T) {
		shared := drawName(t)
		a, b := slices.Concat(shared, drawName(t)), slices.Concat(shared, drawName(t))
		as, bs := slices.Collect(a.Components()), slices.Collect(b.Components())
		wantBytes(t, MustParseName(a.String()), a)
		if got, want := a.Compare(b), slices.CompareFunc(as, bs, compare); got != want {
			t.Fatalf("Compare = %d, want %d", got, want)
		}
		if want := len(bs) <= len(as) && slices.CompareFunc(as[:len(bs)], bs, compare) == 0; a.HasPrefix(b) != want {
			t.Fatalf("HasPrefix is not %v", want)
		}
		if a.Len() != len(as) || len(slices.Collect(a.Prefixes())) != len(as)+1 {
			t.Fatal("wrong number of components or prefixes")
		}
		subject, version, ok := slices.Clone(a).AppendHead(300).SplitHead()
		if !ok || version != 300 || !subject.Equal(a) {
			t.Fatalf("SplitHead = %s, %d, %v", subject, version, ok)
		}
	})
}

func TestSplitHeadRefusesLookalikes(t *testing.T) {
	for _, uri := range []string{"/", "/seg=0", "/a/seg=0", "/a/v=1", "/v=1/seg=1", "/v=1/8=%002%01%00", "/v=1/2", "/54=abc/seg=0", "/6%01%012%01%00"} {
		if subject, _, ok := MustParseName(uri).SplitHead(); ok {
			t.Errorf("%s is taken for a head of %s", uri, subject)
		}
	}
}

func FuzzParseName(f *testing.F) {
	for _, c := range uris {
		f.Add(c.uri)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if name, err := ParseName(text); err == nil {
			if _, err := DecodeName(name); err != nil {
				t.Fatal(err)
			}
			wantBytes(t, MustParseName(name.String()), name)
		}
		if name, err := DecodeName([]byte(text)); err == nil {
			wantBytes(t, MustParseName(name.String()), name)
		}
	})
}
