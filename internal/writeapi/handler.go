package writeapi

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Writer is the origin behind a handler. An error that is no *Error is reported as the server's own.
type Writer interface {
	// Put is told the content's size, or -1 if that is not known ahead.
	Put(ctx context.Context, name ndn.Name, content io.Reader, size int64, options ...Option) (Result, error)
	Delete(ctx context.Context, name ndn.Name, options ...Option) (Result, error)
}

// Handler serves the API. It takes every write: who may reach it is up to the listener.
func Handler(writer Writer) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		result, err := write(writer, w, r)
		if err == nil && r.Method == http.MethodPut {
			w.Header().Set("ETag", httpd.ETag(result.Version))
		}
		status := http.StatusOK
		if result.Created {
			status = http.StatusCreated
		}
		answer(w, r, status, result, err)
	})
}

func answer[T outcome](w http.ResponseWriter, r *http.Request, success int, result T, err error) {
	if err == nil {
		markJSON(w)
		w.WriteHeader(success)
		_ = json.NewEncoder(w).Encode(result) // fails only if the writer has gone
		return
	}
	refusal, ok := errors.AsType[*Error](err)
	if !ok {
		refusal = &Error{http.StatusInternalServerError, err.Error()}
	}
	refuse(w, r, refusal)
}

func markJSON(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
}

// linger is how long the rest of a refused body is read and thrown away.
const linger = 2 * time.Second

// refuse answers without waiting for the body. It then lets the writer see the
// answer and hang up: closing on unread bytes would reset the connection first.
// Errors here mean only that the writer has gone.
func refuse(w http.ResponseWriter, r *http.Request, refusal *Error) {
	text, _ := json.Marshal(refusal)
	control, midStream := http.NewResponseController(w), r.ContentLength != 0
	markJSON(w)
	w.Header().Set("Content-Length", strconv.Itoa(len(text)+1))
	if midStream {
		w.Header().Set("Connection", "close")
		_ = control.EnableFullDuplex()
	}
	w.WriteHeader(refusal.Status)
	_, _ = w.Write(append(text, '\n'))
	if midStream && control.Flush() == nil && control.SetReadDeadline(time.Now().Add(linger)) == nil {
		_, _ = io.Copy(io.Discard, r.Body)
	}
}

func isCoding(line string) bool { return line != "" && !strings.EqualFold(line, "identity") }

func write(writer Writer, w http.ResponseWriter, r *http.Request) (Result, error) {
	name, err := ndn.ParseName(r.URL.EscapedPath())
	switch {
	case r.Method != http.MethodPut && r.Method != http.MethodDelete:
		w.Header().Set("Allow", "PUT, DELETE")
		return Result{}, &Error{httpd.MethodRefusal(r.Method), "an origin takes PUT and DELETE; read objects through a router"}
	case err != nil:
		return Result{}, &Error{http.StatusBadRequest, err.Error()}
	case r.URL.RawQuery != "":
		return Result{}, &Error{http.StatusBadRequest, "a write takes no query; write a ? in a name as %3F"}
	// Ignoring one of these would store something other than the writer meant.
	case r.Method == http.MethodPut && r.Header.Get("Content-Range") != "":
		return Result{}, &Error{http.StatusBadRequest, "an object is written whole, with no Content-Range"}
	case r.Method == http.MethodPut && slices.ContainsFunc(r.Header.Values("Content-Encoding"), isCoding):
		w.Header().Set("Accept-Encoding", "identity")
		return Result{}, &Error{http.StatusUnsupportedMediaType, "an object is stored as it is sent, with no Content-Encoding"}
	}
	terms, err := readTerms(r)
	if err != nil {
		return Result{}, err
	}
	asSent := func(t *Terms) { *t = terms }
	if r.Method == http.MethodDelete {
		return writer.Delete(r.Context(), name, asSent)
	}
	return writer.Put(r.Context(), name, httpd.LongBody(w, r), r.ContentLength, asSent)
}
