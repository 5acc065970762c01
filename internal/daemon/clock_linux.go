package daemon

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// announceEvery is how often a reading of the clock tells the scheduler of its system call. That
// wakes the monitor thread: too costly for every packet, but without it a flooded reader is never preempted.
const announceEvery = 64

var clockReadings atomic.Uint32

// Now is the time that drivers give their nodes. On Linux it is the boot clock,
// which all processes share and which, unlike Go's monotonic clock, runs on
// while the host is suspended.
func Now() time.Duration {
	var now unix.Timespec
	var errno unix.Errno
	if clockReadings.Add(1)%announceEvery == 0 {
		_, _, errno = unix.Syscall(unix.SYS_CLOCK_GETTIME, unix.CLOCK_BOOTTIME, uintptr(unsafe.Pointer(&now)), 0)
	} else {
		_, _, errno = unix.RawSyscall(unix.SYS_CLOCK_GETTIME, unix.CLOCK_BOOTTIME, uintptr(unsafe.Pointer(&now)), 0)
	}
	if errno != 0 {
		panic("daemon: no boot clock: " + errno.Error()) // every kernel that Go supports has one
	}
	return time.Duration(now.Nano())
}
