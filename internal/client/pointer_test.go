package client

import (
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestAnotherProducersAnswerLeadsToItsFirstSegment(t *testing.T) {
	nameElement := func(uri string) []byte { return ndn.AppendElement(nil, ndn.TypeName, ndn.MustParseName(uri)) }
	const metadata, segment = "/p/object/32=metadata/v=1/seg=0", "/p/object/v=7/seg=3"
	for what, c := range map[string]struct {
		name      string
		content   []byte
		freshness time.Duration
		followed  bool
	}{
		"a later segment":               {segment, nil, time.Second, true},
		"metadata":                      {metadata, nameElement("/p/object/v=7"), time.Second, true},
		"a coherent object's segment":   {segment, nil, 0, false},
		"a coherent object's metadata":  {metadata, nameElement("/p/object/v=7"), time.Millisecond, false},
		"metadata of another object":    {metadata, nameElement("/p/other/v=7"), time.Second, false},
		"metadata without a version":    {metadata, nameElement("/p/object"), time.Second, false},
		"metadata that is cut short":    {metadata, nameElement("/p/object/v=7")[:9], time.Second, false},
		"a segment of an object inside": {"/p/object/part/v=7/seg=3", nil, time.Second, false},
	} {
		t.Run(what, func(t *testing.T) {
			b := newBench(t)
			read := b.read()
			p := new(ndn.Packet)
			fields := ndn.DataFields{Name: ndn.MustParseName(c.name), Content: c.content, Freshness: c.freshness}
			if err := b.pool.Decode(ndn.AppendData(nil, fields, ndn.DigestSigner{}), p); err != nil {
				t.Fatal(err)
			}
			defer p.Release()
			p.Token = b.sent(1).Token
			b.node.Receive(b.now, 1, p, &b.out)
			b.got(read, 0)
			if !c.followed {
				b.sent(1)
			} else if next := b.sent(2); next.Name.String() != "/p/object/v=7/seg=0" || next.CanBePrefix {
				t.Fatalf("asked for %v", next.Name)
			}
			b.answer(7, p.Token)
			b.got(read, 7)
		})
	}
}
