package serve

import (
	"bytes"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
)

func TestHeldSubjectsMissNone(t *testing.T) {
	held, naive, random := newHeldSubjects(16), map[string]bool{}, rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		name := strconv.Itoa(random.IntN(40))
		if naive[name] {
			held.remove(ndn.Name(name))
			delete(naive, name)
		} else {
			held.add(ndn.Name(name))
			naive[name] = true
		}
		for name := range naive {
			if !held.mayHave(ndn.Name(name)) {
				t.Fatalf("%s is held, but not counted", name)
			}
		}
	}
	for name := range naive {
		held.remove(ndn.Name(name))
	}
	for name := range naive {
		if held.mayHave(ndn.Name(name)) {
			t.Fatalf("%s is counted when nothing is held", name)
		}
	}
}

func TestAHeadIsSignedForAHolderThatComesAtTheLastMoment(t *testing.T) {
	o := start(t, Config{Scheme: "renew"})
	w, err := o.admit(today)
	check(t, err)
	content, err := o.store.Upload(bytes.NewReader([]byte("new")))
	check(t, err)
	w.object = store.Object{Name: today, Version: 7, Content: content}
	if o.signHeld(w); w.heads[0] != nil || w.heads[1] != nil {
		t.Fatal("a head was signed for nobody")
	}
	want := o.packets.sign(subject{object: today}, w.object, 0, []byte("new"))
	o.driver.Do(func(now time.Duration, _ *ndn.Outbox) {
		var out ndn.Outbox
		interest := o.catalog.pool.NewInterest(today, ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
		o.node.Receive(now, 9, &ndn.Packet{Message: interest, Header: ndn.Header{Promise: ndn.Subscribed, Flags: ndn.FromRouter}}, &out)
		o.begin(now, w, &out)
		if last := out.Sends[len(out.Sends)-1]; last.Op != ndn.OpPush || !bytes.Equal(last.Wire, want) {
			t.Errorf("the holder was sent %+v", last)
		}
	})
}
