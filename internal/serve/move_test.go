package serve

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func TestWithoutASchemeAMoveRegistersAnew(t *testing.T) {
	from, to := newSocket(t), newSocket(t)
	old := startRouter(t, from)
	startRouter(t, to)
	o := start(t, Config{Router: from})
	o.waitRegistered()
	version := o.put(today, []byte("Rain."))
	if moved, err := o.writer.Move(t.Context(), to.URI); err != nil || moved != (writeapi.Moved{From: from.URI, To: to.URI}) {
		t.Fatalf("%+v, %v", moved, err)
	}
	reader, err := client.Dial(t.Context(), to, client.Options{Timeout: patience})
	check(t, err)
	defer reader.Close()
	if head, err := reader.Head(t.Context(), today); err != nil || head.Version != version {
		t.Errorf("at the new router: %+v, %v", head, err)
	}
	eventually(t, "the old link closes", func() bool { return old.Counters().FacesClosed == 1 })
}

func TestAMoveWaitsForARouterThatIsStarting(t *testing.T) {
	to, o := newSocket(t), start(t, Config{})
	ended := make(chan error, 1)
	go func() {
		_, err := o.Move(t.Context(), to.URI)
		ended <- err
	}()
	eventually(t, "an attempt fails", func() (failed bool) {
		o.driver.Do(func(time.Duration, *ndn.Outbox) { failed = o.node.next != nil && o.node.next.Err() != nil })
		return failed
	})
	startRouter(t, to)
	check(t, <-ended)
}

func TestOneMoveAtATimeAndAnAbandonedOneIsUndone(t *testing.T) {
	home, deaf := newSocket(t), newSocket(t)
	other := startRouter(t, deaf) // it has no scheme, so it never accepts
	o := start(t, Config{Router: home, Mobility: mobility.Config{Scheme: mobility.MapMe}})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error, 1)
	go func() {
		_, err := o.Move(ctx, deaf.URI)
		ended <- err
	}()
	eventually(t, "the announcement arrives", func() bool { return other.Counters().PacketsIn > 0 })
	for uri, status := range map[string]int{home.URI: http.StatusConflict, "edge": http.StatusBadRequest} {
		_, err := o.writer.Move(t.Context(), uri)
		if refusal, ok := errors.AsType[*writeapi.Error](err); !ok || refusal.Status != status {
			t.Errorf("%s: got %v, want status %d", uri, err, status)
		}
	}
	if cancel(); <-ended == nil {
		t.Error("the move succeeded")
	}
	o.driver.Do(func(time.Duration, *ndn.Outbox) {
		if l := o.node.present; l.URI() != home.URI || !l.claiming || o.node.next != nil {
			t.Errorf("the origin is left with %+v and %+v", l, o.node.next)
		}
	})
	eventually(t, "the new link closes", func() bool { return other.Counters().FacesClosed == 1 })
}

func TestTheLastObjectsAskedForAreOffered(t *testing.T) {
	var pool ndn.Pool
	recent := recentReads{prefix: prefix}
	ask := func(uri string) {
		recent.note(&ndn.Packet{Message: pool.NewInterest(ndn.MustParseName(uri), ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})})
	}
	for i := range mobility.MaxOffered + 1 {
		ask(fmt.Sprint("/news/", i))
	}
	ask("/news/2")
	ask("/other/1")
	ask("/news/1/v=3")
	offers := recent.offers()
	got := fmt.Sprint(len(offers), offers[0], offers[1], offers[len(offers)-1])
	if want := fmt.Sprintf("%d /news/2 /news/%[1]d /news/1", mobility.MaxOffered); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
