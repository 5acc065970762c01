package placement

import "github.com/freshet-ndn/freshet/internal/ndn"

// everywhere leaves a copy at every router on the way back, as plain NDN does.
type everywhere struct{}

func newEverywhere() Strategy { return everywhere{} }

func (everywhere) Admit(*ndn.Packet) bool { return true }
