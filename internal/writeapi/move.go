package writeapi

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
)

const (
	movePath    = "/move"
	maxMoveSize = 8 << 10
)

// Moved describes a move that the new router has accepted.
type Moved struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type moveRequest struct {
	To string `json:"to"`
}

// Mover is an origin that can change routers.
type Mover interface {
	Move(ctx context.Context, uri string) (Moved, error)
}

// WithMoves adds POST /move to a handler of writes. It is apart from Handler, as
// one who may write need not be one who may tell the origin where to connect.
func WithMoves(writes http.Handler, mover Mover) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost || r.URL.Path != movePath {
			writes.ServeHTTP(w, r)
			return
		}
		moved, err := move(mover, w, r)
		answer(w, r, http.StatusOK, moved, err)
	})
}

func move(mover Mover, w http.ResponseWriter, r *http.Request) (Moved, error) {
	var request moveRequest
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxMoveSize))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&request); err != nil {
		return Moved{}, &Error{http.StatusBadRequest, `expected {"to": "URI"}: ` + err.Error()}
	}
	return mover.Move(r.Context(), request.To)
}

// Move has the origin change to the router at a URI, and returns once that has accepted it.
func (c *Client) Move(ctx context.Context, uri string) (Moved, error) {
	body, err := json.Marshal(moveRequest{uri})
	if err != nil {
		return Moved{}, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.base+movePath, bytes.NewReader(body))
	if err != nil {
		return Moved{}, err
	}
	return call[Moved](c, request)
}

func (m Moved) isWhole() bool { return m.To != "" }
