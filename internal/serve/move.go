package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

const (
	// acceptTimeout is how long a router has to accept the origin. It outlasts every retransmission of an announcement.
	acceptTimeout = 3 * time.Second
	// epochBits leaves each life a billion sequence numbers, under an epoch that will fit for 500 years.
	epochBits = 30
	dialPoll  = 2 * time.Millisecond
	// startGrace is how long a move waits for a router that may be starting.
	startGrace = time.Second
)

var (
	errMoving   = &writeapi.Error{Status: http.StatusConflict, Message: "the origin is in the middle of another move"}
	errStopping = errors.New("the origin is stopping")
)

// producerConfig begins a life whose sequence numbers are above those of every earlier one.
func (o *Origin) producerConfig() (mobility.ProducerConfig, error) {
	config := mobility.ProducerConfig{Config: o.config.Mobility}
	if config.Scheme == "" {
		return config, nil
	}
	epoch, err := o.store.NextEpoch()
	config.Key, config.FirstSequence = o.store.Key(), epoch<<epochBits
	if config.Push = config.Notice() > 0; config.Push {
		o.node.recent = &recentReads{prefix: o.config.Prefix}
		config.Offers = o.node.recent.offers
	}
	return config, err
}

// dial runs inside the loop.
func (o *Origin) dial(router daemon.Endpoint) (_ *link, err error) {
	l, log := new(link), o.config.Logger.With("router", router.URI)
	if o.config.Mobility.Scheme == "" {
		l.claim = newRegistrar(o.config.Prefix, o.packets.signer, o.catalog.pool, log)
	} else {
		l.claim = newAttacher(o.node.Origin, log)
	}
	l.Outgoing, err = o.driver.Dial(router, func(now time.Duration, face ndn.FaceID, out *ndn.Outbox) {
		if l.face, l.local = face, o.node.newestIsLocal; l.claiming {
			l.beginClaim(now, out)
		}
	})
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Move takes the origin to another router, and returns once that has accepted it.
// The old link serves until then, and stays if the move fails.
func (o *Origin) Move(ctx context.Context, uri string) (writeapi.Moved, error) {
	router := daemon.Endpoint{URI: uri}
	if err := router.Validate(); err != nil {
		return writeapi.Moved{}, &writeapi.Error{Status: http.StatusBadRequest, Message: err.Error()}
	}
	var from, to *link
	var fromURI string
	err := error(errMoving)
	o.driver.Do(func(time.Duration, *ndn.Outbox) {
		if from = o.node.present; o.node.next == nil {
			to, err = o.dial(router)
			o.node.next = to
		}
	})
	if err != nil {
		return writeapi.Moved{}, err
	}
	err = o.handOver(ctx, from, to)
	o.driver.Do(func(now time.Duration, out *ndn.Outbox) {
		stays, goes := to, from
		if err != nil {
			stays, goes = from, to
		}
		o.node.present, o.node.next = stays, nil
		if !stays.claiming {
			stays.beginClaim(now, out) // in case the new router took the claim, and its answer was lost
		}
		goes.HangUp()
		fromURI = from.URI()
	})
	if err != nil {
		o.config.Logger.Warn("not moved", "to", uri, "error", err)
		return writeapi.Moved{}, &writeapi.Error{Status: http.StatusBadGateway,
			Message: fmt.Sprintf("cannot move to %s, so the origin stays at %s: %v", uri, fromURI, err)}
	}
	o.config.Logger.Info("moved", "from", fromURI, "to", uri)
	return writeapi.Moved{From: fromURI, To: uri}, nil
}

func (o *Origin) handOver(ctx context.Context, from, to *link) error {
	if err := o.awaitFace(ctx, to); err != nil {
		return err
	}
	o.driver.Do(func(now time.Duration, out *ndn.Outbox) {
		var faces []ndn.FaceID
		for l := range o.node.links() {
			if l.face != 0 {
				faces = append(faces, l.face)
			}
		}
		o.node.Leaving(now, faces, out)
	})
	if _, err := o.wait(ctx, nil, o.config.Mobility.Notice()); err != nil {
		return err
	}
	o.driver.Do(func(now time.Duration, out *ndn.Outbox) {
		from.claiming = false // should it reconnect now, its announcement would be the later, and stand
		to.beginClaim(now, out)
	})
	granted, err := o.wait(ctx, to.claim.granted(), acceptTimeout)
	if !granted && err == nil {
		o.driver.Do(func(time.Duration, *ndn.Outbox) {
			if err = to.claim.doubt(); to.face == 0 {
				err = cmp.Or(to.Err(), err)
			}
		})
	}
	return err
}

// awaitFace gives up when an attempt to connect has failed, which the driver bounds, and startGrace is over.
func (o *Origin) awaitFace(ctx context.Context, l *link) error {
	for began := time.Now(); ; {
		_, err := o.wait(ctx, nil, dialPoll)
		if err != nil {
			return err
		}
		var up bool
		if o.driver.Do(func(time.Duration, *ndn.Outbox) { up, err = l.face != 0, l.Err() }); up {
			return nil
		}
		if err != nil && time.Since(began) >= startGrace {
			return err
		}
	}
}

// wait reports whether a channel closed within a limit.
func (o *Origin) wait(ctx context.Context, event <-chan struct{}, limit time.Duration) (bool, error) {
	select {
	case <-event:
		return true, nil
	case <-time.After(limit):
		return false, nil
	case <-ctx.Done():
		return false, ctx.Err()
	case <-o.stopping:
		return false, errStopping
	}
}
