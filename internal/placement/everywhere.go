package placement

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// everywhere leaves a copy at every router on the way back, as plain NDN does.
// It marks no packet. Other strategies embed it and add what is their own.
type everywhere struct{}

func newEverywhere(node) Strategy { return everywhere{} }

func (everywhere) Arrive(time.Duration, *ndn.Packet) Course { return Course{} }
func (everywhere) Onward(ndn.Trail) ndn.Trail               { return ndn.Trail{} }
func (everywhere) Hit(ndn.Trail) (ndn.Trail, bool)          { return ndn.Trail{}, false }

func (everywhere) Pass(time.Duration, Request, ndn.Trail) (ndn.Trail, bool) { return ndn.Trail{}, true }

// IsPlain reports whether a strategy leaves everything as plain NDN has it, so that a router need not ask it.
func IsPlain(s Strategy) bool { return s == everywhere{} }
