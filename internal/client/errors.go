package client

import (
	"errors"
	"fmt"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var (
	// ErrNotFound is the origin's word that an object was never written, or was deleted.
	ErrNotFound = errors.New("not found")
	// ErrNoRoute reports that the network kept refusing a read.
	ErrNoRoute = errors.New("no route to the origin")
	// ErrNotConnected reports that the first hop cannot be reached.
	ErrNotConnected = errors.New("cannot reach the router")
	// ErrTimeout reports that a read made no progress for Options.Timeout.
	ErrTimeout = errors.New("no answer")
	// ErrGone reports that the version being read was replaced, and is no longer served.
	ErrGone = errors.New("the version being read has been replaced and is no longer served")
	// ErrUntrusted reports a packet that Options.Trust did not sign.
	ErrUntrusted = errors.New("not signed by the trusted key")
	// ErrMalformed reports packets that do not add up to an object.
	ErrMalformed = errors.New("malformed object")
	// ErrClosed is the error of a Client or a Body that has been closed.
	ErrClosed = errors.New("closed")
)

// noRoute is ErrNoRoute, with the router's name if the Nack gives one.
func noRoute(nack *ndn.Packet) error {
	if len(nack.Detail) == 0 {
		return ErrNoRoute
	}
	return fmt.Errorf("%w from the router %.*q", ErrNoRoute, ndn.MaxRouterNameSize, nack.Detail)
}

// IsOutage reports whether the same read may succeed once the network has mended.
func IsOutage(err error) bool {
	return errors.Is(err, ErrNoRoute) || errors.Is(err, ErrNotConnected) || errors.Is(err, ErrTimeout)
}
