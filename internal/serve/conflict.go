package serve

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// maxConflictPoll bounds how late a refused writer hears that the winner has completed.
const maxConflictPoll = 100 * time.Millisecond

func conditionOf(terms writeapi.Terms) store.Condition {
	if !terms.IsConditional() {
		return nil
	}
	return terms.Allows
}

// lostAlready spares the upload of a write that a completed one rules out. All
// other cases are the commit's to decide.
func (o *Origin) lostAlready(name ndn.Name, terms writeapi.Terms) *store.ConflictError {
	conflict, ok := errors.AsType[*store.ConflictError](o.store.Check(name, conditionOf(terms)))
	if ok && o.isComplete(name, conflict.Version) {
		return conflict
	}
	return nil
}

// refuse reports a conflict once the write that caused it is complete. Any sooner,
// the writer could read again and still find the version that it was told is gone.
func (o *Origin) refuse(ctx context.Context, name ndn.Name, conflict *store.ConflictError) error {
	for pause := time.Millisecond; ; pause = min(2*pause, maxConflictPoll) {
		if o.isComplete(name, conflict.Version) {
			return &writeapi.Error{Status: http.StatusPreconditionFailed, Message: fmt.Sprintf("nothing was written: %v %v", name, conflict)}
		}
		if _, err := o.wait(ctx, nil, pause); err != nil {
			return &writeapi.Error{Status: http.StatusServiceUnavailable, Message: "nothing was written: " + err.Error()}
		}
	}
}

// isComplete reports whether every write of a name up to a version has completed.
func (o *Origin) isComplete(name ndn.Name, version uint64) (complete bool) {
	o.driver.Do(func(now time.Duration, _ *ndn.Outbox) {
		c := o.catalog
		complete = version <= c.progress.limit(name) && (now >= c.restart.Until || version <= c.restart.Settled)
	})
	return complete
}
