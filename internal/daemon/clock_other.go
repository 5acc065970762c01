//go:build !linux

package daemon

import "time"

var started = time.Now()

// Now is the time that drivers give their nodes. Here it is Go's monotonic clock
// since the process started, which may stop while the host is suspended.
func Now() time.Duration { return time.Since(started) }
