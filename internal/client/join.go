package client

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Join returns a client of a router in this process, by a face that is not local.
// It needs no closing if the router is closed. A zero timeout is DefaultTimeout.
func Join(router *daemon.Driver, timeout time.Duration) *Client {
	pool := new(ndn.Pool)
	c := &Client{node: newNode(pool, rand.Uint64(), nil), uri: daemon.InProcess, timeout: cmp.Or(timeout, DefaultTimeout)}
	c.closed, c.close = context.WithCancel(context.Background())
	c.driver = daemon.New(c.node, pool, daemon.Options{})
	c.driver.Join(router)
	return c
}

// MaxBuffered is about the most content that a Body holds ahead of its reader.
func (h *Head) MaxBuffered() int64 {
	return int64(min(h.segments-1, readAhead+batchSize)) * int64(len(h.first))
}
