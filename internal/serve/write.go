package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"syscall"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

const (
	// MaxUnfinished bounds the writes between their arrival and their completion.
	MaxUnfinished = 4096
	// announceBatch bounds the writes begun in one turn of the loop, which readers wait for.
	announceBatch = 64
)

var (
	errBusy = &writeapi.Error{Status: http.StatusServiceUnavailable,
		Message: fmt.Sprintf("the origin has %d unfinished writes: try again later", MaxUnfinished)}
	errStopped = &writeapi.Error{Status: http.StatusServiceUnavailable,
		Message: "the origin stopped, so the write may or may not take effect"}
)

// write is one put or deletion. Once submitted it runs to its end, whether or not its writer waits.
type write struct {
	object store.Object
	// heads are those signed so far, in the order of subjects.
	heads [2][]byte
	err   error
	done  chan struct{}
	slots chan struct{}
}

func (w *write) subjects() [2]subject {
	return [2]subject{{w.object.Name, false}, {w.object.Name, true}}
}

func (w *write) finish(err error) {
	w.err = err
	<-w.slots
	close(w.done)
}

// Put stores content, of a given size or -1, and returns once the write is complete.
func (o *Origin) Put(ctx context.Context, name ndn.Name, content io.Reader, size int64, options ...writeapi.Option) (writeapi.Result, error) {
	if size > store.MaxObjectSize {
		return writeapi.Result{}, o.explain(store.ErrTooLarge)
	}
	w, err := o.admit(name)
	if err != nil {
		return writeapi.Result{}, err
	}
	terms := writeapi.TermsOf(options)
	if conflict := o.lostAlready(name, terms); conflict != nil {
		w.finish(conflict)
	} else if uploaded, err := o.store.Upload(content); err != nil {
		w.finish(err)
	} else {
		uploaded.MediaType = terms.MediaType
		o.store.Put(name, uploaded, conditionOf(terms), o.onStored(w))
	}
	return o.await(ctx, w)
}

// Delete removes an object, if there is one, and returns once the write is complete.
func (o *Origin) Delete(ctx context.Context, name ndn.Name, options ...writeapi.Option) (writeapi.Result, error) {
	w, err := o.admit(name)
	if err != nil {
		return writeapi.Result{}, err
	}
	o.store.Delete(name, conditionOf(writeapi.TermsOf(options)), o.onStored(w))
	return o.await(ctx, w)
}

func (o *Origin) admit(name ndn.Name) (*write, error) {
	if err := checkName(o.config.Prefix, name); err != nil {
		return nil, &writeapi.Error{Status: http.StatusBadRequest, Message: err.Error()}
	}
	select {
	case o.slots <- struct{}{}:
		return &write{object: store.Object{Name: name}, done: make(chan struct{}), slots: o.slots}, nil
	default:
		return nil, errBusy
	}
}

func (o *Origin) onStored(w *write) store.Done {
	return func(object store.Object, err error) {
		if err != nil {
			w.finish(err)
			return
		}
		w.object = object
		o.stored <- w // has room for every slot
	}
}

func (o *Origin) await(ctx context.Context, w *write) (writeapi.Result, error) {
	select {
	case <-w.done:
	case <-ctx.Done():
		return writeapi.Result{}, ctx.Err()
	case <-o.stopping:
		return writeapi.Result{}, errStopped
	}
	if conflict, ok := errors.AsType[*store.ConflictError](w.err); ok {
		return writeapi.Result{}, o.refuse(ctx, w.object.Name, conflict)
	}
	if w.err != nil {
		return writeapi.Result{}, o.explain(w.err)
	}
	return writeapi.Result{Name: w.object.Name.String(), Version: w.object.Version, Size: w.object.Size, Created: w.object.Created}, nil
}

func (o *Origin) explain(err error) error {
	switch {
	case errors.Is(err, store.ErrTooLarge):
		return &writeapi.Error{Status: http.StatusRequestEntityTooLarge, Message: err.Error()}
	case errors.Is(err, store.ErrUpload) && errors.Is(err, os.ErrDeadlineExceeded):
		return &writeapi.Error{Status: http.StatusRequestTimeout, Message: "the content stopped coming, so nothing was written"}
	case errors.Is(err, store.ErrUpload):
		return &writeapi.Error{Status: http.StatusBadRequest, Message: err.Error()}
	}
	o.config.Logger.Error("a write failed", "error", err)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return &writeapi.Error{Status: http.StatusInsufficientStorage, Message: "the origin's disk is full: " + err.Error()}
	}
	return fmt.Errorf("the origin could not store the write: %w", err)
}

// announce hands stored writes to the core in version order. It signs their
// heads first, outside the loop and beside the store's next commit.
func (o *Origin) announce() {
	for {
		var batch []*write
		select {
		case <-o.stopping:
			return
		case w := <-o.stored:
			batch = append(batch, w)
		}
		for len(batch) < announceBatch && len(o.stored) > 0 {
			batch = append(batch, <-o.stored)
		}
		for _, w := range batch {
			o.signHeld(w)
		}
		o.driver.Do(func(now time.Duration, out *ndn.Outbox) {
			for _, w := range batch {
				o.begin(now, w, out)
			}
		})
	}
}

// signHeld signs the heads that the core may send. It sends none for a subject that no router holds.
// It reads nothing back: that could fail, when the version can neither be withdrawn nor get another head.
func (o *Origin) signHeld(w *write) {
	for i, s := range w.subjects() {
		if w.heads[i] == nil && o.catalog.held.mayHave(s.name()) {
			w.heads[i] = o.packets.sign(s, w.object, 0, w.object.First())
		}
	}
}

func (o *Origin) begin(now time.Duration, w *write, out *ndn.Outbox) {
	o.signHeld(w) // a router may have taken a copy since the last look
	var heads [2]*ndn.Message
	for i, s := range w.subjects() {
		if w.heads[i] != nil {
			heads[i] = o.catalog.decode(w.heads[i])
		} else { // the core will read only its name
			heads[i] = o.catalog.pool.NewData(s.name().AppendHead(w.object.Version), ndn.DataOptions{})
		}
		defer heads[i].Release()
	}
	w.heads = [2][]byte{}
	o.catalog.progress.begin(w)
	o.node.Write(now, consistency.Write{ID: w.object.Version, Heads: heads[:]}, out)
}
