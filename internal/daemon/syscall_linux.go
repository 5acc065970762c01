package daemon

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// These calls cannot block, so they do not tell the scheduler. Telling it wakes its
// monitor thread after every pause, which costs more than the call.

func readSocket(fd uintptr, b []byte) (int, error) { return transfer(unix.SYS_READ, fd, b) }

func writeSocket(fd uintptr, b []byte) (int, error) { return transfer(unix.SYS_WRITE, fd, b) }

func transfer(trap, fd uintptr, b []byte) (int, error) {
	n, _, errno := unix.RawSyscall(trap, fd, uintptr(unsafe.Pointer(unsafe.SliceData(b))), uintptr(len(b)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
