package daemon

import (
	"time"

	"golang.org/x/sys/unix"
)

// Now is the time that drivers give their nodes. On Linux it is the boot clock,
// which all processes share and which, unlike Go's monotonic clock, runs on
// while the host is suspended.
func Now() time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_BOOTTIME, &now); err != nil {
		panic("daemon: no boot clock: " + err.Error()) // every kernel that Go supports has one
	}
	return time.Duration(now.Nano())
}
