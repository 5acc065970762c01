// Package writeapi is the HTTP interface by which writers reach an origin: both
// its ends, the Unix socket in the origin's folder that carries it, and the
// token that guards it over TCP.
//
// PUT /name stores the body and DELETE /name removes the object, where the path
// is the name's NDN URI. The answer is a Result or an Error, as JSON.
// POST /move takes the origin to another router.
package writeapi

import "net/http"

// Result describes a write that is on disk and complete.
type Result struct {
	Name    string `json:"name"`
	Version uint64 `json:"version"`
	Size    int64  `json:"size"`
	// Created has the handler answer 201, for a Put that replaced no object.
	Created bool `json:"-"`
}

func (r Result) isWhole() bool { return r.Version != 0 }

// outcome is the answer to a request that succeeded.
type outcome interface {
	// isWhole tells it from the JSON of some other server.
	isWhole() bool
}

// Error is an origin's refusal of a write, or its failure at one.
type Error struct {
	Status  int    `json:"-"`
	Message string `json:"error"`
}

func (e *Error) Error() string { return e.Message }

// Is lets errors.Is find ErrConflict.
func (e *Error) Is(target error) bool {
	return target == ErrConflict && e.Status == http.StatusPreconditionFailed
}

// IsBadInput reports whether the name or the content was at fault.
func (e *Error) IsBadInput() bool {
	return e.Status == http.StatusBadRequest || e.Status == http.StatusRequestEntityTooLarge
}
